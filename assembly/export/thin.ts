import { Wave } from '../trigonometry';
import { emptyKeys, KEY_ROW_BYTES, Keys, Timing } from './keys';
import { firstLanes, Lanes, squaredLength, sumOfLanes } from './lanes';
import { floatAt, floatsAt } from './memory';
import { RADIANS_PER_DEGREE } from './quaternions';

/** Between quaternions a third of a turn apart: well short of where a player would go the other way round. */
const LONGEST_CHORD: f32 = 1;
/** Below this an arc is a straight line, as far as 32 bits can tell. */
const SHORTEST_ARC: f32 = 1e-4;
const ROUNDING: f32 = 1e-6;

/** What a player makes of the time between two keys. */
class Span {
  static from: v128 = f32x4.splat(0);
  static to: v128 = f32x4.splat(0);
  static start: f32 = 0;
  static perSecond: f32 = 0;
  /** Between two quaternions, or 0 for a straight line. */
  static degrees: f32 = 0;
  static perSine: f32 = 0;

  /** Says whether a player would take the span the way that the keys go. */
  static begin(keys: Keys, first: i32, from: v128, last: i32, to: v128): bool {
    Span.from = from;
    Span.to = to;
    Span.start = keys.time(first);
    Span.perSecond = 1 / (keys.time(last) - keys.time(first));
    Span.degrees = 0;
    if (!keys.isSpherical) return true;
    const chord = lengthOf(f32x4.sub(to, from));
    if (chord > SHORTEST_ARC) {
      Span.degrees = arcSine(chord / 2) * (2 / RADIANS_PER_DEGREE);
      Span.perSine = 1 / (chord * sqrt<f32>(1 - (chord * chord) / 4));
    }
    return chord <= LONGEST_CHORD;
  }

  /** Sets the lanes to the values at four times. */
  @inline static sample(times: v128): void {
    let ofTo = f32x4.mul(f32x4.sub(times, f32x4.splat(Span.start)), f32x4.splat(Span.perSecond));
    let ofFrom = f32x4.sub(f32x4.splat(1), ofTo);
    if (Span.degrees != 0) {
      ofFrom = f32x4.mul(Wave.sin(f32x4.mul(ofFrom, f32x4.splat(Span.degrees))), f32x4.splat(Span.perSine));
      ofTo = f32x4.mul(Wave.sin(f32x4.mul(ofTo, f32x4.splat(Span.degrees))), f32x4.splat(Span.perSine));
    }
    const from = Span.from;
    const to = Span.to;
    Lanes.x = mix(f32x4.extract_lane(from, 0), ofFrom, f32x4.extract_lane(to, 0), ofTo);
    Lanes.y = mix(f32x4.extract_lane(from, 1), ofFrom, f32x4.extract_lane(to, 1), ofTo);
    Lanes.z = mix(f32x4.extract_lane(from, 2), ofFrom, f32x4.extract_lane(to, 2), ofTo);
    Lanes.w = mix(f32x4.extract_lane(from, 3), ofFrom, f32x4.extract_lane(to, 3), ofTo);
  }
}

/** Most spans are short, and there the series is exact to 32 bits and much quicker. */
function arcSine(x: f32): f32 {
  if (x > 0.2) return Mathf.asin(x);
  const square = x * x;
  return x + x * square * (<f32>(1.0 / 6) + square * (<f32>(3.0 / 40) + square * <f32>(15.0 / 336)));
}

function mix(from: f32, ofFrom: v128, to: f32, ofTo: v128): v128 {
  return f32x4.add(f32x4.mul(f32x4.splat(from), ofFrom), f32x4.mul(f32x4.splat(to), ofTo));
}

function lengthOf(row: v128): f32 {
  return sqrt(sumOfLanes(f32x4.mul(row, row)));
}

function unit(keys: Keys, row: v128): v128 {
  return keys.isSpherical ? f32x4.div(row, f32x4.splat(lengthOf(row))) : row;
}

function lerp(from: v128, to: v128, share: f32): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), f32x4.splat(share)));
}

/**
 * The value to key at the end of a span. Chords all cut a bend on its inside, so keys that lie outside it by
 * half as much halve the error. The last key stays, so that a loop closes and a held pose is right.
 */
function endOf(keys: Keys, first: i32, last: i32): v128 {
  const end = keys.row(last);
  if (last - first < 2 || last == keys.count - 1) return end;
  const early = (first + last) >> 1;
  const late = (first + last + 1) >> 1;
  const share =
    ((keys.time(early) + keys.time(late)) / 2 - keys.time(first)) / (keys.time(last) - keys.time(first));
  const middle = unit(keys, lerp(keys.row(early), keys.row(late), 0.5));
  const bend = f32x4.sub(middle, unit(keys, lerp(keys.row(first), end, share)));
  // A straight stretch keeps its very values.
  if (lengthOf(bend) <= lengthOf(end) * ROUNDING) return end;
  return unit(keys, f32x4.add(end, f32x4.mul(bend, f32x4.splat(0.5))));
}

