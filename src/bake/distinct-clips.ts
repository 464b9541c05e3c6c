import type { Clip } from '../runtime/tables.js';
import { remembered } from '../util/lists.js';
import { isStill } from './finish-clip.js';

/**
 * Leaves out each clip that repeats another, and gives its name to that one as an alias. Of equal clips, the
 * one of lowest `rankOf` is kept, and of those the first.
 */
export function distinctClips(clips: readonly Clip[], rankOf: (clip: Clip) => number): Clip[] {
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

/** For tables: numbers, texts, and lists and records of them. What is `undefined` counts as missing. */
export function equalTables(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) return bytesOf(a).equals(bytesOf(b));
  const [first, second] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...first, ...second }).every((key) => equalTables(first[key], second[key]));
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
