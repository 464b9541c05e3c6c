import { printRare } from './host';
import { floatAt } from './memory';

// Floats as text, each as the shortest decimal that reads back as the same 32 bits.

const SMALLEST_PLAIN: f32 = 1e-12;
const LARGEST_PLAIN: f32 = 1e6;
/** The powers of ten that a double holds exactly. */
// prettier-ignore
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
]);
const ZERO: u64 = 0x30;
const EIGHT_ZEROS: u64 = (u64.MAX_VALUE / 255) * ZERO;
const CANDIDATES = memory.data(32, 16);

/** With commas between them. Each function here gives the end of its text, and may write 24 bytes past it. */
export function printFloats(values: usize, count: i32, out: usize): usize {
  for (let index = 0; index < count; index++) {
    if (index > 0) out = put(out, ',');
    out = printFloat(floatAt(values, index), out);
  }
  return out;
}

/** A channel of an animation file: `{ "0.0": [1,2,3], "0.5": [4,5,6] }`. */
export function printKeyframes(times: usize, values: usize, count: i32, out: usize): usize {
  out = put(out, '{ "');
  for (let key = 0; key < count; key++) {
    if (key > 0) out = put(out, '], "');
    const time = floatAt(times, key);
    out = printFloat(time, out);
    // JavaScript readers move keys such as "1" to the front.
    if (time == floor(time)) out = put(out, '.0');
    out = printFloats(values + key * 12, 3, put(out, '": ['));
  }
  return put(out, '] }');
}

/** Up to four letters of ASCII. */
function put(out: usize, text: string): usize {
  const wide = v128.load64_zero(changetype<usize>(text));
  v128.store32_lane(out, i8x16.narrow_i16x8_u(wide, wide), 0);
  return out + text.length;
}

function printFloat(value: f32, out: usize): usize {
  if (value == 0) return put(out, '0');
  store<u8>(out, 0x2d);
  out += <usize>(value < 0);
  const size = abs(value);
  if (!(size >= SMALLEST_PLAIN && size < LARGEST_PLAIN)) return printRare(size, out);

  // 1233 / 4096 is the logarithm of 2. This is the number of digits before the point, or one too few.
  const exponent = (reinterpret<i32>(size) >> 23) - 127;
  let whole = ((exponent * 1233) >> 12) + 1;
  whole += <i32>(size * powerOfTen(6 - whole) >= 1e6);
  let digits = shortestDigits(size, powerOfTen(6 - whole));
  if (digits == 1_000_000_000) {
    digits = 100_000_000;
    whole++;
  }
  return printDigits(digits, whole, out);
}

/**
 * Nine digits, with as many zeros at the end as can be. An f32 tells apart any two decimals of six digits,
 * and nine tell apart any two f32, so there are four candidates. `scale` gives `size` six whole digits.
 */
function shortestDigits(size: f32, scale: f64): u32 {
  // Half the way to the float below, less a little for the rounding here.
  const slack = <f64>(size - reinterpret<f32>(reinterpret<i32>(size) - 1)) * 0.49999999 * scale;
  const scaled = f64x2.splat(size * scale);
  const sixAndSeven = f64x2.mul(f64x2.nearest(f64x2.mul(scaled, f64x2(1, 10))), f64x2(1000, 100));
  const eightAndNine = f64x2.mul(f64x2.nearest(f64x2.mul(scaled, f64x2(100, 1000))), f64x2(10, 1));
  const exact = f64x2.mul(scaled, f64x2.splat(1000));
  const allowed = f64x2.splat(slack * 1000);
  const fitting =
    i64x2.bitmask(f64x2.lt(f64x2.abs(f64x2.sub(sixAndSeven, exact)), allowed)) |
    (i64x2.bitmask(f64x2.lt(f64x2.abs(f64x2.sub(eightAndNine, exact)), allowed)) << 2);
  v128.store(CANDIDATES, sixAndSeven);
  v128.store(CANDIDATES, eightAndNine, 16);
  return <i32>load<f64>(CANDIDATES + (ctz(fitting | 8) << 3));
}

/** `whole` of the nine digits stand before the point. Below 0, that many zeros follow the point first. */
function printDigits(digits: u32, whole: i32, out: usize): usize {
  const rest = spreadDigits(digits % 100_000_000);
  const count = 9 - <i32>(clz(rest) >> 3);
  let first = out;
  if (whole <= 0) {
    store<u64>(put(out, '0.'), EIGHT_ZEROS);
    store<u64>(out, EIGHT_ZEROS, 10);
    first += 2 - whole;
  }
  store<u8>(first, ZERO + digits / 100_000_000);
  store<u64>(first, rest + EIGHT_ZEROS, 1);
  if (whole <= 0) return first + count;
  store<u64>(put(out + whole, '.'), (rest + EIGHT_ZEROS) >> (8 * (whole - 1)));
  return out + (count > whole ? count + 1 : whole);
}

/** Eight decimal digits, one in each byte, the first in the lowest. Each product divides several at once. */
function spreadDigits(value: u32): u64 {
  const fours = (<u64>(value / 10_000)) | ((<u64>(value % 10_000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - 10 * tens) << 8);
}

function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS + (exponent << 3));
}
