import type { Animation, BoneAnimation, Channel, ChannelKind, Expression, Molang } from '../pack/model.js';

export interface BoneChannel {
  readonly bone: BoneAnimation;
  readonly kind: ChannelKind;
  readonly channel: Channel;
}

export function channelsOf(bones: Animation['bones']): BoneChannel[] {
  const channels: BoneChannel[] = [];
  for (const bone of bones) {
    const { position, rotation, scale } = bone;
    if (position) channels.push({ bone, kind: 'position', channel: position });
    if (rotation) channels.push({ bone, kind: 'rotation', channel: rotation });
    if (scale) channels.push({ bone, kind: 'scale', channel: scale });
  }
  return channels;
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
  const found: Expression[] = [];
  if (channel.form === 'value') addExpressions(channel.value, found);
  else if (channel.form === 'terms')
    addExpressions(
      channel.terms.map(({ value }) => value),
      found,
    );
  else {
    for (const { pre, post } of channel.keys) {
      addExpressions(pre, found);
      if (post !== pre) addExpressions(post, found);
    }
  }
  return found.length > 1 ? [...new Set(found)] : found;
}

function addExpressions(values: readonly Molang[], found: Expression[]): void {
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value !== 'number') found.push(value);
  }
}
