import type { Animation, Channel } from '../../pack/model.js';
import { CHANNEL_KINDS } from '../../runtime/tables.js';

// Packs write a length such as 600 to mean "hold this for as long as it is played".

export const PADDED_SECONDS = 100;
/** An animation with keys or events at this many times in its middle half really is that long. */
const BUSY_TIMES = 8;

export function channelsOf({ bones }: Animation): Channel[] {
  return bones.flatMap((bone) => CHANNEL_KINDS.flatMap((kind) => bone[kind] ?? []));
}

/** When its keys and its events are. */
export function keyTimesOf(animation: Animation): number[] {
  const keys = channelsOf(animation).flatMap((channel) => (channel.form === 'keys' ? channel.keys : []));
  return [...keys, ...animation.events].map(({ time }) => time);
}

export function isPadded(animation: Animation): boolean {
  const { length } = animation;
  if (length < PADDED_SECONDS) return false;
  const inMiddle = keyTimesOf(animation).filter((time) => Math.abs(time - length / 2) < length / 4);
  return new Set(inMiddle).size < BUSY_TIMES;
}
