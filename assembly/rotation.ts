import { atan2 } from './lane-ops';
import { minAngle } from './remainder';
import { cos, sin } from './trigonometry';

// One rotation at a time, so a lane is an axis. A matrix is three vectors, one for each column, and a rotation
// is Rz(z) * Ry(y) * Rx(x): the file's axes differ from those by a mirroring, which cancels out.

@unmanaged
export class Matrix {
  x: v128 = f32x4.splat(0);
  y: v128 = f32x4.splat(0);
  z: v128 = f32x4.splat(0);

  setRotation(degrees: v128): void {
    const sines = sin(degrees);
    const cosines = cos(degrees);
    const sx = f32x4.extract_lane(sines, 0);
    const sy = f32x4.extract_lane(sines, 1);
    const sz = f32x4.extract_lane(sines, 2);
    const cx = f32x4.extract_lane(cosines, 0);
    const cy = f32x4.extract_lane(cosines, 1);
    const cz = f32x4.extract_lane(cosines, 2);
    this.x = f32x4(cz * cy, sz * cy, -sy, 0);
    this.y = f32x4(cz * sy * sx - sz * cx, sz * sy * sx + cz * cx, cy * sx, 0);
    this.z = f32x4(cz * sy * cx + sz * sx, sz * sy * cx - cz * sx, cy * cx, 0);
  }

  setQuaternion(quaternion: v128): void {
    const x = f32x4.extract_lane(quaternion, 0);
    const y = f32x4.extract_lane(quaternion, 1);
    const z = f32x4.extract_lane(quaternion, 2);
    const w = f32x4.extract_lane(quaternion, 3);
    this.x = f32x4(1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w), 0);
    this.y = f32x4(2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w), 0);
    this.z = f32x4(2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y), 0);
  }

  times(vector: v128): v128 {
    const x = f32x4.mul(this.x, v128.shuffle<f32>(vector, vector, 0, 0, 0, 0));
    const y = f32x4.mul(this.y, v128.shuffle<f32>(vector, vector, 1, 1, 1, 1));
    return f32x4.add(f32x4.add(x, y), f32x4.mul(this.z, v128.shuffle<f32>(vector, vector, 2, 2, 2, 2)));
  }

  transposedTimes(vector: v128): v128 {
    return f32x4(dot(this.x, vector), dot(this.y, vector), dot(this.z, vector), 0);
  }

  /** Becomes `rotation * scale * this`. */
  prepend(rotation: Matrix, scale: v128): void {
    this.x = rotation.times(f32x4.mul(this.x, scale));
    this.y = rotation.times(f32x4.mul(this.y, scale));
    this.z = rotation.times(f32x4.mul(this.z, scale));
  }
}

const between = changetype<Matrix>(memory.data(48, 16));

/** The angles of the orientation at `t` along the shortest turn between two others. */
export function slerp(from: v128, to: v128, t: f32): v128 {
  if (t == 0) return from;
  const start = quaternionOf(from);
  let end = quaternionOf(to);
  if (dot4(start, end) < 0) end = f32x4.neg(end);
  const chord = f32x4.sub(end, start);
  const sum = f32x4.add(end, start);
  const arc: f32 = 2 * atan2(sqrt(dot4(chord, chord)), sqrt(dot4(sum, sum)));
  const weights = arc < 0.01 ? f32x4(1 - t, t, 0, 0) : sin(f32x4((1 - t) * arc, t * arc, 0, 0));
  const mixed = f32x4.add(
    f32x4.mul(start, f32x4.splat(f32x4.extract_lane(weights, 0))),
    f32x4.mul(end, f32x4.splat(f32x4.extract_lane(weights, 1))),
  );
  between.setQuaternion(f32x4.div(mixed, f32x4.splat(sqrt(dot4(mixed, mixed)))));
  return eulerNear(between, f32x4.add(from, f32x4.mul(f32x4.splat(t), f32x4.sub(to, from))));
}

function quaternionOf(degrees: v128): v128 {
  const half = f32x4.mul(degrees, f32x4.splat(0.5));
  const sines = sin(half);
  const cosines = cos(half);
  const sx = f32x4.extract_lane(sines, 0);
  const sy = f32x4.extract_lane(sines, 1);
  const sz = f32x4.extract_lane(sines, 2);
  const cx = f32x4.extract_lane(cosines, 0);
  const cy = f32x4.extract_lane(cosines, 1);
  const cz = f32x4.extract_lane(cosines, 2);
  return f32x4(
    sx * cy * cz - cx * sy * sz,
    cx * sy * cz + sx * cy * sz,
    cx * cy * sz - sx * sy * cz,
    cx * cy * cz + sx * sy * sz,
  );
}

/** Of all the angles that give this rotation, those nearest to `near`, so that a track has no jumps. */
export function eulerNear(m: Matrix, near: v128): v128 {
  const xx = f32x4.extract_lane(m.x, 0);
  const xy = f32x4.extract_lane(m.x, 1);
  const level = sqrt(xx * xx + xy * xy);
  // At a pitch of 90 degrees x and z turn about one axis, so z may as well stay.
  const z = level < 1e-5 ? f32x4.extract_lane(near, 2) : atan2(xy, xx);
  const across = f32x4(
    -f32x4.extract_lane(sin(f32x4.splat(z)), 0),
    f32x4.extract_lane(cos(f32x4.splat(z)), 0),
    0,
    0,
  );
  const x = atan2(-dot(m.z, across), dot(m.y, across));
  const y = atan2(-f32x4.extract_lane(m.x, 2), level);
  const first = towards(near, x, y, z);
  const second = towards(near, x + 180, 180 - y, z + 180);
  const firstWay = f32x4.sub(first, near);
  const secondWay = f32x4.sub(second, near);
  return dot(firstWay, firstWay) <= dot(secondWay, secondWay) ? first : second;
}

function towards(near: v128, x: f32, y: f32, z: f32): v128 {
  return f32x4(
    unwrap(x, f32x4.extract_lane(near, 0)),
    unwrap(y, f32x4.extract_lane(near, 1)),
    unwrap(z, f32x4.extract_lane(near, 2)),
    0,
  );
}

/** Adds only whole turns, so that equal rotations keep equal angles. */
function unwrap(angle: f32, near: f32): f32 {
  return minAngle(angle) + 360 * nearest((near - minAngle(angle)) / 360);
}

export function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return f32x4.extract_lane(product, 0) + f32x4.extract_lane(product, 1) + f32x4.extract_lane(product, 2);
}

function dot4(a: v128, b: v128): f32 {
  return dot(a, b) + f32x4.extract_lane(a, 3) * f32x4.extract_lane(b, 3);
}
