import type { Graph, Value } from './graph.js';
import { Op } from './opcodes.js';
import type { Variables } from './variables.js';

const RESULT = 'temp.#result';
const RETURNED = 'temp.#returned';

/**
 * Control flow without branches: both arms of a conditional are computed, and `active` says whether the
 * code at hand really runs. Only a loop jumps, and its body runs at least once, inactive if need be.
 */
export class Flow {
  /** True inside the arms that are taken. */
  guard: Value;
  hasLoop = false;
  /** True after a `return`, `break` or `continue`, up to where it leads. */
  private jumped: Value;
  private readonly counters: string[] = [];
  private readonly zero: Value;
  private readonly one: Value;

  constructor(
    private readonly graph: Graph,
    private readonly variables: Variables,
  ) {
    this.jumped = this.zero = graph.constant(0);
    this.guard = this.one = graph.constant(1);
  }

  get inLoop(): boolean {
    return this.counters.length > 0;
  }

  active(): Value {
    if (this.jumped === this.zero) return this.guard;
    return this.graph.apply(Op.And, this.guard, this.graph.apply(Op.Not, this.jumped));
  }

  /** Builds `arm` as running only where `test` is true. */
  when<T>(test: Value, arm: () => T): T {
    const outer = this.guard;
    this.guard = outer === this.one ? test : this.graph.apply(Op.And, outer, test);
    const result = arm();
    this.guard = outer;
    return result;
  }

  /** Ends an expression that is worth `otherwise` unless it returned. */
  finish(otherwise: Value): Value {
    if (this.jumped === this.zero) return otherwise;
    const { graph, variables } = this;
    const result = graph.apply(Op.Select, variables.value(RETURNED), variables.value(RESULT), otherwise);
    this.set(RETURNED, this.zero, this.one);
    this.jumped = this.zero;
    return result;
  }

  return(value: Value): void {
    const active = this.active();
    this.set(RESULT, value, active);
    this.set(RETURNED, this.one, active);
    for (const counter of this.counters) this.set(counter, this.zero, active);
    this.jump(active);
  }

  leavePass(kind: 'break' | 'continue'): void {
    const counter = this.counters.at(-1);
    if (counter === undefined) return this.return(this.zero);
    const active = this.active();
    if (kind === 'break') this.set(counter, this.zero, active);
    this.jump(active);
  }

  /** `assigned` names all that the body may assign. */
  loop(count: Value, assigned: readonly string[], body: () => void): void {
    const { graph, variables, guard, jumped } = this;
    const counter = `temp.#passes${this.counters.length}`;
    // Written so that a count of NaN never runs out, as in the game; the step limit then ends it.
    const hasPasses = (left: Value): Value => graph.apply(Op.Not, graph.apply(Op.LessEqual, left, this.zero));

    this.hasLoop = true;
    this.set(
      counter,
      graph.apply(Op.Select, this.active(), graph.apply(Op.Ceil, count), this.zero),
      this.one,
    );
    for (const name of [RESULT, RETURNED, ...assigned]) variables.keepInSlot(name);
    variables.store();
    const top = graph.unique(Op.Label);

    this.counters.push(counter);
    this.guard = hasPasses(variables.value(counter));
    this.jumped = this.zero;
    body();
    this.counters.pop();
    const left = graph.apply(Op.Sub, variables.value(counter), this.one);
    this.set(counter, left, this.one);
    const again = hasPasses(left);
    variables.store();
    graph.unique(Op.Repeat, again, top);

    this.guard = guard;
    this.jumped = graph.apply(Op.Or, jumped, variables.value(RETURNED));
  }

  private set(name: string, value: Value, when: Value): void {
    this.variables.assign(name, { value, isSet: this.one }, when);
  }

  private jump(active: Value): void {
    this.jumped = this.graph.apply(Op.Or, this.jumped, active);
  }
}
