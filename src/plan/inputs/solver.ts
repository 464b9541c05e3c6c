import type { InputMap } from '../../game/inputs.js';
import type { Value } from '../../molang/graph.js';
import { Op } from '../../molang/opcodes.js';
import { changesFor, type InputChange } from './candidates.js';
import type { Assignment, Constraint, Goal } from './constraints.js';
import type { PartialEvaluator } from './partial-evaluator.js';

/** How many assignments are kept at each step, and how many values are tried for one constraint in all. */
const BEAM = 4;
const MOST_TRIALS = 1500;
const COST_OF_WAITING = 0.25;

const meets = (value: number, goal: Goal): boolean =>
  goal === 'positive' ? value > 0 : (value !== 0) === (goal === 'holds');
const opposite = (goal: Goal): Goal => (goal === 'fails' ? 'holds' : 'fails');
const cheapest = (assignments: Assignment[]): Assignment[] =>
  assignments.sort((a, b) => a.cost - b.cost).slice(0, BEAM);

/**
 * Works back from conditions to inputs. What depends on time or on history is assumed to come about, so an
 * assignment is a proposal: only running the entity confirms it.
 */
export class Solver {
  private trials = 0;

  constructor(private readonly evaluator: PartialEvaluator) {}

  start(inputs: InputMap): Assignment {
    return { inputs, constraints: [], cost: 0, valueOf: this.evaluator.under(inputs) };
  }

  /** The cheapest ways to add a constraint to any of the assignments. */
  require(assignments: readonly Assignment[], node: Value, goal: Goal): Assignment[] {
    this.trials = 0;
    return this.all(assignments, node, goal);
  }

  /** The assignment with other inputs, unless they undo one of its constraints. */
  changed(assignment: Assignment, change: InputChange, cost = 1): Assignment | undefined {
    const inputs = new Map([...assignment.inputs, ...change]);
    const valueOf = this.evaluator.under(inputs);
    const holdsUp = ({ node, goal }: Constraint): boolean => {
      const value = valueOf(node);
      return value === undefined || meets(value, goal);
    };
    return assignment.constraints.every(holdsUp)
      ? { inputs, constraints: assignment.constraints, cost: assignment.cost + cost, valueOf }
      : undefined;
  }

  private all(assignments: readonly Assignment[], node: Value, goal: Goal): Assignment[] {
    const found = cheapest(assignments.flatMap((assignment) => this.satisfy(assignment, node, goal)));
    return found.map((assignment) => ({
      ...assignment,
      constraints: [...assignment.constraints, { node, goal }],
    }));
  }

  private satisfy(assignment: Assignment, node: Value, goal: Goal): Assignment[] {
    const value = assignment.valueOf(node);
    if (value !== undefined && meets(value, goal)) return [assignment];
    const { graph } = this.evaluator;
    if (graph.isConstant(node) || ++this.trials > MOST_TRIALS) return [];
    const op = graph.op(node);
    const [a, b, c] = [graph.operand(node, 0), graph.operand(node, 1), graph.operand(node, 2)];
    const definition = op === Op.Load ? this.evaluator.definitionOf(node) : undefined;
    const truthGoal = goal === 'positive' ? 'holds' : goal;

    if (definition !== undefined) return this.satisfy(assignment, definition, goal);
    if (op === Op.Not) return this.satisfy(assignment, a, opposite(goal));
    if (op === Op.NotEqual && graph.is(b, 0)) return this.satisfy(assignment, a, truthGoal);
    if (op === Op.And || op === Op.Or || op === Op.Mul) {
      const partGoal = op === Op.Mul ? goal : truthGoal;
      if ((op === Op.Or) === (goal === 'fails'))
        return this.all(this.all([assignment], a, partGoal), b, partGoal);
      return cheapest([...this.satisfy(assignment, a, partGoal), ...this.satisfy(assignment, b, partGoal)]);
    }
    if (op === Op.Select) {
      return cheapest([
        ...this.all(this.all([assignment], a, 'holds'), b, goal),
        ...this.all(this.all([assignment], a, 'fails'), c, goal),
      ]);
    }
    return this.search(assignment, node, goal, value === undefined);
  }

  /** For a comparison or a sum: tries likely values of each input in it, and then of each pair. */
  private search(assignment: Assignment, node: Value, goal: Goal, mayCome: boolean): Assignment[] {
    const names = this.evaluator.inputsOf(node).filter((name) => this.evaluator.isFree(name));
    const options = names.map((name) => changesFor(this.evaluator, assignment, node, name));
    const attempt = (change: InputChange, cost: number): Assignment[] => {
      const next = ++this.trials <= MOST_TRIALS ? this.changed(assignment, change, cost) : undefined;
      const value = next?.valueOf(node);
      if (!next || (value !== undefined && !meets(value, goal))) return [];
      return [value === undefined ? { ...next, cost: next.cost + COST_OF_WAITING } : next];
    };
    const firstThatWorks = (changes: readonly InputChange[], cost: number): Assignment[] => {
      for (const change of changes) for (const found of attempt(change, cost)) return [found];
      return [];
    };

    const singles = options.flatMap((changes) => firstThatWorks(changes, 1));
    if (mayCome)
      return cheapest([
        { ...assignment, cost: assignment.cost + COST_OF_WAITING },
        ...(goal === 'fails' ? [] : singles),
      ]);
    if (singles.length > 0) return cheapest(singles);
    for (let first = 0; first < options.length; first++) {
      for (const others of options.slice(first + 1)) {
        const pairs = options[first]
          .slice(0, 4)
          .flatMap((one) => others.slice(0, 4).map((other) => [...one, ...other]));
        for (const found of firstThatWorks(pairs, 2)) return [found];
      }
    }
    return [];
  }
}
