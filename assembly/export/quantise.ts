import { allocate, floatAt, mark, release, setFloat } from './memory';
import { Table } from './table';

// One axis of a quantised table, as docs/cache-format.md lays it out. src/runtime/read-quantised.ts reads it.

const MAX_ORDER = 2;
/** More bits than any miss has. */
const LENGTHS = 32;

/** For each order, how many misses have each number of bits. */
const missesByLength = memory.data((MAX_ORDER + 1) * LENGTHS * 4, 16);

export function fillAxis(table: Table, axis: i32, value: f32, decoded: usize): void {
  for (let frame = 0; frame < table.frames; frame++) setFloat(decoded, frame * 3 + axis, value);
}

/**
 * Writes the axis from its coding byte on, and gives the end; `out` needs 8 bytes for each frame. The values
 * that a reader will make of it go to the rows at `decoded`.
 */
export function quantiseAxis(
  table: Table,
  axis: i32,
  low: f64,
  high: f64,
  steps: i32,
  decoded: usize,
  out: usize,
): usize {
  const start = mark();
  // The first level is there twice, so that a prediction can look back without a test.
  const levels = allocate((table.frames + 1) << 2) + 4;
  const scale = high > low ? steps / (high - low) : 0;
  for (let frame = 0; frame < table.frames; frame++) {
    const level = <i32>((floatAt(table.rows, frame * 3 + axis) - low) * scale + 0.5);
    store<i32>(levels + (frame << 2), level);
    setFloat(decoded, frame * 3 + axis, <f32>(level == steps ? high : low + ((high - low) * level) / steps));
  }
  store<i32>(levels - 4, load<i32>(levels));

  const coding = bestCoding(levels, table.frames);
  store<u8>(out++, coding);
  let first = load<i32>(levels);
  for (; first > 127; first >>= 7) store<u8>(out++, first | 128);
  store<u8>(out++, first);
  out = writeCodes(levels, table.frames, coding >> 5, coding & 31, out);
  release(start);
  return out;
}

/** By how much the prediction misses a frame's level, with the sign in the lowest bit. */
function miss(levels: usize, frame: i32, order: i32): i32 {
  const at = levels + (frame << 2);
  const previous = load<i32>(at - 4);
  const guess = order == 0 ? 0 : order == 1 ? previous : 2 * previous - load<i32>(at - 8);
  const difference = load<i32>(at) - guess;
  return (difference << 1) ^ (difference >> 31);
}

function counterOf(order: i32, length: i32): usize {
  return missesByLength + ((order * LENGTHS + length) << 2);
}

function countMiss(order: i32, code: i32): void {
  const counter = counterOf(order, 32 - clz(code));
  store<i32>(counter, load<i32>(counter) + 1);
}

/** The predictor and code width that take the fewest bits, judged by the lengths of the misses. */
function bestCoding(levels: usize, frames: i32): i32 {
  for (let at = 0; at < (MAX_ORDER + 1) * LENGTHS * 4; at += 16)
    v128.store(missesByLength + at, i32x4.splat(0));
  let anyMiss = 0;
  for (let frame = 1; frame < frames; frame++) {
    const ofNothing = miss(levels, frame, 0);
    const ofPrevious = miss(levels, frame, 1);
    const ofLine = miss(levels, frame, 2);
    countMiss(0, ofNothing);
    countMiss(1, ofPrevious);
    countMiss(2, ofLine);
    anyMiss |= ofNothing | ofPrevious | ofLine;
  }

  let best = 0;
  let fewest = Infinity;
  for (let order = MAX_ORDER; order >= 0; order--) {
    // Of the misses longer than the width: their number, their lengths, and how many of them adding
    // 2 ** width carries into a longer code.
    let longer: f64 = 0;
    let lengths: f64 = 0;
    let carries: f64 = 0;
    for (let width = 32 - clz(anyMiss); width >= 0; width--) {
      const bits = (<f64>(frames - 1) - 2 * longer) * (width + 1) + 2 * (lengths + carries);
      if (bits <= fewest) {
        fewest = bits;
        best = (order << 5) | width;
      }
      const count = <f64>load<i32>(counterOf(order, width));
      longer += count;
      lengths += count * width;
      carries = carries / 2 + count;
    }
  }
  return best;
}

/** Exponential Golomb codes, highest bit first. */
function writeCodes(levels: usize, frames: i32, order: i32, width: i32, out: usize): usize {
  let waiting: u64 = 0;
  let count = 0;
  for (let frame = 1; frame < frames; frame++) {
    const code = miss(levels, frame, order) + (1 << width);
    const bits = 2 * (32 - clz(code)) - width - 1;
    waiting = (waiting << bits) | code;
    for (count += bits; count >= 8; count -= 8) store<u8>(out++, <u8>(waiting >> (count - 8)));
  }
  if (count > 0) store<u8>(out++, <u8>(waiting << (8 - count)));
  return out;
}
