import { PROMINENCE } from '../game/prominence.js';
import type { Geometry } from '../pack/model.js';
import { CHANNEL_KINDS, type Channel, type Clip, type Seam } from '../runtime/tables.js';
import type { Tables } from './poses.js';

/** The difference that still counts as none: model units, degrees, and a factor. */
export const UNSEEN = { position: 0.01, rotation: 0.01, scale: 0.001 } as const;

/** An axis that jumps by this share of its range is a ramp, and gets this share of the clip to return in. */
const RAMP_SHARE = 0.7;
const RETURN_SHARE = 0.2;

type Kind = keyof typeof UNSEEN;

/** From the first frame to the last. A whole turn is no jump. */
function gapOf(values: Channel, kind: Kind, axis: number): number {
  const gap = values[values.length - 3 + axis] - values[axis];
  return kind === 'rotation' ? gap - 360 * Math.round(gap / 360) : gap;
}

/** The jump that is largest against its tolerance, if any is over it. */
export function findSeam(
  { scale, poses }: Tables,
  geometries: ReadonlyMap<string, Geometry>,
): Seam | undefined {
  const boneName = (geometry: string, bone: number): string => geometries.get(geometry)!.bones[bone].name;
  let worst: Seam | undefined;
  let worstExcess = 1;
  const measure = (values: Channel | undefined, channel: Kind, geometry?: string, bone = 0): void => {
    if (!values || values.length === 3) return;
    const gap = Math.max(
      Math.abs(gapOf(values, channel, 0)),
      Math.abs(gapOf(values, channel, 1)),
      Math.abs(gapOf(values, channel, 2)),
    );
    if (gap / UNSEEN[channel] <= worstExcess) return;
    worstExcess = gap / UNSEEN[channel];
    worst = {
      bone: geometry === undefined ? '' : boneName(geometry, bone),
      channel,
      gap: Number(gap.toPrecision(4)),
    };
  };
  measure(scale, 'scale');
  for (const { geometry, tracks } of poses) {
    for (let index = 0; index < tracks.length; index++) {
      const track = tracks[index];
      measure(track.position, 'position', geometry, track.bone);
      measure(track.rotation, 'rotation', geometry, track.bone);
      measure(track.scale, 'scale', geometry, track.bone);
      if (track.visible?.[0] !== track.visible?.at(-1))
        worst ??= { bone: boneName(geometry, track.bone), channel: 'visible', gap: 1 };
    }
  }
  return worst;
}

/** Roughly in degrees. A part that shows or hides counts for nothing, since no longer clip is likely to mend it. */
export function sizeOfSeam(seam: Seam | undefined): number {
  return !seam || seam.channel === 'visible' ? 0 : seam.gap * PROMINENCE[CHANNEL_KINDS.indexOf(seam.channel)];
}

/**
 * Spreads each jump of a loop evenly over it, which changes its speeds least. Frame 0 stays as it is, and the
 * tables change in place.
 */
export function closeLoop(clip: Clip, geometries: ReadonlyMap<string, Geometry>): Clip {
  if (clip.seamless !== false) return clip;
  // Tables that it shares with another clip may have been closed already.
  if (findSeam(clip, geometries)) {
    const isAuthored = clip.timing === 'period';
    close(clip.scale, 'scale', isAuthored);
    for (const track of clip.poses.flatMap(({ tracks }) => tracks)) {
      for (const kind of CHANNEL_KINDS) close(track[kind], kind, isAuthored);
      track.visible?.fill(track.visible[0], -1);
    }
  }
  const seam = findSeam(clip, geometries);
  return { ...clip, seam, seamless: !seam };
}

/** A ramp that the pack wrote would be cancelled by an even spread, so it returns at the end instead. */
function close(values: Channel | undefined, kind: Kind, isAuthored: boolean): void {
  const last = (values?.length ?? 0) / 3 - 1;
  for (let axis = 0; values && last > 0 && axis < 3; axis++) {
    const gap = gapOf(values, kind, axis);
    if (gap === 0) continue;
    const isRamp = isAuthored && Math.abs(gap) > RAMP_SHARE * rangeOf(values, axis);
    const first = isRamp ? Math.floor(last * (1 - RETURN_SHARE)) : 0;
    for (let frame = first + 1; frame <= last; frame++)
      values[frame * 3 + axis] -= (gap * (frame - first)) / (last - first);
  }
}

function rangeOf(values: Channel, axis: number): number {
  let [low, high] = [Infinity, -Infinity];
  for (let at = axis; at < values.length; at += 3) {
    low = Math.min(low, values[at]);
    high = Math.max(high, values[at]);
  }
  return high - low;
}
