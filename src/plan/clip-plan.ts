import { overLimit } from '../diagnostics/limits.js';
import type { Place } from '../pack/model.js';
import { locate } from '../pack/place.js';
import type { ClipRequest } from './clip-list.js';
import type { Arrival } from './inputs/reach.js';
import type { ClipOptions } from './options.js';
import type { RunSettings } from './simulator.js';
import type { Length } from './timing/clip-length.js';
import { truePeriod } from './timing/periods.js';

/** What the planner has chosen for a clip, at the frame rate that it plans at. */
export interface Choice {
  readonly request: ClipRequest;
  readonly settings: RunSettings;
  readonly length: Length;
  /** For a state's clip. */
  readonly arrival: Arrival | undefined;
  /** Whether, without a warm-up, the clip plays just what the resting entity does. */
  readonly isRest: boolean;
  /** Where a limit that it passes is reported. */
  readonly place: Place;
}

/** All that is decided about a clip before it is baked. */
export interface ClipPlan extends Pick<Length, 'duration' | 'loop' | 'timing'> {
  readonly choice: Choice;
  readonly settings: RunSettings;
  readonly frameCount: number;
  /** In seconds. */
  readonly warmup: number;
  /** Clips of one entity that have the same text here have the same tables. */
  readonly sharedAs: string | undefined;
}

/** In frames, the rounding noise that doesn't earn a clip one more. */
const FRAME_NOISE = 1e-4;

/** Applies the user's lengths, and moves the run to the step that lands its last frame on the end. */
export function toClipPlan(choice: Choice, options: ClipOptions): ClipPlan {
  const { request, settings: nominal, length, place } = choice;
  const { scenario } = request;
  const givenDuration = options.duration ?? scenario?.duration;
  const duration = givenDuration ?? length.duration;
  const timing = givenDuration === undefined ? length.timing : 'given';
  const loop = scenario?.loop ?? length.loop;
  const intervals =
    duration > 0 ? Math.max(framesIn(duration, options.fps, 'a length', options, place), 1) : 0;
  const step = intervals > 0 ? duration / intervals : 1 / options.fps;
  const warmup = options.warmup ?? scenario?.warmup ?? nominal.warmupFrames * nominal.step;
  const warmupFrames = framesIn(warmup, 1 / step, 'a warm-up', options, place);
  const leadFrames = framesIn(
    (nominal.leadFrames ?? 0) * nominal.step,
    1 / step,
    'a warm-up',
    options,
    place,
  );
  const { inputs, seed, subject, alone, heldState, rewinds } = nominal;
  const landsOnEnd = timing === 'once';
  return {
    choice,
    duration,
    loop,
    timing,
    frameCount: intervals + 1,
    warmup: Math.round(warmupFrames * step * 1e6) / 1e6,
    sharedAs: choice.isRest && warmupFrames === 0 ? `${intervals} ${step} ${landsOnEnd} ${loop}` : undefined,
    settings: {
      inputs,
      step,
      seed,
      warmupFrames,
      subject,
      alone,
      heldState,
      leadFrames,
      rewinds,
      landsOnEnd,
    },
  };
}

/** The same loop, run until all that moves in it repeats; nothing if that takes too long or it already does. */
export function withTruePeriod({ choice, timing }: ClipPlan, options: ClipOptions): ClipPlan | undefined {
  const { length } = choice;
  const duration =
    timing === 'main-period' && length.waves && truePeriod(length.waves, options.maxDuration ?? Infinity);
  if (!duration || duration <= length.duration) return undefined;
  return toClipPlan({ ...choice, length: { ...length, duration } }, options);
}

export function framesIn(
  seconds: number,
  rate: number,
  what: string,
  { limits }: ClipOptions,
  place: Place,
): number {
  const frames = Math.max(Math.ceil(seconds * rate - FRAME_NOISE), 0);
  if (frames < limits.clipFrames) return frames;
  throw overLimit('clipFrames', limits, `${what} of ${frames + 1} frames`, locate(place));
}
