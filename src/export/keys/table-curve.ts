/** A table has only values at frames, so what happens between two of them is read from their neighbours. */
import type { ChannelKind } from '../../pack/model.js';
import type { Channel, Vector3 } from '../../runtime/tables.js';
import { constant, type Curve } from './listed-curve.js';
import type { FrameTimes } from './frame-times.js';

/** A change this many times those before and after it is a step key, not motion. */
const STEP_RATIO = 10;
/** Smaller changes are never steps: nobody could tell, and rounding noise would add keys. */
const SMALLEST_STEP = { position: 0.05, rotation: 0.5, scale: 0.01 };
/** Degrees by which a spin's speed may differ from its neighbours' on the frame where its angle wraps. */
const WRAP_SLACK = 30;
/** Far beyond any real pose, and small enough that no later product overflows a 32-bit float. */
const LARGEST = 1e9;

/** Keys that pass through every frame's value, with two more for each jump, so that it does not slide. */
export function tableCurve(
  channel: Channel,
  kind: ChannelKind,
  { times, instant }: FrameTimes,
): Curve<Vector3> {
  const neutral = kind === 'scale' ? 1 : 0;
  const usable = (value: number): number =>
    Number.isNaN(value) ? neutral : Math.min(Math.max(value, -LARGEST), LARGEST);
  const row = (frame: number): Vector3 => [
    usable(channel[3 * frame]),
    usable(channel[3 * frame + 1]),
    usable(channel[3 * frame + 2]),
  ];
  if (channel.length === 3 || times.length === 1) return constant(row(0));

  const rows = times.map((_, frame) => row(frame));
  const deltas = [0, 1, 2].map((axis) => rows.slice(1).map((next, frame) => next[axis] - rows[frame][axis]));
  const drifts = deltas.map((axis) => withoutSteps(kind === 'rotation' ? unwrapped(axis) : axis, kind));

  const curve = { times: [0], values: [rows[0]] };
  for (let frame = 1; frame < rows.length; frame++) {
    const interval = frame - 1;
    if (drifts.some((axis, index) => axis[interval] !== deltas[index][interval])) {
      const share = instant / times[1];
      const drifted = (from: Vector3, by: number): Vector3 => [
        from[0] + drifts[0][interval] * by,
        from[1] + drifts[1][interval] * by,
        from[2] + drifts[2][interval] * by,
      ];
      curve.times.push(times[frame] - 2 * instant, times[frame] - instant);
      curve.values.push(drifted(rows[interval], 1 - 2 * share), drifted(rows[frame], -share));
    }
    curve.times.push(times[frame]);
    curve.values.push(rows[frame]);
  }
  return curve;
}

/** Takes whole turns out of a change of angle where that makes it match the changes around it. */
function unwrapped(deltas: readonly number[]): readonly number[] {
  if (deltas.length < 3) return deltas;
  return deltas.map((delta, at) => {
    const middle = Math.min(Math.max(at, 1), deltas.length - 2);
    const usual = median(deltas[middle - 1], deltas[middle], deltas[middle + 1]);
    const closest = delta - 360 * Math.round((delta - usual) / 360);
    return Math.abs(closest - usual) < WRAP_SLACK ? closest : delta;
  });
}

/** Replaces each jump with the motion that goes on beneath it. */
function withoutSteps(deltas: readonly number[], kind: ChannelKind): readonly number[] {
  if (deltas.length < 2) return deltas;
  return deltas.map((delta, at) => {
    const before = deltas[at === 0 ? 1 : at - 1];
    const after = deltas[at === deltas.length - 1 ? at - 1 : at + 1];
    const calm = STEP_RATIO * Math.max(Math.abs(before), Math.abs(after));
    return Math.abs(delta) > Math.max(calm, SMALLEST_STEP[kind]) ? median(before, after, 0) : delta;
  });
}

function median(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
