import { copy, laneBytes } from './columns';
import { easeKey } from './easing';
import { CurveKind, KEY_HEADER_WORDS, KEY_WORDS } from './generated';
import { allocate, COLUMN_BYTES, image } from './memory';
import { blend } from './pose';
import { slerp } from './rotation';

// While one frame is interpolated a lane is an axis. Every four frames are then turned into columns.

const PRE: usize = 16;
const POST: usize = 32;

@unmanaged
class Key {
  time: f32 = 0;
  curve: i32 = 0;
  argument: f32 = 0;
  /** For a curve with more to it, how many words past this key that lies. */
  detail: i32 = 0;

  get details(): usize {
    return changetype<usize>(this) + (this.detail << 2);
  }
}

@unmanaged
class Table {
  count: i32 = 0;
  channel: i32 = 0;
  fault: i32 = 0;
  /** For less than this long before and after a key, the value is that key's `pre`. */
  snap: f32 = 0;

  key(index: i32): Key {
    return changetype<Key>(changetype<usize>(this) + ((KEY_HEADER_WORDS + index * KEY_WORDS) << 2));
  }

  /** The last key at or before `time`, or -1. It is mostly `hint` or the one after. */
  find(time: f32, hint: i32): i32 {
    let low = -1;
    let high = this.count;
    if (hint >= 0 && this.key(hint).time <= time) {
      if (hint + 1 == high || time < this.key(hint + 1).time) return hint;
      low = hint + 1;
      if (low + 1 < high && time < this.key(low + 1).time) return low;
    }
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.key(middle).time <= time) low = middle;
      else high = middle;
    }
    return low;
  }

  fraction(index: i32, time: f32): f32 {
    if (index < 0 || index + 1 == this.count) return 0;
    const from = this.key(index).time;
    return (time - from) / (this.key(index + 1).time - from);
  }
}

let cells: usize = 0;
let results: usize = 0;
let hint = -1;

export function beginKeyframes(): void {
  cells = allocate(<usize>image.cellCount * COLUMN_BYTES);
  results = allocate(3 * COLUMN_BYTES);
}

function tableAt(word: i32): Table {
  return changetype<Table>(image.keys + (word << 2));
}

export function putCell(cell: i32, values: usize): void {
  copy(cells + <usize>cell * COLUMN_BYTES, values);
}

export function locateKeys(target: usize, tableWord: i32, times: usize, wantsFraction: bool): void {
  const table = tableAt(tableWord);
  let index = -1;
  for (let lane: usize = 0; lane < laneBytes; lane += 4) {
    const time = load<f32>(times + lane);
    index = table.find(time, index);
    store<f32>(target + lane, wantsFraction ? table.fraction(index, time) : <f32>index);
  }
}

export function blendKeys(tableWord: i32, times: usize, weights: usize): void {
  const table = tableAt(tableWord);
  hint = -1;
  for (let at: usize = 0; at < laneBytes; at += 16) {
    const first = sample(table, times, at);
    const second = sample(table, times, at + 4);
    const third = sample(table, times, at + 8);
    const fourth = sample(table, times, at + 12);
    const earlyXy = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
    const lateXy = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
    const earlyZ = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
    const lateZ = v128.shuffle<f32>(third, fourth, 2, 6, 3, 7);
    v128.store(results + at, v128.shuffle<f32>(earlyXy, lateXy, 0, 1, 4, 5));
    v128.store(results + at + COLUMN_BYTES, v128.shuffle<f32>(earlyXy, lateXy, 2, 3, 6, 7));
    v128.store(results + at + 2 * COLUMN_BYTES, v128.shuffle<f32>(earlyZ, lateZ, 0, 1, 4, 5));
  }
  for (let axis = 0; axis < 3; axis++)
    blend(table.channel * 3 + axis, results + <usize>axis * COLUMN_BYTES, weights, table.fault);
}

