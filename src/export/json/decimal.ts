const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const COMMA = 44;

/** The powers of ten that a double holds exactly, so that dividing by one rounds as parsing does. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const SMALLEST_PLAIN = 1e-12;
const LARGEST_PLAIN = 1e6;
const LARGEST_FLOAT = 3.4028234663852886e38;
/** An f32 tells apart any two decimals of 6 digits, and 9 tell apart any two f32. */
const FEWEST_DIGITS = 6;
const MOST_DIGITS = 9;

/** The most bytes that `writeFloats` takes for a value and its comma. */
export const MAX_FLOAT_BYTES = 28;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** For each f32 exponent, the decimal places that give its smallest value `FEWEST_DIGITS` digits. */
const PLACES = Int8Array.from(
  { length: 256 },
  (_, exponent) => FEWEST_DIGITS - 1 - Math.floor((exponent - 127) * Math.LOG10E * Math.LN2),
);

/**
 * Writes the values with commas between them, each as the shortest decimal that reads back as the same
 * f32, and returns where they end. It is several times as fast as making strings, which print a double.
 */
export function writeFloats(values: Float32Array, out: Uint8Array, at: number): number {
  for (let index = 0; index < values.length; index++) {
    if (index > 0) out[at++] = COMMA;
    const value = values[index];
    if (value === 0) {
      out[at++] = ZERO;
      continue;
    }
    const size = Math.abs(value);
    if (value < 0) out[at++] = MINUS;
    if (!(size >= SMALLEST_PLAIN && size < LARGEST_PLAIN)) {
      at = writeRare(size, out, at);
      continue;
    }

    float[0] = size;
    let places = PLACES[floatBits[0] >> 23];
    if (size * POWERS[places] >= POWERS[FEWEST_DIGITS]) places--;
    // Not Math.round, which is slower for the sake of negative halves.
    let digits = (size * POWERS[places] + 0.5) | 0;
    while (Math.fround(digits / POWERS[places]) !== size) digits = (size * POWERS[++places] + 0.5) | 0;
    at = writeDecimal(digits, places, out, at);
  }
  return at;
}

/** Writes `digits / 10 ** places` without trailing zeros. */
function writeDecimal(digits: number, places: number, out: Uint8Array, at: number): number {
  while (places > 0 && digits % 10 === 0) {
    digits = (digits / 10) | 0;
    places--;
  }
  let count = places + 1;
  while (digits >= POWERS[count]) count++;
  const end = at + count + (places > 0 ? 1 : 0);
  const point = places > 0 ? end - places - 1 : -1;
  for (let place = end - 1; place >= at; place--) {
    if (place === point) {
      out[place] = POINT;
    } else {
      const rest = (digits / 10) | 0;
      out[place] = ZERO + digits - rest * 10;
      digits = rest;
    }
  }
  return end;
}

/** Very small and very large values. JSON has no NaN or infinity: they become 0 and the largest f32. */
function writeRare(size: number, out: Uint8Array, at: number): number {
  const finite = Number.isNaN(size) ? 0 : Math.min(size, LARGEST_FLOAT);
  let decimal = 0;
  for (let digits = 1; digits <= MOST_DIGITS && Math.fround(decimal) !== finite; digits++) {
    decimal = Number(finite.toPrecision(digits));
  }
  const text = String(decimal);
  for (let index = 0; index < text.length; index++) out[at++] = text.charCodeAt(index);
  return at;
}
