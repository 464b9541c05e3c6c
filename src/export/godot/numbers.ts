/**
 * Most of a scene is lists of numbers, so they go straight into bytes. Seven decimal places hold all that a
 * 32-bit quaternion does, take less time than the shortest exact form, and write rounding noise as 0.
 */
import { floatText, MAX_FLOAT_BYTES } from '../json/decimal.js';

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const COMMA = 44;

const UNITS_IN_ONE = 1e7;
/** From here on a 32-bit float has no fraction, and is written in its shortest form. */
const LARGE = 2 ** 24;

/** The characters of 0000 to 9999, the first in the lowest byte. */
const FOUR_DIGITS = new Int32Array(10_000);
for (let value = 0; value < FOUR_DIGITS.length; value++) {
  for (let place = 3, rest = value; place >= 0; place--, rest = (rest / 10) | 0) {
    FOUR_DIGITS[value] |= (ZERO + (rest % 10)) << (8 * place);
  }
}

/** How many numbers are written for one check of the room that is left. */
const CHUNK = 4096;
const SLAB_BYTES = 1 << 20;

/** Texts are views of a slab, which is filled once and then left to those who hold them. */
let slab = Buffer.allocUnsafeSlow(SLAB_BYTES);
let slabWords = new DataView(slab.buffer);
let used = 0;

let reused = new Float64Array(CHUNK);

/** Room for `count` numbers to pass to `numbersText`, good until the next call. */
export function scratchNumbers(count: number): Float64Array {
  if (count > reused.length) reused = new Float64Array(2 * count);
  return reused;
}

/** The first `count` values, with commas between them. */
export function numbersText(values: Float64Array, count: number): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  for (let from = 0; from < count; from += CHUNK) {
    const isLast = from + CHUNK >= count;
    const end = writeChunk(values, from, isLast ? count : from + CHUNK) - Number(isLast);
    chunks.push(new Uint8Array(slab.buffer, used, end - used));
    used = end;
  }
  return chunks;
}

/** The same as a string, for a few numbers. */
export function fewNumbersText(values: readonly number[]): string {
  reused.set(values);
  const end = writeChunk(reused, 0, values.length) - 1;
  return slab.toString('latin1', used, end);
}

/** Writes the values to the slab from `used` on, a comma after each, and returns where they end. */
function writeChunk(values: Float64Array, from: number, to: number): number {
  if (used + (to - from) * MAX_FLOAT_BYTES > SLAB_BYTES) {
    slab = Buffer.allocUnsafeSlow(SLAB_BYTES);
    slabWords = new DataView(slab.buffer);
    used = 0;
  }
  const out = slab;
  const words = slabWords;
  let at = used;
  for (let index = from; index < to; index++) {
    const value = values[index];
    // Half of the last place is added, so that cutting off the rest rounds.
    const size = Math.abs(value) + 0.5 / UNITS_IN_ONE;
    if (size < LARGE) {
      const whole = size | 0;
      const fraction = ((size - whole) * UNITS_IN_ONE) | 0;
      if (value < 0 && (whole | fraction) > 0) out[at++] = MINUS;
      if (whole < 10) out[at++] = ZERO + whole;
      else at = writeInteger(whole, out, at);
      if (fraction > 0) {
        // The first three places are written as four digits, whose leading zero becomes the point.
        const high = (fraction / 10_000) | 0;
        words.setInt32(at, FOUR_DIGITS[high] - ZERO + POINT, true);
        words.setInt32(at + 4, FOUR_DIGITS[fraction - high * 10_000], true);
        at += 8;
        while (out[at - 1] === ZERO) at--;
      }
    } else {
      at += out.write(floatText(value), at, 'latin1');
    }
    out[at++] = COMMA;
  }
  return at;
}

function writeInteger(value: number, out: Uint8Array, at: number): number {
  for (let rest = value; rest > 0; rest = (rest / 10) | 0) at++;
  for (let rest = value, place = at; rest > 0; rest = (rest / 10) | 0) out[--place] = ZERO + (rest % 10);
  return at;
}
