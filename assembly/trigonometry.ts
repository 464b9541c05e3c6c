import { remainder } from './remainder';

// Sine and cosine of four angles in degrees. Whole half turns come off exactly, so that a wave is as
// precise, and as periodic, after ten minutes as at the start.

/** Up to here a multiple of 180 is exact in f32. */
const LARGEST_ANGLE: f32 = 1e7;

export function sin(degrees: v128): v128 {
  return Wave.sin(withinReach(degrees));
}

export function cos(degrees: v128): v128 {
  return Wave.cos(withinReach(degrees));
}

export function outOfReach(angle: v128): v128 {
  return f32x4.gt(f32x4.abs(angle), f32x4.splat(LARGEST_ANGLE));
}

export function withinReach(angle: v128): v128 {
  const tooLarge = outOfReach(angle);
  return v128.any_true(tooLarge)
    ? v128.bitselect(remainder(angle, f32x4.splat(360)), angle, tooLarge)
    : angle;
}

/** Adding 1.5 * 2^23 rounds to a whole number, and leaves it in the lowest bits. */
const ROUNDER: f32 = 12582912;

/** For angles that are `withinReach`. */
export class Wave {
  @inline static sin(angle: v128): v128 {
    const rounded = f32x4.add(f32x4.mul(angle, f32x4.splat(1.0 / 180.0)), f32x4.splat(ROUNDER));
    return Wave.near(f32x4.sub(angle, Wave.degreesOf(rounded)), rounded);
  }

  @inline static cos(angle: v128): v128 {
    const rounded = f32x4.add(f32x4.floor(f32x4.mul(angle, f32x4.splat(1.0 / 180.0))), f32x4.splat(ROUNDER));
    return Wave.near(f32x4.sub(f32x4.splat(90), f32x4.sub(angle, Wave.degreesOf(rounded))), rounded);
  }

  @inline private static degreesOf(roundedHalfTurns: v128): v128 {
    return f32x4.mul(f32x4.sub(roundedHalfTurns, f32x4.splat(ROUNDER)), f32x4.splat(180));
  }

  /** The sine of an angle within 90 degrees of 0, negated for an odd number of half turns. */
  @inline private static near(degrees: v128, roundedHalfTurns: v128): v128 {
    const x = f32x4.mul(degrees, f32x4.splat(1.0 / 90.0));
    const square = f32x4.mul(x, x);
    // The minimax polynomial of sin(x * pi / 2), as x + x * (1 - x^2) * p(x^2), which makes sin(90) exactly 1.
    const high = f32x4.add(f32x4.mul(square, f32x4.splat(-0.00015082)), f32x4.splat(0.004521408));
    const low = f32x4.add(f32x4.mul(square, f32x4.splat(-0.075167073)), f32x4.splat(0.57079629));
    const p = f32x4.add(f32x4.mul(f32x4.mul(square, square), high), low);
    const bend = f32x4.mul(f32x4.mul(x, f32x4.sub(f32x4.splat(1), square)), p);
    // Adding 0 turns the -0 of sin(180) into 0.
    return f32x4.add(v128.xor(f32x4.add(x, bend), i32x4.shl(roundedHalfTurns, 31)), f32x4.splat(0));
  }
}
