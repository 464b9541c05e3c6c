import { blockStart, laneBytes } from './columns';
import { GENERAL_FAULT, Overrun, Track } from './generated';
import { overrun } from './host';
import { allocate, allocateZeroed, COLUMN_BYTES, image, markFault, run } from './memory';
import { clearChannel, finiteLanes, neutralOf, poseColumn } from './pose';

// Moves finished blocks out of the pose and into the clip's tables. A lane is a frame.

const FRAME_BYTES: usize = 12;

export let tracks: usize = 0;
/** The channels that some step of this run has written. All others are still neutral. */
let liveChannels: usize = 0;
let liveCount = 0;
let tableBytes: f64 = 0;

export function beginTracks(): void {
  liveChannels = allocate(image.channelCount << 2);
  liveCount = 0;
  tableBytes = 0;
  tracks = allocateZeroed(image.channelCount * offsetof<Track>());
}

function trackOf(channel: i32): Track {
  return changetype<Track>(tracks + channel * offsetof<Track>());
}

export function makeLive(channel: i32): void {
  const track = trackOf(channel);
  if (track.isLive) return;
  track.isLive = 1;
  track.x = track.y = track.z = neutralOf(channel);
  store<i32>(liveChannels + (liveCount++ << 2), channel);
}

/** Leaves the pose neutral for the next block, having written it out if `keep`. */
export function endBlock(keep: bool): void {
  for (let index = 0; index < liveCount; index++) {
    const channel = load<i32>(liveChannels + (index << 2));
    if (keep) writeChannel(channel);
    clearChannel(channel);
  }
}

function writeChannel(channel: i32): void {
  const track = trackOf(channel);
  const x = poseColumn(channel * 3);
  replaceNonFinite(x, neutralOf(channel));
  if (blockStart == 0) {
    track.x = load<f32>(x);
    track.y = load<f32>(x, COLUMN_BYTES);
    track.z = load<f32>(x, 2 * COLUMN_BYTES);
  }
  if (!track.values) {
    if (holds(x, track.x) && holds(x + COLUMN_BYTES, track.y) && holds(x + 2 * COLUMN_BYTES, track.z)) return;
    startTable(track);
  }
  interleave(<usize>track.values + <usize>blockStart * FRAME_BYTES, x);
}

/** Finite values can still add up to an infinity. */
function replaceNonFinite(x: usize, neutral: f32): void {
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
      v128.store(at, v128.bitselect(v128.load(at), f32x4.splat(neutral), finite));
    }
  }
}

/** -0 passes for a track's constant 0, so whether it reached the table would depend on where blocks end. */
function unsignZeros(at: usize): v128 {
  const values = f32x4.add(v128.load(at), f32x4.splat(0));
  v128.store(at, values);
  return values;
}

function holds(column: usize, value: f32): bool {
  let differs = i32x4.splat(0);
  for (let at = column, end = column + laneBytes; at < end; at += 16)
    differs = v128.or(differs, f32x4.ne(v128.load(at), f32x4.splat(value)));
  return !v128.any_true(differs);
}

/** A track gets a table only once it moves; the frames up to now held its first value. */
function startTable(track: Track): void {
  tableBytes += <f64>run.frameCount * <f64>FRAME_BYTES;
  if (tableBytes > min(run.byteLimit, <f64>i32.MAX_VALUE)) overrun(Overrun.Bytes, 0);
  // Blocks are written four frames at a time, so three more may spill over.
  const values = allocate(<usize>(run.frameCount + 3) * FRAME_BYTES);
  track.values = <i32>values;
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
