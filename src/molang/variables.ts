import type { Graph, Value } from './graph.js';
import { Op } from './opcodes.js';
import type { Symbols } from './symbols.js';

export interface Binding {
  readonly value: Value;
  readonly isSet: Value;
}

/** Temps, and the compiler's own counters, which start with the same prefix. */
export const isTemp = (name: string): boolean => name.startsWith('temp.');

/**
 * What each name holds at this point of a routine. An assignment only changes this record; the stores
 * come at the routine's end, and round a loop's body. So a temp costs nothing outside loops.
 */
export class Variables {
  /** The last value stored in each variable's slot. */
  readonly stores = new Map<number, Value>();
  /** May replace what a name is about to be assigned. */
  onAssign: ((name: string, binding: Binding, when: Value) => Binding) | undefined = undefined;
  private readonly pending = new Map<string, Binding>();
  /** Temps that a loop has put in their slots. Any other that is not pending is unset. */
  private readonly storedTemps = new Set<string>();
  /** Loads are shared only between two stores. */
  private epoch = 0;

  constructor(
    private readonly graph: Graph,
    private readonly symbols: Symbols,
  ) {}

  value(name: string): Value {
    return this.pending.get(name)?.value ?? this.stored(name, 0);
  }

  isSet(name: string): Value {
    return this.pending.get(name)?.isSet ?? this.stored(name, 1);
  }

  load(slot: number): Value {
    return this.graph.shared(Op.Load, slot, 0, this.epoch);
  }

  /** Assigns where `when` is true. */
  assign(name: string, binding: Binding, when: Value): void {
    const { graph } = this;
    const { value, isSet } = this.onAssign ? this.onAssign(name, binding, when) : binding;
    this.symbols.slotOf(name);
    if (graph.is(when, 1)) this.pending.set(name, { value, isSet });
    else {
      this.pending.set(name, {
        value: graph.apply(Op.Select, when, value, this.value(name)),
        isSet: graph.apply(Op.Select, when, isSet, this.isSet(name)),
      });
    }
  }

  /** Makes sure that a temp which a loop may assign is in its slot before the first pass. */
  keepInSlot(name: string): void {
    if (isTemp(name)) this.pending.set(name, { value: this.value(name), isSet: this.isSet(name) });
  }

  forgetTemps(): void {
    if (this.storedTemps.size > 0) this.storedTemps.clear();
    if (this.pending.size > 0)
      for (const name of this.pending.keys()) if (isTemp(name)) this.pending.delete(name);
  }

  store(): void {
    this.epoch++;
    if (this.pending.size === 0) return;
    for (const [name, { value, isSet }] of this.pending) {
      const slot = this.symbols.slotOf(name);
      this.graph.unique(Op.Store, slot, value, isSet);
      if (isTemp(name)) this.storedTemps.add(name);
      else this.stores.set(slot, value);
    }
    this.pending.clear();
  }

  private stored(name: string, word: 0 | 1): Value {
    const slot = this.symbols.slotOf(name);
    return isTemp(name) && !this.storedTemps.has(name) ? this.graph.constant(0) : this.load(slot + word);
  }
}
