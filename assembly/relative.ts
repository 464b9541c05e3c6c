import { entityIn, frameIn, laneBytes, lanes } from './columns';
import { RelativeBone, RigBone } from './generated';
import { allocateZeroed, COLUMN_BYTES, image, isNull } from './memory';
import { markWritten, poseColumn, ROTATION, SCALE } from './pose';
import { relativeStatus, rigBone, rigSize } from './rig';
import { dot, eulerNear, Matrix } from './rotation';

// `relative_to: entity` discards the rotation and scale that a bone inherits. This rewrites the bone's local
// values so that a plain hierarchy gives that result.

const SMALLEST_SCALE: f32 = 1e-6;

const local = changetype<Matrix>(memory.data(48, 16));
const inheritedTurn = changetype<Matrix>(memory.data(48, 16));
const inherited = changetype<Matrix>(memory.data(48, 16));
/** By bone number, the `RelativeBone` that a step of this block has asked for, if any. */
let asked: usize = 0;
let anyAsked = false;

export function beginRelative(): void {
  asked = allocateZeroed(image.boneCount << 2);
  anyAsked = false;
}

function askedOf(slot: i32): RelativeBone {
  return load<RelativeBone>(asked + (slot << 2));
}

export function askRelative(bone: RelativeBone): void {
  store<RelativeBone>(asked + (bone.slot << 2), bone);
  anyAsked = true;
}

export function forgetRelative(): void {
  if (anyAsked) for (let slot = 0; slot < image.boneCount; slot++) store<usize>(asked + (slot << 2), 0);
  anyAsked = false;
}

/** Parents come first in the rig, so each bone sees its ancestors already folded. */
export function foldRelative(): void {
  if (!anyAsked) return;
  for (let index = 0; index < rigSize; index++) {
    const bone = rigBone(index);
    if (bone.slot < 0 || isNull(askedOf(bone.slot))) continue;
    for (let lane = 0; <usize>(lane << 2) < laneBytes; lane++) foldLane(bone, lane);
  }
  forgetRelative();
}

function foldLane(bone: RigBone, lane: i32): void {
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
    const last = relativeStatus(entityIn(lane), askedOf(bone.slot));
    const frame = frameIn(lane);
    // A live entity may be posed twice on one frame.
    const isRecent = last.frames > 0 && last.frames >= frame;
    const angles = eulerNear(local, isRecent ? f32x4(last.x, last.y, last.z, 0) : wanted);
    v128.store(changetype<usize>(last), i32x4.replace_lane(angles, 3, frame + 1));
    write(bone, ROTATION, lane, f32x4.sub(angles, restOf(bone)));
  }
  // Exact for a uniform scale. Otherwise each axis gets its length back, and any shear stays.
  if (scaled && !askedOf(bone.slot).inheritsScale)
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
  markWritten(bone.slot * 3 + kind);
  const x = poseColumn((bone.slot * 3 + kind) * 3) + (lane << 2);
  store<f32>(x, f32x4.extract_lane(values, 0));
  store<f32>(x, f32x4.extract_lane(values, 1), COLUMN_BYTES);
  store<f32>(x, f32x4.extract_lane(values, 2), 2 * COLUMN_BYTES);
}