function sample(table: Table, times: usize, lane: usize): v128 {
  const time = load<f32>(times + lane);
  const index = (hint = table.find(time, hint));
  if (index < 0) return valueOf(table.key(0), PRE, lane);
  const key = table.key(index);
  if (table.snap > 0) {
    if (time - key.time < table.snap) return valueOf(key, PRE, lane);
    if (index + 1 < table.count && table.key(index + 1).time - time < table.snap)
      return valueOf(table.key(index + 1), PRE, lane);
  }
  const from = valueOf(key, POST, lane);
  if (index + 1 == table.count) return from;

  let t = table.fraction(index, time);
  if (key.curve == CurveKind.CatmullRom) {
    const before = valueOf(table.key(max(index - 1, 0)), POST, lane);
    const after = valueOf(table.key(min(index + 2, table.count - 1)), POST, lane);
    return catmullRom(before, from, valueOf(table.key(index + 1), POST, lane), after, f32x4.splat(t));
  }
  const to = valueOf(table.key(index + 1), PRE, lane);
  if (key.curve == CurveKind.Spline) {
    const before = valueOf(table.key(load<i32>(key.details)), POST, lane);
    const after = valueOf(table.key(load<i32>(key.details, 4)), PRE, lane);
    return catmullRom(before, from, to, after, f32x4.splat(t));
  }
  if (key.curve == CurveKind.Bezier) return bezier(from, to, key.details, f32x4.splat(t));
  if (key.curve == CurveKind.Slerp) {
    const rest = v128.load(key.details);
    return f32x4.sub(slerp(f32x4.add(rest, from), f32x4.add(rest, to), t), rest);
  }
  if (key.curve == CurveKind.Stairs) t = floor(t * key.argument) / key.argument;
  else if (key.curve >= CurveKind.Eased && t > 0) t = easeKey(key.curve - CurveKind.Eased, t, key.argument);
  return f32x4.add(from, f32x4.mul(f32x4.splat(t), f32x4.sub(to, from)));
}

function valueOf(key: Key, side: usize, lane: usize): v128 {
  const address = changetype<usize>(key) + side;
  return load<i32>(address, 12) == 0 ? v128.load(address) : gather(address, lane);
}

function gather(address: usize, lane: usize): v128 {
  return f32x4(axisOf(address, 0, lane), axisOf(address, 1, lane), axisOf(address, 2, lane), 0);
}

function axisOf(address: usize, axis: i32, lane: usize): f32 {
  const word = address + (axis << 2);
  return load<f32>(
    load<i32>(address, 12) & (1 << axis) ? cells + load<usize>(word) * COLUMN_BYTES + lane : word,
  );
}

/** The uniform spline from `from` to `to`, in a form that gives equal keys back exactly. */
function catmullRom(before: v128, from: v128, to: v128, after: v128, t: v128): v128 {
  const half = f32x4.splat(0.5);
  const rise = f32x4.sub(to, from);
  const leaving = f32x4.mul(half, f32x4.sub(to, before));
  const arriving = f32x4.mul(half, f32x4.sub(after, from));
  const cubic = f32x4.sub(f32x4.add(leaving, arriving), f32x4.add(rise, rise));
  const quadratic = f32x4.sub(f32x4.sub(rise, leaving), cubic);
  return f32x4.add(
    from,
    f32x4.mul(t, f32x4.add(leaving, f32x4.mul(t, f32x4.add(quadratic, f32x4.mul(t, cubic))))),
  );
}

/** `handles` holds four vectors: the leaving handle's share and value, and then the arriving one's. */
function bezier(from: v128, to: v128, handles: usize, t: v128): v128 {
  const one = f32x4.splat(1);
  const early = v128.load(handles);
  const late = f32x4.sub(one, v128.load(handles, 32));
  // Time never runs backwards along the curve, so its parameter can be found one bit at a time.
  let along = f32x4.splat(0);
  for (let bit: f32 = 0.5; bit > 1e-7; bit *= 0.5) {
    const further = f32x4.add(along, f32x4.splat(bit));
    along = v128.bitselect(further, along, f32x4.le(cubicFromZero(early, late, one, further), t));
  }
  const rise = f32x4.sub(to, from);
  const arriving = f32x4.add(rise, v128.load(handles, 48));
  return f32x4.add(from, cubicFromZero(v128.load(handles, 16), arriving, rise, along));
}

/** The Bezier curve whose control values are 0, `second`, `third` and `last`. */
function cubicFromZero(second: v128, third: v128, last: v128, along: v128): v128 {
  const left = f32x4.sub(f32x4.splat(1), along);
  const inner = f32x4.add(f32x4.mul(left, second), f32x4.mul(along, third));
  const pull = f32x4.mul(f32x4.mul(f32x4.splat(3), left), inner);
  return f32x4.mul(along, f32x4.add(pull, f32x4.mul(f32x4.mul(along, along), last)));
}
