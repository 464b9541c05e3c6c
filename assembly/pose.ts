import { fill, laneBytes } from './columns';
import { allocate, COLUMN_BYTES, image, markFault, run } from './memory';
import { minAngle } from './remainder';

// The pose of one block. Each bone has three channels and each channel three columns, for x, y and z. They
// hold what the animations have added to the rest pose, and are neutral between blocks. A lane is a frame.

export const ROTATION = 1;
export const SCALE = 2;
export const CHANNEL_BYTES: usize = 3 * COLUMN_BYTES;

let pose: usize = 0;
let savedPoses: usize = 0;
let savedCount: usize = 0;

export function beginPose(): void {
  pose = allocate(<usize>image.channelCount * CHANNEL_BYTES);
  savedPoses = allocate(<usize>image.savedPoseCount * bonesBytes());
  savedCount = 0;
  for (let channel = 0; channel < image.channelCount; channel++) clearChannel(channel);
}

export function poseColumn(column: i32): usize {
  return pose + <usize>column * COLUMN_BYTES;
}

export function neutralOf(channel: i32): f32 {
  return isScale(channel) ? 1 : 0;
}

function isScale(channel: i32): bool {
  return channel % 3 == SCALE && channel < image.boneCount * 3;
}

export function clearChannel(channel: i32): void {
  const neutral = f32x4.splat(neutralOf(channel));
  for (let axis = 0; axis < 3; axis++) fill(poseColumn(channel * 3 + axis), neutral);
}

export function resetBone(bone: i32): void {
  for (let kind = 0; kind < 3; kind++) clearChannel(bone * 3 + kind);
}

export function readThis(target: usize, column: i32): void {
  const rest = v128.load32_splat(run.restValues + (column << 2));
  const source = poseColumn(column);
  for (let at: usize = 0, end = laneBytes; at < end; at += 16)
    v128.store(target + at, f32x4.add(rest, v128.load(source + at)));
}

export function finiteLanes(values: v128): v128 {
  return f32x4.lt(f32x4.abs(values), f32x4.splat(Infinity));
}

/** A value that is not finite counts as neutral, and marks the fault. */
export function blend(column: i32, values: usize, weights: usize, fault: i32): void {
  const target = poseColumn(column);
  const end = laneBytes;
  let allFinite = i32x4.splat(-1);
  if (isScale(column / 3)) {
    const one = f32x4.splat(1);
    for (let at: usize = 0; at < end; at += 16) {
      const finite = finiteLanes(v128.load(values + at));
      const value = v128.bitselect(v128.load(values + at), one, finite);
      const weight = v128.load(weights + at);
      const partial = f32x4.add(one, f32x4.mul(weight, f32x4.sub(value, one)));
      const factor = v128.bitselect(value, partial, f32x4.eq(weight, one));
      v128.store(target + at, f32x4.mul(v128.load(target + at), factor));
      allFinite = v128.and(allFinite, finite);
    }
  } else {
    for (let at: usize = 0; at < end; at += 16) {
      const value = v128.load(values + at);
      const finite = finiteLanes(value);
      v128.store(
        target + at,
        f32x4.add(v128.load(target + at), f32x4.mul(v128.load(weights + at), v128.and(value, finite))),
      );
      allFinite = v128.and(allFinite, finite);
    }
  }
  if (!i32x4.all_true(allFinite)) markFault(fault);
}

function bonesBytes(): usize {
  return <usize>image.boneCount * 3 * CHANNEL_BYTES;
}

function savedPose(index: usize): usize {
  return savedPoses + index * bonesBytes();
}

export function savePose(): void {
  memory.copy(savedPose(savedCount++), pose, bonesBytes());
}

export function swapPose(): void {
  const saved = savedPose(savedCount - 1);
  for (let column = 0; column < image.boneCount * 9; column++) {
    for (let at = <usize>column * COLUMN_BYTES, end = at + laneBytes; at < end; at += 16) {
      const value = v128.load(pose + at);
      v128.store(pose + at, v128.load(saved + at));
      v128.store(saved + at, value);
    }
  }
}

/** Moves from the saved pose to the present one by `weights`, turning each axis the short way round. */
export function mergePoses(weights: usize): void {
  const saved = savedPose(--savedCount);
  for (let column = 0; column < image.boneCount * 9; column++) {
    const turns = (column / 3) % 3 == ROTATION;
    for (let lane: usize = 0; lane < laneBytes; lane += 4) {
      const at = <usize>column * COLUMN_BYTES + lane;
      const from = load<f32>(saved + at);
      const difference = load<f32>(pose + at) - from;
      if (difference != 0)
        store<f32>(pose + at, from + load<f32>(weights + lane) * (turns ? minAngle(difference) : difference));
    }
  }
}
