/** Finds the values of an input that a program tells apart: those that make its tests come out differently. */
import type { Value } from '../../molang/graph.js';
import { isPure, Op, VALUE_OPERANDS } from '../../molang/opcodes.js';
import type { DataFlow } from './data-flow.js';

/** Values of the input times nodes evaluated. Beyond it, only what the input is directly compared with counts. */
const MOST_WORK = 2_000_000;
/** A script can chain thousands of assignments. What lies deeper counts as at rest, to spare the stack. */
const DEEPEST_EVALUATION = 600;
/** Tried after the values that the tests suggest, for a test that is not linear in the input. */
const USUAL_VALUES = [...Array.from({ length: 17 }, (_, value) => value), 0.5, -1, 100];

/** A comparison that the input reaches, or, without `right`, a test for being other than 0. */
interface Test {
  readonly left: Value;
  readonly right?: Value;
  readonly op?: number;
}

export class InputTests {
  /** Whether the input is also computed with, so that values between those of its tests show too. */
  isAmount = false;
  /** The numbers that the input's value flows into before it meets a test. */
  private readonly dependent: Set<Value>;
  /** For the load of a variable among them, the node that was stored. */
  private readonly stored = new Map<Value, Value>();
  private readonly tests: Test[] = [];
  /** The constants that each node is tested for equality with. An array's index has one for each element. */
  private readonly cases = new Map<Value, Set<number>>();

  /** `atRest` gives the value of a node that does not depend on the input. */
  constructor(
    private readonly flow: DataFlow,
    private readonly slot: number,
    private readonly atRest: (node: Value) => number,
  ) {
    this.dependent = new Set(flow.loads.get(slot));
    const followed = new Set([slot]);
    for (const node of this.dependent) {
      if (flow.conditions.has(node)) this.tests.push({ left: node });
      for (const user of flow.usersOf(node))
        if (flow.aspectsOf([user]).length > 0) this.follow(node, user, followed);
    }
  }

  /** The constants that the input, or what is computed from it, may equal. */
  get constants(): number[] {
    return [...new Set([...this.cases.values()].flatMap((constants) => [...constants]))];
  }

  /** One value for each way in which the tests come out, the roundest that was found; none without a test. */
  numbers(resting: number): number[] {
    if (this.tests.length + this.cases.size === 0) return [];
    const direct = new Set(
      [...this.cases].flatMap(([node, constants]) => (this.isInput(node) ? [...constants] : [])),
    );
    const edges = [...new Set([...this.constants, ...this.edges()])].sort((a, b) => a - b);
    const near = edges.flatMap((edge, at) => [
      edge,
      Math.floor(edge) + 1,
      Math.ceil(edge) - 1,
      (edge + (edges[at + 1] ?? edge)) / 2,
    ]);
    const roughness = (value: number): number => (Number.isInteger(value) ? 0 : 1) + (value < 0 ? 2 : 0);
    const guesses = [...near, ...USUAL_VALUES]
      .map((value) => Math.fround(Number(value.toPrecision(6))))
      .sort((a, b) => roughness(a) - roughness(b));

    const seen = new Set<string>();
    const telling: number[] = [];
    const affordable = MOST_WORK / (this.dependent.size + this.tests.length);
    for (const value of [...new Set([resting, ...direct, ...guesses])].slice(0, Math.max(affordable, 2))) {
      const before = seen.size;
      for (const outcome of this.outcomesAt(value)) seen.add(outcome);
      if (seen.size > before) telling.push(value);
    }
    const values = [...new Set([...telling, ...direct])].filter(Number.isFinite);
    return values.length > 1 ? values.sort((a, b) => a - b) : [];
  }

