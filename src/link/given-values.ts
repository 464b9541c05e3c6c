import type { Lowering } from '../molang/lower.js';
import { Op } from '../molang/opcodes.js';
import type { Symbols } from '../molang/symbols.js';
import type { Binding } from '../molang/variables.js';

/** Before an input's name, this makes the name of what `initialize` gave it. No Molang can spell that. */
const INITIAL = 'initial ';

/**
 * What a live entity's host gives to its inputs. It writes most straight into their slots. An input that is also
 * assigned, by `initialize` or by its resting value, gets a second slot for the given value, which wins while it is set.
 */
export class GivenValues {
  /** The second slots, by name. */
  readonly slots = new Map<string, number>();
  private readonly initialized = new Set<string>();

  constructor(
    readonly inputs: ReadonlySet<string>,
    private readonly symbols: Symbols,
  ) {}

  static isInternal(name: string): boolean {
    return name.startsWith(INITIAL);
  }

  /** Comes before `initialize` is lowered. What that assigns is kept, for when an input goes back to rest. */
  beginInitialize(lowering: Lowering): void {
    lowering.variables.onAssign = (name, binding, when) => {
      if (!this.inputs.has(name)) return binding;
      this.initialized.add(name);
      lowering.variables.assign(INITIAL + name, binding, when);
      return this.outranked(lowering, name, binding);
    };
  }

  /** Comes before the routine that gives the inputs their values is lowered. */
  beginInputs(lowering: Lowering): void {
    const { graph, variables } = lowering;
    variables.onAssign = (name, binding) =>
      this.inputs.has(name) ? this.outranked(lowering, name, binding) : binding;
    for (const name of this.initialized) {
      const hasInitial = variables.isSet(INITIAL + name);
      const value = graph.apply(
        Op.Select,
        hasInitial,
        variables.value(INITIAL + name),
        variables.value(name),
      );
      variables.assign(
        name,
        { value, isSet: graph.apply(Op.Or, hasInitial, variables.isSet(name)) },
        graph.constant(1),
      );
    }
  }

  private outranked({ graph, variables }: Lowering, name: string, { value, isSet }: Binding): Binding {
    if (!this.slots.has(name)) this.slots.set(name, this.symbols.initial.extend(2));
    const slot = this.slots.get(name)!;
    const isGiven = variables.load(slot + 1);
    return {
      value: graph.apply(Op.Select, isGiven, variables.load(slot), value),
      isSet: graph.apply(Op.Or, isGiven, isSet),
    };
  }
}
