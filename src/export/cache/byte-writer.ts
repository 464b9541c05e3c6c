import { DECIMAL_SCALES, REAL_IS_F64 } from '../../runtime/format.js';

/** Leaves room in 32 bits for the sign and the number of places. */
const MAX_DECIMAL_DIGITS = 2 ** 28;

const number = new DataView(new ArrayBuffer(8));
const numberBytes = new Uint8Array(number.buffer);

/** A buffer that grows, with the cache format's ways of writing a number. */
export class ByteWriter {
  buffer: Uint8Array;
  length = 0;

  constructor(capacity = 1024) {
    this.buffer = Buffer.allocUnsafe(capacity);
  }

  /** What has been written. It is a view, good until the next write. */
  get bytes(): Uint8Array {
    return new Uint8Array(this.buffer.buffer, this.buffer.byteOffset, this.length);
  }

  /** Makes room for `count` more bytes and returns the buffer that has it. */
  reserve(count: number): Uint8Array {
    if (this.length + count > this.buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length + count, this.buffer.length * 2));
      larger.set(this.bytes);
      this.buffer = larger;
    }
    return this.buffer;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Writes some of what has been written once more. */
  repeat(start: number, end: number): void {
    this.reserve(end - start).copyWithin(this.length, start, end);
    this.length += end - start;
  }

  /** Unsigned LEB128. */
  uint(value: number): void {
    if (value >>> 0 !== value) throw new RangeError(`${value} is not an unsigned 32-bit integer.`);
    const buffer = this.length + 5 > this.buffer.length ? this.reserve(5) : this.buffer;
    for (; value > 127; value >>>= 7) buffer[this.length++] = value | 128;
    buffer[this.length++] = value;
  }

  float32(value: number): void {
    number.setFloat32(0, value, true);
    for (let at = 0; at < 4; at++) this.byte(numberBytes[at]);
  }

  /** Exact, and one to three bytes for the short decimals that people type. */
  real(value: number): void {
    if (Object.is(value, 0)) return this.uint(0);
    const size = Math.abs(value);
    const sign = value < 0 || Object.is(value, -0) ? 8 : 0;
    for (let places = 0; places < DECIMAL_SCALES.length; places++) {
      const digits = Math.round(size * DECIMAL_SCALES[places]);
      if (digits < MAX_DECIMAL_DIGITS && digits / DECIMAL_SCALES[places] === size) {
        return this.uint(digits * 16 + sign + places);
      }
    }
    this.uint(REAL_IS_F64);
    number.setFloat64(0, value, true);
    this.append(numberBytes);
  }
}
