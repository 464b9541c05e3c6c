import type { Clip, ClipEvent, Pose, Vector3 } from '../runtime/tables.js';
import type { Exporter, ExportSource } from './exporter.js';
import { floatsText, floatText } from './float-text.js';
import type { Curve } from './keys/listed-curve.js';
import { poseKeys } from './keys/pose-keys.js';
import { frameTimesOf } from './keys/frame-times.js';
import { EULER } from './keys/turns.js';
import { UniqueNames } from './names.js';

/** A JSON object's members, with the values already written. */
type Members = readonly (readonly [key: string, value: string])[];

/** An animation file with numbers only and linear keys: an animation for each clip. */
export const exportBedrock: Exporter = (source, { stem, tolerance }) => {
  const { id, clips, skeletons } = source.baked;
  const ids = new UniqueNames((name) => name.toLowerCase());
  const clipIds = clips.map((clip) => ids.claim(`animation.${idPart(id)}.${idPart(clip.name)}`));

  const animations = clips.flatMap((clip, index): Members => {
    const [main = [], ...others] = clip.poses.map((pose) => bonesOf(source, clip, pose, tolerance));
    // An animation finds its bones by name, so one serves every geometry whose bones move alike.
    const further = others.flatMap((bones, at): Members => {
      const { geometry } = clip.poses[at + 1];
      const [shared, own] = [main, bones].map(
        (list) => new Map(list.map(([name, keys]) => [name.toLowerCase(), keys])),
      );
      const names = skeletons.get(geometry)!.map(({ name }) => name.toLowerCase());
      if (names.every((name) => shared.get(name) === own.get(name))) return [];
      return [[ids.claim(`${clipIds[index]}.${idPart(geometry)}`), animation(clip, bones, [])]];
    });
    return [[clipIds[index], animation(clip, main, clip.events)], ...further];
  });

  const text = block(
    [
      ['format_version', '"1.8.0"'],
      ['animations', block(animations, 1)],
    ],
    0,
  );
  return { files: [{ path: `${stem}.animation.json`, bytes: Buffer.from(`${text}\n`) }], diagnostics: [] };
};

/** The game takes letters, digits, `_` and `.` in an identifier. */
function idPart(name: string): string {
  return name.replace(/[:/]/g, '.').replace(/[^\w.]/g, '_');
}

function animation({ loop, duration }: Clip, bones: Members, events: readonly ClipEvent[]): string {
  const members: [string, string][] = [['loop', JSON.stringify(loop)]];
  if (duration > 0) members.push(['animation_length', String(duration)]);
  const sections = {
    bones,
    sound_effects: effects(events, 'sound'),
    particle_effects: effects(events, 'particle'),
  };
  for (const [key, section] of Object.entries(sections)) {
    if (section.length > 0) members.push([key, block(section, 3)]);
  }
  return block(members, 2);
}

function bonesOf(source: ExportSource, clip: Clip, pose: Pose, tolerance: number | undefined): Members {
  const skeleton = source.baked.skeletons.get(pose.geometry)!;
  const keys = poseKeys({ source, clip, pose, timing: frameTimesOf(clip) }, EULER, tolerance);
  return [...keys].map(([bone, curves]) => {
    const channels = (['rotation', 'position', 'scale'] as const).flatMap((kind): Members => {
      const curve = curves[kind];
      return curve ? [[kind, channel(curve)]] : [];
    });
    return [skeleton[bone].name, block(channels, 4)];
  });
}

function channel({ times, values }: Curve<Vector3>): string {
  const vectors = values.map((value) => `[${floatsText(value)}]`);
  if (times.length === 1) return vectors[0];
  return `{ ${times.map((time, key) => `"${timeKey(time)}": ${vectors[key]}`).join(', ')} }`;
}

function effects(events: readonly ClipEvent[], type: 'sound' | 'particle'): Members {
  const byTime = new Map<string, { effect: string; locator?: string }[]>();
  for (const { time, name, locator } of events.filter((event) => event.type === type)) {
    byTime.set(timeKey(time), [...(byTime.get(timeKey(time)) ?? []), { effect: name, locator }]);
  }
  return [...byTime].map(([time, list]) => [time, JSON.stringify(list.length === 1 ? list[0] : list)]);
}

/** Always with a point: JavaScript readers move keys such as "1" to the front. */
function timeKey(time: number): string {
  const text = floatText(time);
  if (text.includes('e')) return time.toFixed(12);
  return text.includes('.') ? text : `${text}.0`;
}

/** Written by hand, since `JSON.stringify` would give either one line or a line for every number. */
function block(members: Members, depth: number): string {
  const indent = '  '.repeat(depth);
  const lines = members.map(([key, value]) => `\n${indent}  ${JSON.stringify(key)}: ${value}`);
  return `{${lines.join(',')}\n${indent}}`;
}
