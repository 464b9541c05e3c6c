import { expect } from 'vitest';

/** Matches numbers, or lists of them at any depth, to this many decimals. */
export function near(value, digits = 3) {
  return typeof value === 'number'
    ? expect.closeTo(value, digits)
    : Array.from(value, (item) => near(item, digits));
}

export const MILLIMETRE = 1e-3;

/** Metres between where two 4 x 4 matrices put a bone's pivot, or points `arm` metres along its axes. */
export function gap(a, b, arm = 0.25) {
  const moved = (column, by) =>
    Math.hypot(
      ...[0, 1, 2].map((row) => a[12 + row] - b[12 + row] + by * (a[column + row] - b[column + row])),
    );
  return Math.max(moved(0, 0), moved(0, arm), moved(4, arm), moved(8, arm));
}
