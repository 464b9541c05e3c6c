import { laneBytes } from '../columns';
import { Overrun, Track } from '../generated';
import { overrun } from '../host';
import { allocate, allocateZeroed, COLUMN_BYTES, image } from '../memory';
import { clearChannel, neutralOf, poseColumn, replaceNonFinite, writtenChannel, writtenCount } from '../pose';
import { run } from './run';

// Moves finished blocks out of the pose and into the clip's tables. A lane is a frame.

const FRAME_BYTES: usize = 12;

export let tracks: usize = 0;
let tableBytes: f64 = 0;

export function beginTracks(): void {
  tableBytes = 0;
  tracks = allocateZeroed(image.channelCount * offsetof<Track>());
  for (let channel = 0; channel < image.channelCount; channel++) {
    const track = trackOf(channel);
    track.x = track.y = track.z = neutralOf(channel);
  }
}

function trackOf(channel: i32): Track {
  return changetype<Track>(tracks + channel * offsetof<Track>());
}

/**
 * Writes out the block that starts at this frame of the clip, and leaves the pose neutral. A channel stays marked as
 * written to the end of the run, since its table has to go on.
 */
export function writeBlock(blockStart: i32): void {
  for (let index = 0; index < writtenCount; index++) {
    writeChannel(writtenChannel(index), blockStart);
    clearChannel(writtenChannel(index));
  }
}

function writeChannel(channel: i32, blockStart: i32): void {
  const track = trackOf(channel);
  const x = poseColumn(channel * 3);
  replaceNonFinite(channel);
  if (blockStart == 0) {
    track.x = load<f32>(x);
    track.y = load<f32>(x, COLUMN_BYTES);
    track.z = load<f32>(x, 2 * COLUMN_BYTES);
  }
  if (!track.values) {
    if (holds(x, track.x) && holds(x + COLUMN_BYTES, track.y) && holds(x + 2 * COLUMN_BYTES, track.z)) return;
    startTable(track, blockStart);
  }
  interleave(track.values + <usize>blockStart * FRAME_BYTES, x);
}

function holds(column: usize, value: f32): bool {
  let differs = i32x4.splat(0);
  for (let at = column, end = column + laneBytes; at < end; at += 16)
    differs = v128.or(differs, f32x4.ne(v128.load(at), f32x4.splat(value)));
  return !v128.any_true(differs);
}

/** A track gets a table only once it moves; the frames up to now held its first value. */
function startTable(track: Track, blockStart: i32): void {
  tableBytes += <f64>run.frameCount * <f64>FRAME_BYTES;
  if (tableBytes > min(run.byteLimit, <f64>i32.MAX_VALUE)) overrun(Overrun.Bytes, 0);
  // Blocks are written four frames at a time, so three more may spill over.
  const values = allocate(<usize>(run.frameCount + 3) * FRAME_BYTES);
  track.values = values;
  const first = f32x4(track.x, track.y, track.z, 0);
  for (let at = values, end = values + <usize>blockStart * FRAME_BYTES; at < end; at += FRAME_BYTES)
    v128.store(at, first);
}

function interleave(target: usize, columns: usize): void {
  for (let at = columns, end = columns + laneBytes; at < end; at += 16, target += 4 * FRAME_BYTES) {
    const x = v128.load(at);
    const y = v128.load(at, COLUMN_BYTES);
    const z = v128.load(at, 2 * COLUMN_BYTES);
    const evenXy = v128.shuffle<f32>(x, y, 0, 2, 4, 6);
    const oddYz = v128.shuffle<f32>(y, z, 1, 3, 5, 7);
    const evenZOddX = v128.shuffle<f32>(z, x, 0, 2, 5, 7);
    v128.store(target, v128.shuffle<f32>(evenXy, evenZOddX, 0, 2, 4, 6));
    v128.store(target, v128.shuffle<f32>(oddYz, evenXy, 0, 2, 5, 7), 16);
    v128.store(target, v128.shuffle<f32>(evenZOddX, oddYz, 1, 3, 5, 7), 32);
  }
}
