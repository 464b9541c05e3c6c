import type { Geometry } from '../pack/model.js';
import type { ClipRequest } from '../plan/clip-list.js';
import type { ClipOptions } from '../plan/options.js';
import { rankOfName, shortNamesOf } from '../plan/short-names.js';
import type { Clip } from '../runtime/tables.js';
import { remembered } from '../util/lists.js';
import type { BakedClip } from './clip-baker.js';
import { equalTables } from './compare-tables.js';
import { isStill } from './finish-clip.js';
import { closeLoop } from './seams.js';

/** Closes loops, leaves out repeats and shortens names, as far as the options ask. */
export function tidyClips(
  recorded: readonly BakedClip[],
  geometries: ReadonlyMap<string, Geometry>,
  { closeLoops, distinct, shortNames }: ClipOptions,
): Clip[] {
  let clips = recorded.map(({ clip }) => (closeLoops ? closeLoop(clip, geometries) : clip));
  if (!distinct && !shortNames) return clips;
  const plans = new Map(recorded.map(({ clip, plan }) => [clip.name, plan]));
  const requestOf = ({ name }: Clip): ClipRequest => plans.get(name)!.choice.request;
  const ranks = new Map(recorded.map(({ clip, plan }) => [clip.name, rankOfName(plan)]));
  const rankOf = ({ name }: Clip): number => ranks.get(name)!;
  if (distinct) clips = distinctClips(clips, rankOf);
  if (!shortNames) return clips;

  const ranked = clips.toSorted((a, b) => rankOf(a) - rankOf(b));
  const names = new Map(shortNamesOf(ranked.map(requestOf)).map((name, index) => [ranked[index], name]));
  return clips.map((clip) => ({
    ...clip,
    name: names.get(clip)!,
    aliases: [clip.name, ...(clip.aliases ?? [])],
  }));
}

/**
 * Leaves out each clip that repeats another, and gives its name to that one as an alias. Of equal clips, the
 * one of lowest `rankOf` is kept, and of those the first.
 */
function distinctClips(clips: readonly Clip[], rankOf: (clip: Clip) => number): Clip[] {
  const byOutline = new Map<string, Clip[]>();
  const aliases = new Map<Clip, string[]>();
  for (const clip of clips.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const alike = remembered(byOutline, outlineOf(clip), () => []);
    const original = alike.find(
      ({ scale, poses }) => equalTables(scale, clip.scale) && equalTables(poses, clip.poses),
    );
    if (original) aliases.get(original)!.push(clip.name);
    else {
      alike.push(clip);
      aliases.set(clip, []);
    }
  }
  return clips.flatMap((clip) => {
    const names = aliases.get(clip);
    return !names ? [] : names.length > 0 ? { ...clip, aliases: names } : clip;
  });
}

/** All that has to be equal beside the tables, and a checksum of those, so that few are compared in full. */
function outlineOf(clip: Clip): string {
  const effects = clip.events.filter(({ type }) => type !== 'state');
  let checksum = 0;
  for (const { tracks } of clip.poses)
    for (const { position, rotation, scale } of tracks)
      for (const values of [position, rotation, scale])
        for (let at = 0; values && at < values.length; at++) checksum = checksum * 0.999 + values[at];
  // How long a pose is held makes no difference.
  const duration = effects.length === 0 && isStill(clip) ? 0 : clip.duration;
  return JSON.stringify([clip.loop, duration, effects, checksum]);
}
