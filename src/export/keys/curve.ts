/**
 * Keys at rising times. A curve of one key is constant; any other starts at 0 and ends with its clip.
 * Curves never change, and clips that move alike share one, so what is made from a curve can be kept by it.
 */
export interface Curve {
  readonly times: Float32Array;
  /** `width` numbers for each key. */
  readonly values: Float32Array;
  /** A flag, a vector, or a quaternion as x, y, z, w. */
  readonly width: 1 | 3 | 4;
  /** Every value is a whole number of 32767ths, so it can be stored in 16 bits. */
  readonly fitsShorts?: boolean;
  /** Only on a thinned curve: without a tolerance, it would have at least this many keys. */
  readonly exactKeyCount?: number;
}

/** What is missing is at rest. */
export interface BoneKeys {
  readonly position?: Curve;
  readonly rotation?: Curve;
  readonly scale?: Curve;
}

/**
 * Stands for a scale of 0 in a scene. It leaves nothing to see, yet the matrix can still be inverted and split
 * into its parts, and a cube flattened on one axis keeps its normals.
 */
export const VANISHED = 1e-5;

/** The times of a constant curve. */
export const AT_START = Float32Array.of(0);

export function constant(value: readonly number[]): Curve {
  return {
    times: AT_START,
    values: new Float32Array(value),
    width: value.length as Curve['width'],
    fitsShorts: false,
    exactKeyCount: undefined,
  };
}

/** Each time at which one of the curves has a key. */
export function mergedTimes(curves: readonly Curve[]): Float32Array {
  return curves.reduce<Float32Array>((merged, { times }) => union(merged, times), AT_START);
}

function union(a: Float32Array, b: Float32Array): Float32Array {
  if (a === b || b.length === 1) return a;
  if (a.length === 1) return b;
  const merged = new Float32Array(a.length + b.length);
  let count = 0;
  for (let inA = 0, inB = 0; inA < a.length || inB < b.length; count++) {
    merged[count] = inB === b.length || a[inA] < b[inB] ? a[inA] : b[inB];
    if (a[inA] === merged[count]) inA++;
    if (b[inB] === merged[count]) inB++;
  }
  return count === a.length ? a : count === b.length ? b : merged.subarray(0, count);
}

/** The curve's values at rising times, as a player gives them: quaternions move along their arc. */
export function sampleCurve({ times, values, width }: Curve, at: Float32Array): Float32Array {
  if (at === times) return values;
  const samples = new Float32Array(at.length * width);
  for (let sample = 0, key = 0; sample < at.length; sample++) {
    while (key + 1 < times.length && times[key + 1] <= at[sample]) key++;
    const from = key * width;
    const isBetween = key + 1 < times.length && at[sample] > times[key];
    const to = isBetween ? from + width : from;
    let ofNext = isBetween ? (at[sample] - times[key]) / (times[key + 1] - times[key]) : 0;
    let ofThis = 1 - ofNext;
    const angle = isBetween && width === 4 ? angleBetween(values, from, to) : 0;
    if (angle > 1e-3) {
      ofThis = Math.sin(angle * ofThis) / Math.sin(angle);
      ofNext = Math.sin(angle * ofNext) / Math.sin(angle);
    }
    for (let part = 0; part < width; part++)
      samples[sample * width + part] = values[from + part] * ofThis + values[to + part] * ofNext;
  }
  return samples;
}

function angleBetween(quaternions: Float32Array, a: number, b: number): number {
  let chord = 0;
  for (let part = 0; part < 4; part++) chord += (quaternions[a + part] - quaternions[b + part]) ** 2;
  return 2 * Math.asin(Math.min(Math.sqrt(chord) / 2, 1));
}