  private follow(node: Value, user: Value, followedSlots: Set<number>): void {
    const { graph } = this.flow;
    const op = graph.op(user);
    const [a, b] = [graph.operand(user, 0), graph.operand(user, 1)];
    const other = a === node ? b : a;
    if ((op === Op.Equal || op === Op.NotEqual) && graph.isConstant(other)) {
      this.cases.set(node, (this.cases.get(node) ?? new Set<number>()).add(graph.number(other)));
    } else if (op >= Op.Less && op <= Op.NotEqual) {
      this.tests.push({ left: a, right: b, op });
    } else if (op === Op.Not || op === Op.And || op === Op.Or || (op === Op.Select && a === node)) {
      this.tests.push({ left: node });
    } else if (isPure(op)) {
      this.dependent.add(user);
    } else if (op === Op.Store && b === node && !followedSlots.has(a)) {
      followedSlots.add(a);
      for (const load of this.flow.loads.get(a) ?? []) {
        this.stored.set(load, node);
        this.dependent.add(load);
      }
    } else if (op !== Op.Store) {
      this.isAmount = true;
    }
  }

  private isInput(node: Value): boolean {
    const { graph } = this.flow;
    return graph.op(node) === Op.Load && graph.operand(node, 0) === this.slot;
  }

  /** Where the two sides of each test meet, if they are linear in the input. */
  private edges(): number[] {
    // The long stride sees through a `math.floor`.
    const [atZero, ...further] = [0, 1, 10_000].map((value) => ({ value, valueOf: this.under(value) }));
    const edgeOf = (difference: (valueOf: (node: Value) => number) => number): number[] => {
      const start = difference(atZero.valueOf);
      const edges = further.map(({ value, valueOf }) => (value * start) / (start - difference(valueOf)) + 0);
      return edges.filter(Number.isFinite).slice(0, 1);
    };
    return [
      ...this.tests.flatMap(({ left, right }) =>
        edgeOf((valueOf) => valueOf(left) - (right === undefined ? 0 : valueOf(right))),
      ),
      ...[...this.cases].flatMap(([node, constants]) =>
        [...constants].flatMap((constant) => edgeOf((valueOf) => valueOf(node) - constant)),
      ),
    ];
  }

  /** How the comparisons come out together, and which case each equality takes. */
  private outcomesAt(input: number): string[] {
    const { graph } = this.flow;
    const valueOf = this.under(input);
    const results = this.tests.map(({ left, right, op }) =>
      right === undefined ? valueOf(left) !== 0 : graph.arithmetic(op!, valueOf(left), valueOf(right), 0),
    );
    const matches = [...this.cases].map(([node, constants]) => constants.has(valueOf(node)) && valueOf(node));
    return [results.join(), ...matches.map((match, at) => `${at}=${match}`)];
  }

  /** Evaluates with the input at this value. Other inputs are at rest, unless that would hide this one. */
  private under(input: number): (node: Value) => number {
    const { graph } = this.flow;
    const { dependent, atRest } = this;
    const known = new Map<Value, number>();
    let depth = 0;

    const compute = (node: Value): number => {
      const op = graph.op(node);
      if (op === Op.Load) return this.isInput(node) ? input : valueOf(this.stored.get(node)!);
      const [a, b, c] = [0, 1, 2].map((at) => graph.operand(node, VALUE_OPERANDS[op] & (1 << at) ? at : 0));
      if (op === Op.Select && !dependent.has(a) && dependent.has(b) !== dependent.has(c))
        return valueOf(dependent.has(b) ? b : c);
      const factor = (operand: Value): number =>
        dependent.has(operand) ? valueOf(operand) : atRest(operand) || 1;
      if (op === Op.Mul) return graph.arithmetic(op, factor(a), factor(b), 0);
      return graph.arithmetic(op, valueOf(a), valueOf(b), valueOf(c));
    };
    const valueOf = (node: Value): number => {
      if (!dependent.has(node) || depth >= DEEPEST_EVALUATION) return atRest(node);
      if (!known.has(node)) {
        depth++;
        // A variable that feeds itself starts from its resting value.
        known.set(node, atRest(node)).set(node, compute(node));
        depth--;
      }
      return known.get(node)!;
    };
    return valueOf;
  }
}
