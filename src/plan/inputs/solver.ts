import type { InputMap } from '../../game/inputs.js';
import { FLAG_NAMES, RUNNING, WALKING } from '../../game/values.js';
import { spell } from '../../molang/disassemble.js';
import type { Value } from '../../molang/graph.js';
import { Op } from '../../molang/opcodes.js';
import type { Known, PartialEvaluator } from './partial-evaluator.js';

/** How many assignments are kept after each constraint, and how many values are tried for one constraint in all. */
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

/** A condition is to hold or to fail; a weight is to be above 0. */
export type Goal = 'holds' | 'fails' | 'positive';

export interface Constraint {
  readonly node: Value;
  readonly goal: Goal;
}

/** Inputs, with the constraints that they were chosen to meet. */
export interface Assignment {
  readonly inputs: InputMap;
  readonly constraints: readonly Constraint[];
  /** How many inputs were changed, a whole gait counting as one, plus a little for each thing left to time. */
  readonly cost: number;
  readonly valueOf: (node: Value) => Known;
}

/** Inputs that change together, each with its Molang. */
export type InputChange = readonly (readonly [name: string, molang: string])[];

const MOST_CONSTANTS = 8;

/** The values worth trying for one input of a node, the most natural first. */
export function changesFor(
  evaluator: PartialEvaluator,
  assignment: Assignment,
  node: Value,
  name: string,
): InputChange[] {
  const gaits = name in WALKING ? [evaluator.applicable(WALKING), evaluator.applicable(RUNNING)] : [];
  return [
    ...gaits,
    ...likelyValues(evaluator, assignment, node, name).map((molang): InputChange => [
      ...(gaits[0] ?? []),
      [name, molang],
    ]),
  ];
}

function likelyValues(
  evaluator: PartialEvaluator,
  assignment: Assignment,
  node: Value,
  name: string,
): string[] {
  const { graph, symbols } = evaluator;
  if (FLAG_NAMES.test(name)) return ['1', '0'];
  const strings: string[] = [];
  const constants: number[] = [];
  const comparisons: Value[] = [];
  const reads = (operand: Value): boolean => evaluator.inputsOf(operand).includes(name);
  for (const root of [node, ...assignment.constraints.map((constraint) => constraint.node).filter(reads)]) {
    evaluator.visit(root, (visited) => {
      const op = graph.op(visited);
      if (op < Op.Less || op > Op.NotEqual || !reads(visited)) return;
      const literals = [graph.operand(visited, 0), graph.operand(visited, 1)]
        .filter((side) => graph.isConstant(side))
        .map((side) => graph.number(side));
      if (literals.some((literal) => symbols.textOf(literal) !== undefined))
        strings.push(spell(literals[0], symbols));
      else {
        comparisons.push(visited);
        constants.push(...literals);
      }
    });
  }
  if (strings.length > 0) return [...new Set([...evaluator.stringsFor(name), ...strings, "''", "'other'"])];

  const edges = [
    ...new Set(
      comparisons
        .slice(0, MOST_CONSTANTS)
        .flatMap((comparison) => edgeOf(evaluator, assignment, comparison, name)),
    ),
  ];
  const sorted = edges.toSorted((a, b) => a - b);
  const between = sorted.slice(1).map((edge, index) => (edge + sorted[index]) / 2);
  const beside = edges.flatMap((edge) => [edge, Math.floor(edge) + 1, Math.ceil(edge) - 1]);
  const values = [...beside, ...between, 1, 0.5, 0, -1, 2, ...constants.slice(0, MOST_CONSTANTS), 10, 100];
  return [...new Set(values.filter(Number.isFinite).map((value) => String(Number(value.toPrecision(7)))))];
}

/** The value of the input at which the two sides of a comparison meet, if they are linear in it. */
function edgeOf(
  evaluator: PartialEvaluator,
  assignment: Assignment,
  comparison: Value,
  name: string,
): number[] {
  const { graph } = evaluator;
  const differenceAt = (value: number): number => {
    const valueOf = evaluator.under(new Map(assignment.inputs).set(name, String(value)));
    return (valueOf(graph.operand(comparison, 0)) ?? NaN) - (valueOf(graph.operand(comparison, 1)) ?? NaN);
  };
  const atZero = differenceAt(0);
  // The long stride sees through a `math.floor`.
  for (const stride of [1, 10_000]) {
    const edge = Number(((stride * atZero) / (atZero - differenceAt(stride))).toPrecision(6));
    if (Number.isFinite(edge)) return [edge + 0];
  }
  return [];
}
