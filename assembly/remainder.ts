/** Doubles give the exact remainder for a quotient below this, several times as fast as the library does. */
const LARGEST_QUOTIENT: f32 = 1e8;

/** C's `fmod`, for four lanes. */
export function remainder(a: v128, b: v128): v128 {
  const size = f32x4.abs(b);
  const isUsual = v128.and(
    f32x4.lt(f32x4.abs(a), f32x4.mul(size, f32x4.splat(LARGEST_QUOTIENT))),
    f32x4.lt(size, f32x4.splat(Infinity)),
  );
  if (!i32x4.all_true(isUsual)) return byLibrary(a, b);
  const low = ofLowLanes(a, b);
  const high = ofLowLanes(v128.shuffle<f32>(a, a, 2, 3, 2, 3), v128.shuffle<f32>(b, b, 2, 3, 2, 3));
  // A remainder of 0 has the dividend's sign too.
  return v128.bitselect(a, v128.shuffle<f32>(low, high, 0, 1, 4, 5), i32x4.splat(0x80000000));
}

/** Into [-180, 180). */
export function minAngles(degrees: v128): v128 {
  const full = f32x4.splat(360);
  const turn = remainder(degrees, full);
  const raised = v128.bitselect(f32x4.add(turn, full), turn, f32x4.lt(turn, f32x4.splat(-180)));
  return v128.bitselect(f32x4.sub(turn, full), raised, f32x4.ge(turn, f32x4.splat(180)));
}

export function minAngle(degrees: f32): f32 {
  return f32x4.extract_lane(minAngles(f32x4.splat(degrees)), 0);
}

function ofLowLanes(a: v128, b: v128): v128 {
  const dividend = f64x2.promote_low_f32x4(a);
  const divisor = f64x2.promote_low_f32x4(b);
  return f32x4.demote_f64x2_zero(
    f64x2.sub(dividend, f64x2.mul(f64x2.trunc(f64x2.div(dividend, divisor)), divisor)),
  );
}

function byLibrary(a: v128, b: v128): v128 {
  return f32x4(
    f32x4.extract_lane(a, 0) % f32x4.extract_lane(b, 0),
    f32x4.extract_lane(a, 1) % f32x4.extract_lane(b, 1),
    f32x4.extract_lane(a, 2) % f32x4.extract_lane(b, 2),
    f32x4.extract_lane(a, 3) % f32x4.extract_lane(b, 3),
  );
}
