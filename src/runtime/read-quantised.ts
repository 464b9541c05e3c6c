import type { ByteReader } from './byte-reader.js';
import { levelValue, MAX_ORDER, MAX_STEPS, predictLevel } from './format.js';

const MAX_CODE_BITS = 30;

/** Bits, the highest of each byte first. */
class BitReader {
  private byte = 0;
  private left = 0;

  constructor(private readonly source: ByteReader) {}

  /** An exponential Golomb code whose lowest `width` bits are written plainly. */
  code(width: number): number {
    let length = width;
    while (length < MAX_CODE_BITS && this.bit() === 0) length++;
    if (length >= MAX_CODE_BITS) throw this.source.fault('a code is too long');
    let value = 1;
    while (length-- > 0) value = (value << 1) | this.bit();
    return value - (1 << width);
  }

  private bit(): number {
    if (this.left === 0) {
      this.byte = this.source.byte();
      this.left = 8;
    }
    return (this.byte >> --this.left) & 1;
  }
}

/** Decodes a quantised channel into x, y, z for each frame. */
export function readQuantised(source: ByteReader, frames: number): Float32Array {
  // Some axis moves and takes a bit for each frame, so a short file cannot ask for a large table.
  if (frames === 0 || frames > source.remaining * 8) throw source.fault('a table has too many or no frames');
  const values = new Float32Array(frames * 3);
  let moves = false;
  for (let axis = 0; axis < 3; axis++) {
    const steps = source.below(MAX_STEPS + 1, 'a number of steps');
    if (steps > 0) {
      readMovingAxis(source, steps, values, axis);
      moves = true;
    } else {
      const value = source.real();
      for (let at = axis; at < values.length; at += 3) values[at] = value;
    }
  }
  if (!moves) throw source.fault('a quantised table has no moving axis');
  return values;
}

function readMovingAxis(source: ByteReader, steps: number, values: Float32Array, axis: number): void {
  const low = source.float32();
  const high = source.float32();
  const coding = source.byte();
  const order = coding >> 5;
  const width = coding & 31;
  if (order > MAX_ORDER) throw source.fault('a predictor is unknown');

  let level = source.uint();
  let previous = level;
  const bits = new BitReader(source);
  for (let at = axis; at < values.length; at += 3) {
    if (at > axis) {
      const code = bits.code(width);
      const next = predictLevel(order, level, previous) + ((code >>> 1) ^ -(code & 1));
      previous = level;
      level = next;
    }
    if (level < 0 || level > steps) throw source.fault('a level is outside its range');
    values[at] = levelValue(level, steps, low, high);
  }
}
