import type { Animation, BoneAnimation, Channel, ChannelKind, Expression, Molang } from '../pack/model.js';
import { CHANNEL_KINDS } from '../runtime/tables.js';

export interface BoneChannel {
  readonly bone: BoneAnimation;
  readonly kind: ChannelKind;
  readonly channel: Channel;
}

export function channelsOf(bones: Animation['bones']): BoneChannel[] {
  return bones.flatMap((bone) =>
    CHANNEL_KINDS.flatMap((kind) => (bone[kind] ? { bone, kind, channel: bone[kind] } : [])),
  );
}

/** The game drops such a channel as it loads. */
export function isNeutral(kind: ChannelKind, values: readonly Molang[]): boolean {
  return values.every((value) => value === (kind === 'scale' ? 1 : 0));
}

/** Adding a channel's value to the pose. */
export const APPLY_OPS = 1;

/** A halving search for the segment, one interpolation, and adding the result to the pose. */
export function keyedOps(keyCount: number): number {
  return Math.log2(keyCount) + 1 + APPLY_OPS;
}

/** What a channel costs, beside its Molang, on each frame on which its animation is posed. */
export function channelOps({ kind, channel }: BoneChannel): number {
  if (channel.form === 'keys') return keyedOps(channel.keys.length);
  return channel.form === 'value' && isNeutral(kind, channel.value) ? 0 : APPLY_OPS;
}

/** Each once, though one may fill three axes and both sides of a key. */
export function expressionsOf(channel: Channel): Expression[] {
  const values =
    channel.form === 'keys'
      ? channel.keys.flatMap(({ pre, post }) => [...pre, ...post])
      : channel.form === 'terms'
        ? channel.terms.map(({ value }) => value)
        : channel.value;
  return [...new Set<Molang>(values)].filter((value) => typeof value !== 'number');
}
