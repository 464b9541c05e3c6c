// Sine and cosine of four angles in degrees. Whole half turns come off exactly, so that a wave is as
// precise, and as periodic, after ten minutes as at the start.

/** Up to here a multiple of 180 is exact in f32. */
const LARGEST_ANGLE: f32 = 1e7;

export function sin(degrees: v128): v128 {
  const angle = withinReach(degrees);
  const halfTurns = f32x4.nearest(f32x4.mul(angle, f32x4.splat(1.0 / 180.0)));
  return wave(f32x4.sub(angle, f32x4.mul(halfTurns, f32x4.splat(180))), halfTurns);
}

export function cos(degrees: v128): v128 {
  const angle = withinReach(degrees);
  const halfTurns = f32x4.floor(f32x4.mul(angle, f32x4.splat(1.0 / 180.0)));
  return wave(
    f32x4.sub(f32x4.splat(90), f32x4.sub(angle, f32x4.mul(halfTurns, f32x4.splat(180)))),
    halfTurns,
  );
}

function withinReach(angle: v128): v128 {
  return v128.any_true(f32x4.gt(f32x4.abs(angle), f32x4.splat(LARGEST_ANGLE))) ? withoutTurns(angle) : angle;
}

function withoutTurns(angle: v128): v128 {
  const reduced = f32x4(
    f32x4.extract_lane(angle, 0) % 360,
    f32x4.extract_lane(angle, 1) % 360,
    f32x4.extract_lane(angle, 2) % 360,
    f32x4.extract_lane(angle, 3) % 360,
  );
  return v128.bitselect(reduced, angle, f32x4.gt(f32x4.abs(angle), f32x4.splat(LARGEST_ANGLE)));
}

/** The sine of an angle within 90 degrees of 0, negated for an odd number of half turns. */
function wave(degrees: v128, halfTurns: v128): v128 {
  const x = f32x4.mul(degrees, f32x4.splat(1.0 / 90.0));
  const square = f32x4.mul(x, x);
  // The minimax polynomial of sin(x * pi / 2), as x + x * (1 - x^2) * p(x^2), which makes sin(90) exactly 1.
  let p = f32x4.add(f32x4.mul(square, f32x4.splat(-0.00015082)), f32x4.splat(0.004521408));
  p = f32x4.add(f32x4.mul(square, p), f32x4.splat(-0.075167073));
  p = f32x4.add(f32x4.mul(square, p), f32x4.splat(0.57079629));
  const bend = f32x4.mul(f32x4.mul(x, f32x4.sub(f32x4.splat(1), square)), p);
  // Adding 1.5 * 2^23 leaves a whole number in the lowest bits; the lowest one becomes the sign.
  const sign = i32x4.shl(f32x4.add(halfTurns, f32x4.splat(12582912)), 31);
  // Adding 0 turns the -0 of sin(180) into 0.
  return f32x4.add(v128.xor(f32x4.add(x, bend), sign), f32x4.splat(0));
}
