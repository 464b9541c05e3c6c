import type { InputMap } from '../../game/inputs.js';
import type { Value } from '../../molang/graph.js';
import { Op } from '../../molang/opcodes.js';
import { changesFor, type InputChange } from './candidates.js';
import type { PartialEvaluator, Valuation } from './partial-evaluator.js';

/** A condition is to hold or to fail; a weight is to be above 0. */
export type Goal = 'holds' | 'fails' | 'positive';

/** A list, from the newest back, so that assignments share their earlier constraints. */
export interface Constraint {
  readonly node: Value;
  readonly goal: Goal;
  readonly earlier: Constraint | undefined;
}

/** Inputs, with the constraints that they were chosen to meet. */
export interface Assignment {
  readonly inputs: InputMap;
  readonly constraints: Constraint | undefined;
  /** How many inputs were changed, a whole gait counting as one, plus a little for each thing left to time. */
  readonly cost: number;
  readonly valueOf: Valuation;
}

/** How many assignments are kept after each constraint, and how many values are tried for one constraint in all. */
const BEAM = 4;
const MOST_TRIALS = 1500;
/** Of each input's values, how many are tried together with another's. */
const MOST_PAIRED = 4;
const COST_OF_WAITING = 0.25;

const meets = (value: number, goal: Goal): boolean =>
  goal === 'positive' ? value > 0 : (value !== 0) === (goal === 'holds');
const opposite = (goal: Goal): Goal => (goal === 'fails' ? 'holds' : 'fails');
export const byCost = (a: Assignment, b: Assignment): number => a.cost - b.cost;
const cheapest = (assignments: Assignment[]): Assignment[] =>
  assignments.length > 1 ? assignments.sort(byCost).slice(0, BEAM) : assignments;
const waiting = ({ inputs, constraints, cost, valueOf }: Assignment): Assignment => ({
  inputs,
  constraints,
  cost: cost + COST_OF_WAITING,
  valueOf,
});

/** The nodes that an assignment has to suit, in the order in which they were required. */
export function constrainedNodes({ constraints }: Assignment): Value[] {
  const nodes: Value[] = [];
  for (let each = constraints; each; each = each.earlier) nodes.push(each.node);
  return nodes.reverse();
}

/**
 * Works back from conditions to inputs. What depends on time or on history is assumed to come about, so an
 * assignment is a proposal: only running the entity confirms it.
 */
export class Solver {
  private trials = 0;

  constructor(private readonly evaluator: PartialEvaluator) {}

  start(inputs: InputMap): Assignment {
    return { inputs, constraints: undefined, cost: 0, valueOf: this.evaluator.under(inputs) };
  }

  /** The cheapest ways to add a constraint to any of the assignments. */
  require(assignments: readonly Assignment[], node: Value, goal: Goal): Assignment[] {
    this.trials = 0;
    return this.all(assignments, node, goal);
  }

  /** The assignment with other inputs, unless they undo one of `constraints`. */
  changed(
    assignment: Assignment,
    change: InputChange,
    cost = 1,
    constraints = assignment.constraints,
  ): Assignment | undefined {
    const inputs = new Map(assignment.inputs);
    for (let index = 0; index < change.length; index++) inputs.set(change[index][0], change[index][1]);
    const valueOf = this.evaluator.under(inputs);
    for (let each = constraints; each; each = each.earlier) {
      const value = valueOf(each.node);
      if (value !== undefined && !meets(value, each.goal)) return undefined;
    }
    return { inputs, constraints: assignment.constraints, cost: assignment.cost + cost, valueOf };
  }

  private all(assignments: readonly Assignment[], node: Value, goal: Goal): Assignment[] {
    let found: Assignment[] = [];
    for (let index = 0; index < assignments.length; index++) {
      const ways = this.satisfy(assignments[index], node, goal);
      found = index === 0 ? ways : found.concat(ways);
    }
    found = cheapest(found);
    for (let index = 0; index < found.length; index++) {
      const { inputs, constraints: earlier, cost, valueOf } = found[index];
      found[index] = { inputs, constraints: { node, goal, earlier }, cost, valueOf };
    }
    return found;
  }

  private satisfy(assignment: Assignment, node: Value, goal: Goal): Assignment[] {
    const value = assignment.valueOf(node);
    if (value !== undefined && meets(value, goal)) return [assignment];
    const { graph } = this.evaluator;
    if (graph.isConstant(node) || ++this.trials > MOST_TRIALS) return [];
    const op = graph.op(node);
    const a = graph.operand(node, 0);
    const b = graph.operand(node, 1);
    const definition = op === Op.Load ? this.evaluator.definitionOf(node) : undefined;
    const truthGoal = goal === 'positive' ? 'holds' : goal;

    if (definition !== undefined) return this.satisfy(assignment, definition, goal);
    if (op === Op.Not) return this.satisfy(assignment, a, opposite(goal));
    if (op === Op.NotEqual && graph.is(b, 0)) return this.satisfy(assignment, a, truthGoal);
    if (op === Op.And || op === Op.Or || op === Op.Mul) {
      const partGoal = op === Op.Mul ? goal : truthGoal;
      if ((op === Op.Or) === (goal === 'fails'))
        return this.all(this.all([assignment], a, partGoal), b, partGoal);
      return cheapest(this.satisfy(assignment, a, partGoal).concat(this.satisfy(assignment, b, partGoal)));
    }
    if (op === Op.Select) {
      const byYes = this.all(this.all([assignment], a, 'holds'), b, goal);
      const byNo = this.all(this.all([assignment], a, 'fails'), graph.operand(node, 2), goal);
      return cheapest(byYes.concat(byNo));
    }
    // What is yet to fail is left to time: no input would make it surer.
    if (value === undefined && goal === 'fails') return [waiting(assignment)];
    return this.search(assignment, { node, goal, earlier: assignment.constraints }, value === undefined);
  }

  /** For a comparison or a sum: tries likely values of each input in it, and then of each pair. */
  private search(assignment: Assignment, wanted: Constraint, mayCome: boolean): Assignment[] {
    const { evaluator } = this;
    const names = evaluator.inputsOf(wanted.node).filter((name) => evaluator.isFree(name));
    const point = {
      inputs: assignment.inputs,
      conditions: () => [wanted.node, ...constrainedNodes(assignment)],
    };
    const firstThatWorks = (changes: Iterable<InputChange>, cost: number): Assignment | undefined => {
      for (const change of changes) {
        if (++this.trials > MOST_TRIALS) break;
        const next = this.changed(assignment, change, cost, wanted);
        if (next) return next.valueOf(wanted.node) === undefined ? waiting(next) : next;
      }
      return undefined;
    };

    const singles = mayCome ? [waiting(assignment)] : [];
    for (const name of names) {
      const found = firstThatWorks(changesFor(evaluator, point, name), 1);
      if (found) singles.push(found);
    }
    if (singles.length > 0 || names.length < 2) return cheapest(singles);

    const options = names.map((name) => [...changesFor(evaluator, point, name)].slice(0, MOST_PAIRED));
    for (let first = 0; first < options.length; first++) {
      for (const others of options.slice(first + 1)) {
        const pairs = options[first].flatMap((one) => others.map((other) => [...one, ...other]));
        const found = firstThatWorks(pairs, 2);
        if (found) return [found];
      }
    }
    return [];
  }
}
