import { copy, fill, laneBytes } from './columns';
import { GENERAL_FAULT } from './generated';
import { allocate, allocateZeroed, COLUMN_BYTES, image, markFault } from './memory';
import { minAngle } from './remainder';
import { restValue } from './rig';

// The pose of one block. Each bone has three channels and each channel three columns, for x, y and z. They
// hold what the animations have added to the rest pose, and are neutral between blocks.

export const ROTATION = 1;
export const SCALE = 2;
export const CHANNEL_BYTES: usize = 3 * COLUMN_BYTES;

let pose: usize = 0;
let savedPoses: usize = 0;
let savedCount: usize = 0;
/** The channels that steps have written: a list, and a byte for each channel. All others are neutral. */
let written: usize = 0;
let writtenMarks: usize = 0;
export let writtenCount = 0;

export function beginPose(): void {
  pose = allocate(<usize>image.channelCount * CHANNEL_BYTES);
  savedPoses = allocate(<usize>image.savedPoseCount * bonesBytes());
  written = allocate(image.channelCount << 2);
  writtenMarks = allocateZeroed(image.channelCount);
  savedCount = writtenCount = 0;
  for (let channel = 0; channel < image.channelCount; channel++) clearChannel(channel);
}

export function poseColumn(column: i32): usize {
  return pose + <usize>column * COLUMN_BYTES;
}

export function markWritten(channel: i32): void {
  if (isWritten(channel)) return;
  store<bool>(writtenMarks + channel, true);
  store<i32>(written + (writtenCount++ << 2), channel);
}

export function isWritten(channel: i32): bool {
  return load<bool>(writtenMarks + channel);
}

export function writtenChannel(index: i32): i32 {
  return load<i32>(written + (index << 2));
}

/** Leaves the pose neutral for the next block. */
export function clearPose(): void {
  while (writtenCount > 0) {
    const channel = writtenChannel(--writtenCount);
    store<bool>(writtenMarks + channel, false);
    clearChannel(channel);
  }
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
  const rest = f32x4.splat(restValue(column));
  const source = poseColumn(column);
  for (let at: usize = 0, end = laneBytes; at < end; at += 16)
    v128.store(target + at, f32x4.add(rest, v128.load(source + at)));
}

function finiteLanes(values: v128): v128 {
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

/** Finite values can still add up to an infinity. */
export function replaceNonFinite(channel: i32): void {
  const x = poseColumn(channel * 3);
  let zeroIfFinite = f32x4.splat(0);
  for (let at = x, end = x + laneBytes; at < end; at += 16) {
    const sum = f32x4.add(
      f32x4.add(unsignZeros(at), unsignZeros(at + COLUMN_BYTES)),
      unsignZeros(at + 2 * COLUMN_BYTES),
    );
    zeroIfFinite = v128.or(zeroIfFinite, f32x4.sub(sum, sum));
  }
  if (!v128.any_true(zeroIfFinite)) return;
  for (let column = x; column < x + 3 * COLUMN_BYTES; column += COLUMN_BYTES) {
    for (let at = column; at < column + laneBytes; at += 16) {
      const finite = finiteLanes(v128.load(at));
      if (!i32x4.all_true(finite)) markFault(GENERAL_FAULT);
      v128.store(at, v128.bitselect(v128.load(at), f32x4.splat(neutralOf(channel)), finite));
    }
  }
}

/** -0 passes for a track's constant 0, so whether it reached the table would depend on where blocks end. */
function unsignZeros(at: usize): v128 {
  const values = f32x4.add(v128.load(at), f32x4.splat(0));
  v128.store(at, values);
  return values;
}

function bonesBytes(): usize {
  return <usize>image.boneCount * 3 * CHANNEL_BYTES;
}

function savedPose(index: usize): usize {
  return savedPoses + index * bonesBytes();
}

export function savePose(): void {
  const saved = savedPose(savedCount++);
  for (let at: usize = 0; at < bonesBytes(); at += COLUMN_BYTES) copy(saved + at, pose + at);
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
