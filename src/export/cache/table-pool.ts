import type { Table } from '../../runtime/read-tables.js';

/** How many values the first hash looks at. Nearly all tables differ in these. */
const SAMPLES = 6;
/** From this length on, a native comparison repays the cost of calling it. */
const LONG_TABLE = 48;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** Numbers tables by their contents, so that equal ones are stored once. */
export class TablePool {
  /** The distinct tables, in the order in which they were first seen. */
  readonly tables: Table[] = [];
  private readonly bySample = new Map<number, number>();
  /** Those that the sample could not tell from an earlier table. */
  private readonly byContents = new Map<number, number[]>();

  indexOf(table: Table): number {
    // A stride that is no multiple of 3 visits x, y and z in turn.
    const sample = hash(table, Math.floor(table.length / (SAMPLES * 3)) * 3 + 1);
    const first = this.bySample.get(sample);
    if (first === undefined) {
      this.bySample.set(sample, this.tables.length);
      return this.tables.push(table) - 1;
    }
    if (equal(this.tables[first], table)) return first;

    const whole = hash(table, 1);
    let others = this.byContents.get(whole);
    if (!others) this.byContents.set(whole, (others = []));
    for (const other of others) if (equal(this.tables[other], table)) return other;
    others.push(this.tables.length);
    return this.tables.push(table) - 1;
  }
}

function hash(table: Table, stride: number): number {
  let state = table.length;
  for (let at = 0; at < table.length; at += stride) {
    float[0] = table[at];
    state = Math.imul(state ^ floatBits[0], 0x9e3779b1);
    state ^= state >>> 15;
  }
  // Small enough to be an unboxed key.
  return state >> 2;
}

function equal(a: Table, b: Table): boolean {
  if (a === b) return true;
  if (a.length !== b.length || a instanceof Uint8Array !== b instanceof Uint8Array) return false;
  if (a.length >= LONG_TABLE) return Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
  for (let at = 0; at < a.length; at++) if (!Object.is(a[at], b[at])) return false;
  return true;
}

function bytesOf(table: Table): Uint8Array {
  return new Uint8Array(table.buffer, table.byteOffset, table.byteLength);
}
