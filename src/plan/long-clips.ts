import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Animation, Channel } from '../pack/model.js';
import { locate } from '../pack/place.js';
import { sum } from '../util/lists.js';
import type { ClipPlan } from './clip-plan.js';
import { channelsOf, isPadded, keyTimesOf, PADDED_SECONDS } from './timing/padding.js';

// Bounds the memory that clips take which are long only because an animation's length is padded.

/** For all such clips of one entity. A format takes several times as much while it is written. */
const MOST_TABLE_BYTES = 8 * 2 ** 20;
const BYTES_PER_VALUE = 3 * Float32Array.BYTES_PER_ELEMENT;
/** However many they are, none is cut to fewer seconds. */
const SHORTEST_CUT = 3;
/** Nor before a key or an event that comes within this many. */
const KEYS_KEPT_FOR = 30;

/** The padded animation that makes a clip long, if there is one. */
export function paddingIn({ duration, timing, choice }: ClipPlan): Animation | undefined {
  return duration >= PADDED_SECONDS && timing !== 'given' ? choice.length.playing.find(isPadded) : undefined;
}

/** The whole seconds to which one entity's padded clips have to be cut, to stay within their memory. */
export function affordableSeconds(plans: readonly ClipPlan[], fps: number): number {
  const tables = sum(plans, ({ choice }) =>
    sum(choice.length.playing, (each) => channelsOf(each).filter(mayMove).length),
  );
  return Math.max(Math.floor(MOST_TABLE_BYTES / (tables * BYTES_PER_VALUE * fps)), SHORTEST_CUT);
}

/** The length to which one of them is cut. */
export function cutLength({ choice }: ClipPlan, affordable: number): number {
  const times = choice.length.playing.filter(isPadded).flatMap(keyTimesOf);
  return times.reduce(
    (cut, time) => (time <= KEYS_KEPT_FOR ? Math.max(cut, Math.ceil(time)) : cut),
    affordable,
  );
}

function mayMove(channel: Channel): boolean {
  return channel.form !== 'value' || channel.value.some((axis) => typeof axis !== 'number');
}

export function longClipWarning(whole: ClipPlan, baked: ClipPlan, entity: string): Diagnostic {
  const { id, length, place } = paddingIn(whole)!;
  const seconds = ({ duration }: ClipPlan): string => `${Number(duration.toFixed(2))} s`;
  const outcome =
    baked === whole
      ? `lasts ${seconds(whole)}, since ${id} has an animation_length of ${length}; if that only means "hold", shorten it`
      : `is cut from ${seconds(whole)} to ${seconds(baked)} to save memory, since the animation_length of ${length} in ${id} seems to mean "hold"; choose its length`;
  const message = `${whole.choice.request.name} of ${entity} ${outcome} with --max-duration <s>`;
  return { ...warning('long-clip', message, locate(place)), entity };
}
