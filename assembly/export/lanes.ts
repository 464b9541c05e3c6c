import { Wave, withinReach } from '../trigonometry';

/** Tables and keys lie in rows of x, y, z and perhaps w. These are four rows, turned so that a lane is a row. */
export class Lanes {
  static x: v128 = f32x4.splat(0);
  static y: v128 = f32x4.splat(0);
  static z: v128 = f32x4.splat(0);
  static w: v128 = f32x4.splat(0);

  /** With a stride of 0, every lane has the one row. */
  @inline static load(row: usize, stride: i32): void {
    Lanes.transpose(
      v128.load(row),
      v128.load(row + stride),
      v128.load(row + 2 * stride),
      v128.load(row + 3 * stride),
    );
  }

  /** Into four rows of 16 bytes. It uses the lanes up. */
  @inline static store(row: usize): void {
    Lanes.transpose(Lanes.x, Lanes.y, Lanes.z, Lanes.w);
    v128.store(row, Lanes.x);
    v128.store(row, Lanes.y, 16);
    v128.store(row, Lanes.z, 32);
    v128.store(row, Lanes.w, 48);
  }

  /** From a table's degrees, which add to `rest`, to a quaternion of the scene: `Rz(z) * Ry(-y) * Rx(-x)`. */
  @inline static toQuaternions(rest: v128): void {
    const x = Lanes.halfAngle(Lanes.x, f32x4.splat(f32x4.extract_lane(rest, 0)));
    const y = Lanes.halfAngle(Lanes.y, f32x4.splat(f32x4.extract_lane(rest, 1)));
    const z = Lanes.halfAngle(Lanes.z, f32x4.splat(f32x4.extract_lane(rest, 2)));
    const sinX = Wave.sin(f32x4.neg(x));
    const cosX = Wave.cos(x);
    const sinY = Wave.sin(f32x4.neg(y));
    const cosY = Wave.cos(y);
    const sinZ = Wave.sin(z);
    const cosZ = Wave.cos(z);
    const sinCos = f32x4.mul(sinX, cosY);
    const cosSin = f32x4.mul(cosX, sinY);
    const cosCos = f32x4.mul(cosX, cosY);
    const sinSin = f32x4.mul(sinX, sinY);
    Lanes.x = f32x4.sub(f32x4.mul(sinCos, cosZ), f32x4.mul(cosSin, sinZ));
    Lanes.y = f32x4.add(f32x4.mul(cosSin, cosZ), f32x4.mul(sinCos, sinZ));
    Lanes.z = f32x4.sub(f32x4.mul(cosCos, sinZ), f32x4.mul(sinSin, cosZ));
    Lanes.w = f32x4.add(f32x4.mul(cosCos, cosZ), f32x4.mul(sinSin, sinZ));
  }

  /** Whole turns come off exactly before the rest is added, so a long spin loses no precision. */
  @inline private static halfAngle(degrees: v128, rest: v128): v128 {
    const angle = withinReach(degrees);
    const turns = f32x4.nearest(f32x4.mul(angle, f32x4.splat(1.0 / 360.0)));
    return f32x4.mul(f32x4.add(f32x4.sub(angle, f32x4.mul(turns, f32x4.splat(360))), rest), f32x4.splat(0.5));
  }

  @inline private static transpose(a: v128, b: v128, c: v128, d: v128): void {
    const lowOfAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const lowOfCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const highOfAB = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const highOfCD = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    Lanes.x = v128.shuffle<f64>(lowOfAB, lowOfCD, 0, 2);
    Lanes.y = v128.shuffle<f64>(lowOfAB, lowOfCD, 1, 3);
    Lanes.z = v128.shuffle<f64>(highOfAB, highOfCD, 0, 2);
    Lanes.w = v128.shuffle<f64>(highOfAB, highOfCD, 1, 3);
  }
}

export function sumOfLanes(values: v128): f32 {
  const pairs = f32x4.add(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function squaredLength(x: v128, y: v128, z: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)), f32x4.mul(z, z));
}

/** All bits set in the first `count` lanes. */
export function firstLanes(count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
}

export function restAngles(x: f64, y: f64, z: f64): v128 {
  return f32x4(withinHalfTurn(x), withinHalfTurn(y), withinHalfTurn(z), 0);
}

function withinHalfTurn(degrees: f64): f32 {
  return <f32>(degrees - 360 * nearest(degrees / 360));
}
