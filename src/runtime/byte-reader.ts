import { damaged, type CacheError } from './cache-error.js';
import { DECIMAL_SCALES, REAL_IS_F64 } from './format.js';

/** Reads one section from start to end. It trusts nothing: every read and every count is checked. */
export class ByteReader {
  private readonly view: DataView;
  private at = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly tag: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  fault(what: string): CacheError {
    return damaged(`${what} (section ${this.tag}, byte ${this.at})`);
  }

  byte(): number {
    return this.bytes[this.advance(1)];
  }

  /** A view, not a copy. */
  take(length: number): Uint8Array {
    const start = this.advance(length);
    return this.bytes.subarray(start, start + length);
  }

  /** Unsigned LEB128, up to 32 bits. */
  uint(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      if (shift === 28 && byte > 15) break;
      value |= (byte & 127) << shift;
      if (byte < 128) return value >>> 0;
    }
    throw this.fault('a number has more than 32 bits');
  }

  below(limit: number, what: string): number {
    const value = this.uint();
    if (value >= limit) throw this.fault(`${what} is out of range`);
    return value;
  }

  oneOf<T>(choices: readonly T[], what: string): T {
    return choices[this.below(choices.length, what)];
  }

  float32(): number {
    return this.view.getFloat32(this.advance(4), true);
  }

  real(): number {
    const code = this.uint();
    const places = code & 7;
    if (places === REAL_IS_F64) return this.view.getFloat64(this.advance(8), true);
    const size = (code >>> 4) / DECIMAL_SCALES[places];
    return code & 8 ? -size : size;
  }

  /** A count and its items. An item takes a byte at least, so the file's size bounds what is allocated. */
  list<T>(readItem: (index: number) => T): T[] {
    const count = this.below(this.remaining, 'a count');
    const items: T[] = [];
    for (let index = 0; index < count; index++) items.push(readItem(index));
    return items;
  }

  finish(): void {
    if (this.remaining > 0) throw this.fault('bytes are left over');
  }

  private advance(length: number): number {
    if (length > this.remaining) throw this.fault('the data ends too soon');
    const start = this.at;
    this.at += length;
    return start;
  }
}
