import type { Vector3 } from '../../runtime/tables.js';
import type { Quaternion } from '../space.js';

/** Keys at rising times. A curve of one key is constant; any other starts at 0 and ends with its clip. */
export interface Curve<Value> {
  readonly times: readonly number[];
  readonly values: readonly Value[];
}

/** How a player moves from one key to the next. */
export interface Blend<Value> {
  between(from: Value, to: Value, share: number): Value;
  distance(a: Value, b: Value): number;
  /** The furthest that two neighbouring keys may be apart. */
  readonly reach: number;
}

export const STRAIGHT: Blend<Vector3> = {
  between: (from, to, share) => [
    from[0] + (to[0] - from[0]) * share,
    from[1] + (to[1] - from[1]) * share,
    from[2] + (to[2] - from[2]) * share,
  ],
  distance: (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2),
  reach: Infinity,
};

/** The cosine of half the turn between two quaternions. Below 0, a player would go the other way round. */
export function cosine(a: Quaternion, b: Quaternion): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

/** Along the shorter arc. Distances are radians, and count a whole turn as 2π, not as nothing. */
export const SPHERICAL: Blend<Quaternion> = {
  between(from, to, share) {
    const angle = Math.acos(Math.min(cosine(from, to), 1));
    const sine = Math.sin(angle);
    const a = sine < 1e-6 ? 1 - share : Math.sin(angle * (1 - share)) / sine;
    const b = sine < 1e-6 ? share : Math.sin(angle * share) / sine;
    return [
      a * from[0] + b * to[0],
      a * from[1] + b * to[1],
      a * from[2] + b * to[2],
      a * from[3] + b * to[3],
    ];
  },
  distance(a, b) {
    const chord = Math.sqrt(
      (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 + (a[3] - b[3]) ** 2,
    );
    return 4 * Math.asin(Math.min(chord / 2, 1));
  },
  // Well short of the half turn at which a player would go the other way round.
  reach: (2 * Math.PI) / 3,
};

export function constant<Value>(value: Value): Curve<Value> {
  return { times: [0], values: [value] };
}

export function mapCurve<From, To>(curve: Curve<From>, convert: (value: From) => To): Curve<To> {
  return { times: curve.times, values: curve.values.map((value) => convert(value)) };
}

export function pickKeys<Value>(
  { times, values }: Curve<Value>,
  keep: (key: number) => boolean,
): Curve<Value> {
  return { times: times.filter((_, key) => keep(key)), values: values.filter((_, key) => keep(key)) };
}

/** The curve's values at rising times. */
export function sampleCurve<Value>(
  { times, values }: Curve<Value>,
  blend: Blend<Value>,
  at: readonly number[],
): Value[] {
  let key = 0;
  return at.map((time) => {
    while (key + 1 < times.length && times[key + 1] <= time) key++;
    if (key + 1 === times.length || time === times[key]) return values[key];
    return blend.between(values[key], values[key + 1], (time - times[key]) / (times[key + 1] - times[key]));
  });
}

/** Drops the keys inside a stretch that does not move, which loses nothing. */
export function withoutRepeats<Value extends readonly number[]>(curve: Curve<Value>): Curve<Value> {
  const { values } = curve;
  const same = (a: number, b: number): boolean => values[a].every((part, at) => part === values[b][at]);
  const kept = pickKeys(
    curve,
    (key) => key === 0 || key === values.length - 1 || !same(key - 1, key) || !same(key, key + 1),
  );
  return kept.times.length === 2 && same(0, values.length - 1) ? constant(values[0]) : kept;
}

/** What is missing is at rest. */
export interface BoneKeys<Turn> {
  readonly position?: Curve<Vector3>;
  readonly rotation?: Curve<Turn>;
  readonly scale?: Curve<Vector3>;
}
