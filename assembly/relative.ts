import { blockStart, laneBytes, lanes } from './columns';
import { RigBone } from './generated';
import { atan2 } from './lane-ops';
import { allocateZeroed, COLUMN_BYTES, image, run } from './memory';
import { poseColumn, ROTATION, SCALE } from './pose';
import { minAngle } from './remainder';
import { makeLive } from './tracks';
import { cos, sin } from './trigonometry';

// `relative_to: entity` discards the rotation and scale that a bone inherits. This rewrites the bone's local
// values so that a plain hierarchy gives that result. A matrix is three vectors, one for each column, and
// a rotation is Rz(z) * Ry(y) * Rx(x): the file's axes differ from those by a mirroring, which cancels out.

const SMALLEST_SCALE: f32 = 1e-6;

@unmanaged
class Relative {
  /** The bone's last folded angles, and the frame after the one that they are from. */
  angles: v128 = f32x4.splat(0);
  nextFrame: i32 = 0;
  isAsked: i32 = 0;
}

@unmanaged
class Matrix {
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

const local = changetype<Matrix>(memory.data(48, 16));
const inheritedTurn = changetype<Matrix>(memory.data(48, 16));
const inherited = changetype<Matrix>(memory.data(48, 16));
let relatives: usize = 0;
let anyAsked = false;

export function beginRelative(): void {
  relatives = allocateZeroed(image.boneCount << 5);
  anyAsked = false;
}

function relativeOf(slot: i32): Relative {
  return changetype<Relative>(relatives + (slot << 5));
}

function rigBone(index: i32): RigBone {
  return changetype<RigBone>(run.rig + index * offsetof<RigBone>());
}

export function askRelative(slot: i32): void {
  relativeOf(slot).isAsked = 1;
  anyAsked = true;
}

/** Parents come first in the rig, so each bone sees its ancestors already folded. */
export function foldRelative(): void {
  if (!anyAsked) return;
  for (let index = 0; index < run.rigSize; index++) {
    const bone = rigBone(index);
    if (bone.slot < 0 || !relativeOf(bone.slot).isAsked) continue;
    for (let lane = 0; <usize>(lane << 2) < laneBytes; lane++) foldFrame(bone, lane);
  }
  for (let slot = 0; slot < image.boneCount; slot++) relativeOf(slot).isAsked = 0;
  anyAsked = false;
}

function foldFrame(bone: RigBone, lane: i32): void {
  if (lane >= lanes) {
    write(bone, ROTATION, lane, read(bone, ROTATION, lanes - 1));
    write(bone, SCALE, lane, read(bone, SCALE, lanes - 1));
    return;
  }
  const one = f32x4.splat(1);
  let turned = false;
  let scaled = false;
  for (let index = bone.parent; index >= 0; index = rigBone(index).parent) {
    const angles = anglesOf(rigBone(index), lane);
    const scale = read(rigBone(index), SCALE, lane);
    const turns = v128.any_true(f32x4.ne(angles, f32x4.splat(0)));
    const scales = v128.any_true(f32x4.ne(scale, one));
    if (!turns && !scales) continue;
    if (!turned && !scaled) {
      inheritedTurn.setRotation(f32x4.splat(0));
      inherited.setRotation(f32x4.splat(0));
    }
    turned = turned || turns;
    scaled = scaled || scales;
    local.setRotation(angles);
    inheritedTurn.prepend(local, one);
    inherited.prepend(local, scale);
  }
  if (!turned && !scaled) return;

  const wanted = anglesOf(bone, lane);
  local.setRotation(wanted);
  local.x = inheritedTurn.transposedTimes(local.x);
  local.y = inheritedTurn.transposedTimes(local.y);
  local.z = inheritedTurn.transposedTimes(local.z);
  if (turned) {
    const memo = relativeOf(bone.slot);
    const frame = blockStart + lane;
    memo.angles = eulerNear(local, frame > 0 && memo.nextFrame == frame ? memo.angles : wanted);
    memo.nextFrame = frame + 1;
    write(bone, ROTATION, lane, f32x4.sub(memo.angles, restOf(bone)));
  }
  // Exact for a uniform scale. Otherwise each axis gets its length back, and any shear stays.
  if (scaled)
    write(
      bone,
      SCALE,
      lane,
      f32x4.div(read(bone, SCALE, lane), f32x4(stretch(local.x), stretch(local.y), stretch(local.z), 1)),
    );
}

function stretch(axis: v128): f32 {
  const stretched = inherited.times(axis);
  const length = sqrt(dot(stretched, stretched));
  return length < SMALLEST_SCALE ? 1 : copysign(length, dot(stretched, inheritedTurn.times(axis)));
}

/** Of all the angles that give this rotation, those nearest to `near`, so that a track has no jumps. */
function eulerNear(m: Matrix, near: v128): v128 {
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

function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return f32x4.extract_lane(product, 0) + f32x4.extract_lane(product, 1) + f32x4.extract_lane(product, 2);
}

function restOf(bone: RigBone): v128 {
  return f32x4(bone.restX, bone.restY, bone.restZ, 0);
}

function anglesOf(bone: RigBone, lane: i32): v128 {
  return f32x4.add(restOf(bone), read(bone, ROTATION, lane));
}

function read(bone: RigBone, kind: i32, lane: i32): v128 {
  const neutral: f32 = kind == SCALE ? 1 : 0;
  if (bone.slot < 0) return f32x4.splat(neutral);
  const x = poseColumn((bone.slot * 3 + kind) * 3) + (lane << 2);
  return f32x4(load<f32>(x), load<f32>(x, COLUMN_BYTES), load<f32>(x, 2 * COLUMN_BYTES), neutral);
}

function write(bone: RigBone, kind: i32, lane: i32, values: v128): void {
  makeLive(bone.slot * 3 + kind);
  const x = poseColumn((bone.slot * 3 + kind) * 3) + (lane << 2);
  store<f32>(x, f32x4.extract_lane(values, 0));
  store<f32>(x, f32x4.extract_lane(values, 1), COLUMN_BYTES);
  store<f32>(x, f32x4.extract_lane(values, 2), 2 * COLUMN_BYTES);
}
