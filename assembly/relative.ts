import { blockStart, laneBytes, lanes } from './columns';
import { RigBone } from './generated';
import { allocateZeroed, COLUMN_BYTES, image, run } from './memory';
import { poseColumn, ROTATION, SCALE } from './pose';
import { dot, eulerNear, Matrix } from './rotation';
import { makeLive } from './tracks';

// `relative_to: entity` discards the rotation and scale that a bone inherits. This rewrites the bone's local
// values so that a plain hierarchy gives that result.

const SMALLEST_SCALE: f32 = 1e-6;

@unmanaged
class Relative {
  /** The bone's last folded angles, and the frame after the one that they are from. */
  angles: v128 = f32x4.splat(0);
  nextFrame: i32 = 0;
  isAsked: i32 = 0;
  inheritsScale: i32 = 0;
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

/** `entry` is a bone's slot, or `~slot` for a bone that still inherits scale. */
export function askRelative(entry: i32): void {
  const relative = relativeOf(entry < 0 ? ~entry : entry);
  relative.isAsked = 1;
  relative.inheritsScale = i32(entry < 0);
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
  if (scaled && !relativeOf(bone.slot).inheritsScale)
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
  makeLive(bone.slot * 3 + kind);
  const x = poseColumn((bone.slot * 3 + kind) * 3) + (lane << 2);
  store<f32>(x, f32x4.extract_lane(values, 0));
  store<f32>(x, f32x4.extract_lane(values, 1), COLUMN_BYTES);
  store<f32>(x, f32x4.extract_lane(values, 2), 2 * COLUMN_BYTES);
}
