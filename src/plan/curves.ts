import type { Arithmetic } from '../molang/opcodes.js';
import { applyToShapes } from './motion-rules.js';
import { FURTHEST_SETTLING, steady, type Motion } from './motion.js';

const SAMPLES_PER_SECOND = 60;
const SAMPLE_COUNT = FURTHEST_SETTLING * SAMPLES_PER_SECOND;

const canBeSampled = (motion: Motion): boolean =>
  motion.samples !== undefined || (motion.periods.length === 0 && !motion.irregular);
const sampleOf = ({ samples, value, slope }: Motion, index: number): number =>
  samples?.[index] ?? value + (slope * index) / SAMPLES_PER_SECOND;

/** As `applyToShapes`, but a curve that is neither a line nor a wave is followed by its samples. */
export function applyToMotions(op: number, a: Motion, b: Motion, c: Motion, arithmetic: Arithmetic): Motion {
  const motion = applyToShapes(op, a, b, c, arithmetic);
  if (!motion.irregular || !canBeSampled(a) || !canBeSampled(b) || !canBeSampled(c)) return motion;

  // Such a curve may still come to rest, as `math.min(t * t, 1)` does.
  const samples = Float64Array.from({ length: SAMPLE_COUNT }, (_, index) =>
    arithmetic(op, sampleOf(a, index), sampleOf(b, index), sampleOf(c, index)),
  );
  const last = samples[SAMPLE_COUNT - 1];
  const seconds = (samples.findLastIndex((sample) => sample !== last) + 1) / SAMPLES_PER_SECOND;
  if (seconds < FURTHEST_SETTLING / 2)
    return steady(last)
      .until(motion.anchored ? seconds : 0, motion.anchored ? 0 : seconds)
      .after(motion);
  const curve = motion.reshaped(motion.value, 0, motion.swing);
  curve.samples = samples;
  return curve;
}
