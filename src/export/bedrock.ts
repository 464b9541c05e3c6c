import type { ClipEvent } from '../runtime/tables.js';
import { remembered } from '../util/lists.js';
import type { Exporter } from './exporter.js';
import { floatText, MAX_FLOAT_BYTES } from './json/decimal.js';
import { withKernels, type Kernels } from './kernels.js';
import { clipKeysOf, type ClipKeys } from './keys/clip-keys.js';
import type { BoneKeys, Curve } from './keys/curve.js';
import { UniqueNames } from '../util/unique-names.js';

/** A JSON object by its members. A string is JSON already, and a curve is a channel. */
type Members = (readonly [key: string, value: string | Curve | Members])[];
type Bones = ReadonlyMap<string, BoneKeys>;

const CHANNELS = ['rotation', 'position', 'scale'] as const;
/** Seconds between effects that would have one time. */
const EFFECT_GAP = 1e-4;

/** An animation file with numbers only and linear keys: an animation for each clip. */
export const exportBedrock: Exporter = (source, { stem, tolerance }) => {
  const { id, clips, skeletons } = source.baked;
  const ids = new UniqueNames((name) => name.toLowerCase());
  const clipIds = clips.map((clip) => ids.claim(`animation.${idPart(id)}.${idPart(clip.name)}`));

  const animations: Members = [];
  clipKeysOf(source, 'table', tolerance).forEach((keys, index) => {
    const { poses, events } = keys.clip;
    const [main = new Map(), ...others] = keys.poses.map((bones, at): Bones => {
      const skeleton = skeletons.get(poses[at].geometry)!;
      return new Map(Array.from(bones, ([bone, curves]) => [skeleton[bone].name, curves]));
    });
    animations.push([clipIds[index], animation(keys, main, events)]);
    others.forEach((bones, at) => {
      const { geometry } = poses[at + 1];
      // An animation finds its bones by name, so one serves every geometry whose bones move alike.
      if (moveAlike(main, bones, skeletons.get(geometry)!)) return;
      animations.push([ids.claim(`${clipIds[index]}.${idPart(geometry)}`), animation(keys, bones, [])]);
    });
  });

  const file: Members = [
    ['format_version', '"1.8.0"'],
    ['animations', animations],
  ];
  const bytes = withKernels((kernels) => new AnimationFileWriter(kernels).write(file));
  return { files: [{ path: `${stem}.animation.json`, bytes }], diagnostics: [] };
};

/** The game takes letters, digits, `_` and `.` in an identifier. */
function idPart(name: string): string {
  return name.replace(/[:/]/g, '.').replace(/[^\w.]/g, '_');
}

function moveAlike(main: Bones, own: Bones, skeleton: readonly { name: string }[]): boolean {
  const byLowerCase = new Map(Array.from(main, ([name, keys]) => [name.toLowerCase(), keys]));
  return skeleton.every(({ name }) =>
    CHANNELS.every((kind) => byLowerCase.get(name.toLowerCase())?.[kind] === own.get(name)?.[kind]),
  );
}

function animation(
  { clip: { loop, duration } }: ClipKeys,
  bones: Bones,
  events: readonly ClipEvent[],
): Members {
  const members: Members = [['loop', JSON.stringify(loop)]];
  if (duration > 0) members.push(['animation_length', String(duration)]);
  const addSection = (key: string, section: Members): unknown =>
    section.length > 0 && members.push([key, section]);
  addSection(
    'bones',
    Array.from(bones, ([name, keys]) => [name, channelsOf(keys)]),
  );
  addSection('sound_effects', effects(events.filter(({ type }) => type === 'sound')));
  addSection('particle_effects', effects(events.filter(({ type }) => type === 'particle')));
  return members;
}

function channelsOf(keys: BoneKeys): Members {
  const channels: Members = [];
  for (const kind of CHANNELS) if (keys[kind]) channels.push([kind, keys[kind]]);
  return channels;
}

/**
 * The game takes a list of effects for one time, but GeckoLib throws on it. So effects that coincide come a
 * moment before the last of them, where they still fall on its frame; at the very start, a moment after.
 */
function effects(events: readonly ClipEvent[]): Members {
  const times = events.map(({ time }) => time);
  // Late in a long clip, 32 bits need a wider gap.
  const gap = Math.max(EFFECT_GAP, (times.at(-1) ?? 0) * 2 ** -21);
  for (let at = times.length - 2; at >= 0; at--) times[at] = Math.min(times[at], times[at + 1] - gap);
  return events.map(({ name, locator }, at) => {
    times[at] = Math.max(times[at], at === 0 ? 0 : times[at - 1] + gap);
    // Always with a point: JavaScript readers move keys such as "1" to the front.
    return [floatText(times[at]).replace(/^\d+$/, '$&.0'), JSON.stringify({ effect: name, locator })];
  });
}

/** Gives each member a line, where `JSON.stringify` would give either one line or a line to every number. */
class AnimationFileWriter {
  /** Each distinct curve is printed once, and its text stays in the kernels' memory until the end. */
  private readonly printed = new Map<Curve, readonly [start: number, end: number]>();
  private readonly quoted = new Map<string, string>();
  /** JSON has no NUL of its own, so each one here marks the place of the next of `curves`. */
  private text = '';
  private readonly curves: (readonly [start: number, end: number])[] = [];

  constructor(private readonly kernels: Kernels) {}

  write(members: Members): Uint8Array {
    this.object(members, '\n');
    const { curves } = this;
    const plain = Buffer.from(`${this.text}\n`);
    const file = Buffer.allocUnsafeSlow(
      curves.reduce((length, [start, end]) => length + end - start - 1, plain.length),
    );
    const { bytes } = this.kernels;
    let [from, to] = [0, 0];
    for (const [start, end] of curves) {
      for (let byte; (byte = plain[from++]) !== 0;) file[to++] = byte;
      file.set(bytes.subarray(start, end), to);
      to += end - start;
    }
    plain.copy(file, to, from);
    return file;
  }

  private object(members: Members, newLine: string): void {
    const indented = `${newLine}  `;
    this.text += '{';
    members.forEach(([key, value], index) => {
      this.text += `${index > 0 ? ',' : ''}${indented}${remembered(this.quoted, key, () => JSON.stringify(key))}: `;
      if (typeof value === 'string') this.text += value;
      else if (Array.isArray(value)) this.object(value, indented);
      else this.curve(value);
    });
    this.text += `${newLine}}`;
  }

  private curve(curve: Curve): void {
    const isConstant = curve.times.length === 1;
    this.text += isConstant ? '[\0]' : '\0';
    this.curves.push(remembered(this.printed, curve, () => this.print(curve)));
  }

  private print({ times, values }: Curve): [start: number, end: number] {
    const { kernels } = this;
    const { call } = kernels;
    const start = call.allocate(times.length * 5 * MAX_FLOAT_BYTES);
    const stored = kernels.store(values);
    const end =
      times.length === 1
        ? call.printFloats(stored, 3, start)
        : call.printKeyframes(kernels.store(times), stored, times.length, start);
    call.release(end);
    return [start, end];
  }
}
