import { jumpOf } from './jumps';
import { firstLanes } from './lanes';
import { allocate, create, floatAt, floatsAt, setFloat } from './memory';
import { Table } from './table';

export const KEY_ROW_BYTES = 16;
const UNITS_PER_METRE: f32 = 16;

/** When a clip's keys fall. See src/export/keys/frame-times.ts. */
@unmanaged
export class Timing {
  times: usize;
  frames: i32;
  duration: f64;
  instant: f64;
}

export function timingAt(times: usize, frames: i32, duration: f64, instant: f64): Timing {
  const timing = create<Timing>();
  timing.times = times;
  timing.frames = frames;
  timing.duration = duration;
  timing.instant = instant;
  return timing;
}

/** A curve in the making. Its rows are quaternions, or vectors whose w is 0. */
@unmanaged
export class Keys {
  count: i32;
  /** The timing's own, for as long as the keys are just the frames. */
  times: usize;
  rows: usize;
  isSpherical: bool;

  @inline row(key: i32): v128 {
    return v128.load(this.rows + key * KEY_ROW_BYTES);
  }

  @inline setRow(key: i32, row: v128): void {
    v128.store(this.rows + key * KEY_ROW_BYTES, row);
  }

  @inline time(key: i32): f32 {
    return floatAt(this.times, key);
  }

  @inline push(time: f32, row: v128): void {
    setFloat(this.times, this.count, time);
    this.setRow(this.count++, row);
  }
}

export function emptyKeys(capacity: i32, isSpherical: bool): Keys {
  const keys = create<Keys>();
  keys.times = allocate(capacity << 2);
  keys.rows = allocate(capacity * KEY_ROW_BYTES);
  keys.isSpherical = isSpherical;
  return keys;
}

/** Keys that pass through every frame's value, with two more for each jump, so that it does not slide. */
export function keysOf(table: Table, timing: Timing): Keys {
  const frames = min(table.frames, timing.frames);
  const keys = emptyKeys(frames + 2 * table.jumpCount, false);
  const drifts = allocate(16);
  let next = 0;
  for (let frame = 0; frame < frames; frame++) {
    const row = rowOf(table, frame);
    if (next < table.jumpCount && jumpOf(table, next).step < frame * 3) {
      const previous = rowOf(table, frame - 1);
      v128.store(drifts, f32x4.sub(row, previous));
      for (; next < table.jumpCount && jumpOf(table, next).step < frame * 3; next++)
        setFloat(drifts, jumpOf(table, next).step % 3, jumpOf(table, next).drift);
      const time = (timing.duration * frame) / (frames - 1);
      const share = (timing.instant * (frames - 1)) / timing.duration;
      keys.push(<f32>(time - 2 * timing.instant), drifted(previous, v128.load(drifts), 1 - 2 * share));
      keys.push(<f32>(time - timing.instant), drifted(row, v128.load(drifts), -share));
    }
    keys.push(floatAt(timing.times, frame), row);
  }
  if (keys.count == timing.frames && next == 0) keys.times = timing.times;
  return keys;
}

function rowOf(table: Table, frame: i32): v128 {
  return v128.and(floatsAt(table.rows, frame * 3), firstLanes(3));
}

function drifted(row: v128, drift: v128, share: f64): v128 {
  return f32x4.add(row, f32x4.mul(drift, f32x4.splat(<f32>share)));
}

/** Drops the keys inside a stretch that does not move, which loses nothing. */
export function withoutRepeats(keys: Keys): Keys {
  const last = keys.count - 1;
  const kept = emptyKeys(keys.count, keys.isSpherical);
  for (let key = 0; key <= last; key++) {
    if (key == 0 || key == last || !areEqual(keys, key - 1, key) || !areEqual(keys, key, key + 1))
      kept.push(keys.time(key), keys.row(key));
  }
  if (kept.count == 2 && areEqual(kept, 0, 1)) kept.count = 1;
  return kept.count == keys.count ? keys : kept;
}

function areEqual(keys: Keys, a: i32, b: i32): bool {
  return i32x4.all_true(f32x4.eq(keys.row(a), keys.row(b)));
}

/** From a table's offsets to places in the parent: metres, with x mirrored, from the rest place on. */
export function toTranslations(keys: Keys, restX: f32, restY: f32, restZ: f32): void {
  const rest = f32x4(restX, restY, restZ, 0);
  const toScene = f32x4(-1 / UNITS_PER_METRE, 1 / UNITS_PER_METRE, 1 / UNITS_PER_METRE, 0);
  for (let key = 0; key < keys.count; key++)
    keys.setRow(key, f32x4.add(rest, f32x4.mul(keys.row(key), toScene)));
}

/** Puts `least` in place of each factor that is nearer to 0. */
export function keepFromZero(keys: Keys, least: f32): void {
  const bound = f32x4.splat(least);
  for (let key = 0; key < keys.count; key++) {
    const row = keys.row(key);
    keys.setRow(key, v128.bitselect(bound, row, f32x4.lt(f32x4.abs(row), bound)));
  }
}

export function countOf(keys: Keys): i32 {
  return keys.count;
}

export function timesOf(keys: Keys): usize {
  return keys.times;
}

/** The values with no gaps between them: three numbers for each key, or four for quaternions. */
export function packedValuesOf(keys: Keys): usize {
  if (keys.isSpherical) return keys.rows;
  const values = allocate(keys.count * 12);
  for (let key = 0; key < keys.count; key++) v128.store(values + key * 12, keys.row(key));
  return values;
}