/** Whether all keys between two others can go, where the first is keyed as `from`. */
function canSkip(keys: Keys, first: i32, from: v128, last: i32, allowed: f32): bool {
  if (last - first < 2) return true;
  const to = endOf(keys, first, last);
  if (!(lengthOf(f32x4.sub(to, keys.row(last))) <= allowed) || !Span.begin(keys, first, from, last, to))
    return false;
  for (let key = first + 1; key < last; key += 4) {
    Lanes.load(keys.rows + key * KEY_ROW_BYTES, KEY_ROW_BYTES);
    const x = Lanes.x;
    const y = Lanes.y;
    const z = Lanes.z;
    const w = Lanes.w;
    Span.sample(floatsAt(keys.times, key));
    const offW = f32x4.sub(w, Lanes.w);
    const squared = f32x4.add(
      squaredLength(f32x4.sub(x, Lanes.x), f32x4.sub(y, Lanes.y), f32x4.sub(z, Lanes.z)),
      f32x4.mul(offW, offW),
    );
    if (v128.any_true(v128.and(f32x4.gt(squared, f32x4.splat(allowed * allowed)), firstLanes(last - key))))
      return false;
  }
  return true;
}

/** Keeps few keys, such that no row is further than `allowed` from the curve through those. */
export function thinned(keys: Keys, allowed: f32): Keys {
  const kept = emptyKeys(keys.count, keys.isSpherical);
  kept.push(0, keys.row(0));
  if (staysNearFirst(keys, allowed)) return kept;
  for (let key = 0, length = 2; key < keys.count - 1; key += length) {
    length = longestSpan(keys, key, kept.row(kept.count - 1), length, allowed);
    kept.push(keys.time(key + length), endOf(keys, key, key + length));
  }
  return kept;
}

function staysNearFirst(keys: Keys, allowed: f32): bool {
  for (let key = 1; key < keys.count; key++)
    if (lengthOf(f32x4.sub(keys.row(key), keys.row(0))) > allowed) return false;
  return true;
}

/** A span is most often about as long as the one before, so the search starts at that `guess`. */
function longestSpan(keys: Keys, first: i32, from: v128, guess: i32, allowed: f32): i32 {
  let fitting = 1;
  let tooLong = keys.count - first;
  for (let length = guess, stride = 1; fitting + 1 < tooLong; stride <<= 1) {
    if (length <= fitting || length >= tooLong) length = (fitting + tooLong) >> 1;
    if (canSkip(keys, first, from, first + length, allowed)) {
      fitting = length;
      length += stride;
    } else {
      tooLong = length;
      length -= stride;
    }
    stride = min(stride, keys.count);
  }
  return fitting;
}

/**
 * As `thinned`, but with every nth frame, so that curves can share their times. It gives `fewest`, the keys
 * that `thinned` gave, unless no more than `most` will do.
 */
export function thinnedEvenly(keys: Keys, timing: Timing, allowed: f32, fewest: Keys, most: i32): Keys {
  const last = keys.count - 1;
  if (keys.times != timing.times || fewest.count <= 2) return fewest;
  for (let stride = sharedStride(last / (fewest.count - 1)); stride > 0; stride = sharedStride(stride - 1)) {
    if ((last + stride - 1) / stride + 1 > most) break;
    const kept = emptyKeys(keys.count, keys.isSpherical);
    kept.push(0, keys.row(0));
    for (let key = 0; key < last; key += stride) {
      const next = min(key + stride, last);
      if (!canSkip(keys, key, kept.row(kept.count - 1), next, allowed)) break;
      kept.push(keys.time(next), endOf(keys, key, next));
      if (next == last) return kept;
    }
  }
  return fewest;
}

/** The fewer strides there are, the more curves share each: 1, 2, 3, 4, 6, 8, 12 and so on. */
function sharedStride(atMost: i32): i32 {
  const dropped = max(0, 30 - clz(atMost));
  return (atMost >> dropped) << dropped;
}

/** Writes a row of 16 bytes for each frame, with the value that a player shows then. */
export function sampleFrames(keys: Keys, timing: Timing, rows: usize): void {
  const last = keys.count - 1;
  let frame = 0;
  for (let key = 0; key < last; key++) {
    let end = frame;
    while (end < timing.frames && floatAt(timing.times, end) < keys.time(key + 1)) end++;
    Span.begin(keys, key, unit(keys, keys.row(key)), key + 1, unit(keys, keys.row(key + 1)));
    for (; frame < end; frame += 4) {
      Span.sample(floatsAt(timing.times, frame));
      Lanes.store(rows + frame * KEY_ROW_BYTES);
    }
    frame = end;
  }
  for (const row = unit(keys, keys.row(last)); frame < timing.frames; frame++)
    v128.store(rows + frame * KEY_ROW_BYTES, row);
}
