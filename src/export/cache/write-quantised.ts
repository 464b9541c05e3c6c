import { MAX_ORDER, MAX_STEPS, predictLevel } from '../../runtime/format.js';
import type { Channel } from '../../runtime/tables.js';
import { ByteWriter } from './byte-writer.js';

const MAX_WIDTH = 25;

interface Range {
  readonly low: number;
  readonly high: number;
  /** 0 for an axis that is stored as one value. */
  steps: number;
}

/**
 * A moving channel with no value off by more than half of `step`; the mirror of `readQuantised`.
 * Undefined where it is better kept as it is: not finite, too fine to quantise, or no smaller for it.
 */
export function writeQuantised(channel: Channel, step: number): Uint8Array | undefined {
  const ranges = [0, 1, 2].map((axis) => rangeOf(channel, axis, step));
  if (!ranges.every(({ steps }) => steps <= MAX_STEPS)) return undefined;
  // The format wants one moving axis, which ties a table's decoded size to its stored size.
  if (ranges.every(({ steps }) => steps === 0)) ranges[0].steps = 1;

  const out = new ByteWriter(64);
  ranges.forEach((range, axis) => {
    out.uint(range.steps);
    if (range.steps === 0) out.real(shortestNear((range.low + range.high) / 2, range));
    else writeMovingAxis(out, levelsOf(channel, axis, range), range);
  });
  return out.length < channel.byteLength ? out.bytes : undefined;
}

function rangeOf(channel: Channel, axis: number, step: number): Range {
  let low = Infinity;
  let high = -Infinity;
  for (let at = axis; at < channel.length; at += 3) {
    low = Math.min(low, channel[at]);
    high = Math.max(high, channel[at]);
  }
  return { low, high, steps: high - low <= step / 2 ? 0 : Math.ceil((high - low) / step) };
}

/** The decimal with the fewest places whose f32 is in the range, since short decimals take few bytes. */
function shortestNear(middle: number, { low, high }: Range): number {
  for (let scale = 1; scale <= 1e6; scale *= 10) {
    const decimal = Math.round(middle * scale) / scale;
    if (Math.fround(decimal) >= low && Math.fround(decimal) <= high) return decimal;
  }
  return middle;
}

function levelsOf(channel: Channel, axis: number, { low, high, steps }: Range): Int32Array {
  const levels = new Int32Array(channel.length / 3);
  const scale = high > low ? steps / (high - low) : 0;
  for (let frame = 0; frame < levels.length; frame++)
    levels[frame] = (channel[frame * 3 + axis] - low) * scale + 0.5;
  return levels;
}

/** By how much the prediction misses a frame's level, with the sign in the lowest bit. */
function miss(levels: Int32Array, frame: number, order: number): number {
  const difference = levels[frame] - predictLevel(order, levels[frame - 1], levels[Math.max(frame - 2, 0)]);
  return (difference << 1) ^ (difference >> 31);
}

const missesByLength = new Int32Array(MAX_WIDTH + 1);

/** The predictor and code width that take the fewest bits, judged by the lengths of the misses. */
function bestCoding(levels: Int32Array): { order: number; width: number } {
  const best = { order: 0, width: 0 };
  let fewest = Infinity;
  for (let order = 0; order <= MAX_ORDER; order++) {
    missesByLength.fill(0);
    let longest = 0;
    for (let frame = 1; frame < levels.length; frame++) {
      const length = 32 - Math.clz32(miss(levels, frame, order));
      missesByLength[length]++;
      if (length > longest) longest = length;
    }
    for (let width = 0; width <= longest; width++) {
      let bits = 0;
      for (let length = 0; length <= longest; length++) {
        // Adding 2 ** width carries into a longer code for this share of the misses of a length.
        const carries = 2 / (1 << Math.max(length - width, 0));
        bits += missesByLength[length] * (length <= width ? width + 1 : 2 * (length + carries) - width - 1);
      }
      if (bits >= fewest) continue;
      fewest = bits;
      best.order = order;
      best.width = width;
    }
  }
  return best;
}

function writeMovingAxis(out: ByteWriter, levels: Int32Array, { low, high }: Range): void {
  const { order, width } = bestCoding(levels);
  out.float32(low);
  out.float32(high);
  out.byte((order << 5) | width);
  out.uint(levels[0]);

  // A leading 1 marks how many bits are waiting for their byte to fill.
  let waiting = 1;
  for (let frame = 1; frame < levels.length; frame++) {
    const code = miss(levels, frame, order) + (1 << width);
    const length = 32 - Math.clz32(code);
    for (let bit = 2 * length - width - 2; bit >= 0; bit--) {
      waiting = (waiting << 1) | (bit < length ? (code >> bit) & 1 : 0);
      if (waiting < 256) continue;
      out.byte(waiting);
      waiting = 1;
    }
  }
  if (waiting > 1) out.byte(waiting << (Math.clz32(waiting) - 23));
}
