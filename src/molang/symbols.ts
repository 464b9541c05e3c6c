import { WordList } from './word-list.js';

/** Slots that the VM itself fills. Like variables, each has a second word that says whether it is set. */
const BUILT_IN_SLOTS = {
  LifeTime: 'query.life_time',
  DeltaTime: 'query.delta_time',
  ClipTime: 'query.clip_time',
  AnimTime: 'query.anim_time',
  StateTime: 'query.state_time',
  AllFinished: 'query.all_animations_finished',
  AnyFinished: 'query.any_animation_finished',
  /** No Molang can name it. */
  Weight: 'weight',
} as const;

export const Slot = Object.fromEntries(
  Object.keys(BUILT_IN_SLOTS).map((key, index) => [key, index * 2]),
) as Readonly<Record<keyof typeof BUILT_IN_SLOTS, number>>;

export const FIRST_FREE_SLOT = Object.keys(Slot).length * 2;

const BUILT_IN_BY_NAME = new Map<string, number>(
  Object.values(BUILT_IN_SLOTS).map((name, index) => [name, index * 2]),
);

export const builtInSlot = (name: string): number | undefined => BUILT_IN_BY_NAME.get(name);

/** The smallest f32. A string is a multiple of it: true, equal only to itself, and next to 0 in arithmetic. */
const STRING_UNIT = 2 ** -149;
/** Far enough up that an exponential which underflows is unlikely to be taken for a string. */
export const FIRST_STRING = 0x500000;

/** Gives slots to a program's names and constants, and numbers to its strings. */
export class Symbols {
  /** What every slot holds when a run starts. */
  readonly initial = new WordList(1024);
  /** Every name but the built-in ones, with its slot. The slot after it says whether it is set. */
  readonly slots = new Map<string, number>();
  /** Each string that has a number, in order. */
  readonly strings: string[] = [];
  private readonly names = new Map<number, string>();
  private readonly stringIndex = new Map<string, number>();

  /** `pinned` names are given from outside on every frame, so neither scripts nor the VM write them. */
  constructor(readonly pinned: ReadonlySet<string>) {
    for (const [name, slot] of BUILT_IN_BY_NAME) {
      this.names.set(slot, name);
      this.initial.push(0);
      this.initial.pushFloat(1);
    }
  }

  slotOf(name: string): number {
    let slot = this.slots.get(name) ?? (this.pinned.has(name) ? undefined : builtInSlot(name));
    if (slot === undefined) {
      slot = this.initial.extend(2);
      this.slots.set(name, slot);
      this.names.set(slot, name);
    }
    return slot;
  }

  /** Whether the VM fills this name's slot. */
  isBuiltIn(name: string): boolean {
    return BUILT_IN_BY_NAME.has(name) && !this.pinned.has(name);
  }

  /** Nothing for a constant's slot, or for the one that says whether a name is set. */
  nameOf(slot: number): string | undefined {
    return this.names.get(slot);
  }

  stringValue(text: string): number {
    if (text === '') return 0;
    let index = this.stringIndex.get(text);
    if (index === undefined) this.stringIndex.set(text, (index = this.strings.push(text) - 1));
    return (FIRST_STRING + index) * STRING_UNIT;
  }

  /** The string that a value stands for, if it is one. */
  textOf(value: number): string | undefined {
    const index = value / STRING_UNIT - FIRST_STRING;
    return index >= 0 && index < this.strings.length ? this.strings[index] : undefined;
  }
}
