import { WordList } from '../molang/word-list.js';
import { CONSTANTS, RECORDS, type FieldName, type RecordName } from './layout.js';

export type Fields<Name extends RecordName> = Partial<Record<FieldName<Name>, number>>;

interface Layout {
  readonly words: number;
  readonly offsets: Readonly<Record<string, number>>;
  readonly types: Readonly<Record<string, string>>;
}

function layoutOf(types: Readonly<Record<string, string>>): Layout {
  let words = 0;
  const offsets: Record<string, number> = {};
  for (const [field, type] of Object.entries(types)) {
    offsets[field] = words;
    words += type === 'f64' ? 2 : 1;
  }
  // A copy, since V8 keeps an object that grew key by key as a hash table.
  return { words, offsets: { ...offsets }, types };
}

const LAYOUTS = Object.fromEntries(
  Object.entries(RECORDS).map(([name, types]) => [name, layoutOf(types)]),
) as Record<RecordName, Layout>;

export const wordsOf = (name: RecordName): number => LAYOUTS[name].words;

/** For each field of a record, its offset in words. */
export const offsetsOf = <Name extends RecordName>(name: Name): Readonly<Record<FieldName<Name>, number>> =>
  LAYOUTS[name].offsets as Record<FieldName<Name>, number>;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Lays records out as the VM will see them. A field that is not given is 0. */
export class RecordWriter {
  readonly words = new WordList(1024);
  readonly emptyList = this.addressOf(this.words.push(0));

  add<Name extends RecordName>(name: Name, fields: Fields<Name>): number {
    // A record's doubles lie on its even words.
    if (this.words.length % 2 === 1) this.words.push(0);
    const address = this.addressOf(this.words.extend(LAYOUTS[name].words));
    this.set(name, address, fields);
    return address;
  }

  set<Name extends RecordName>(name: Name, address: number, fields: Fields<Name>): void {
    const { offsets, types } = LAYOUTS[name];
    const { ints, floats } = this.words;
    for (const field in fields) {
      const at = (address - CONSTANTS.RECORDS_ADDRESS) / 4 + offsets[field];
      const value = fields[field as FieldName<Name>] ?? 0;
      if (types[field] === 'f32') floats[at] = value;
      else if (types[field] !== 'f64') ints[at] = value;
      else {
        double[0] = value;
        ints[at] = halves[0];
        ints[at + 1] = halves[1];
      }
    }
  }

  list(items: readonly number[], type: 'ints' | 'floats' = 'ints'): number {
    if (items.length === 0) return this.emptyList;
    const first = this.words.extend(items.length + 1);
    this.words.ints[first] = items.length;
    const view = type === 'ints' ? this.words.ints : this.words.floats;
    for (let index = 0; index < items.length; index++) view[first + 1 + index] = items[index];
    return this.addressOf(first);
  }

  /** Words that are no record. Their address is a multiple of 16. */
  raw(words: Int32Array): number {
    this.words.extend(-this.words.length & 3);
    const first = this.words.extend(words.length);
    this.words.ints.set(words, first);
    return this.addressOf(first);
  }

  private addressOf(word: number): number {
    return CONSTANTS.RECORDS_ADDRESS + word * 4;
  }
}
