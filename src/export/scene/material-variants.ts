/** Neither glTF nor a plain Godot material can change its texture, so a draw is split into fixed variants. */
import type { Color } from '../../game/dyes.js';
import type { Draw, Flags, Steps } from '../../runtime/tables.js';
import { ALWAYS, simplified } from '../../util/frame-flags.js';
import type { Uv } from '../mesh/face.js';

export interface MaterialVariant {
  readonly textures: readonly string[];
  /** One for each of the draw's material rules. */
  readonly materials: readonly string[];
  readonly color?: Color;
  readonly overlay?: Color;
  readonly uvOffset?: Uv;
  readonly uvScale?: Uv;
}

/** A colour with more values than this in one clip is a fade, and is shown in `FADE_STEPS` steps. */
const MAX_COLORS = 4;
const FADE_STEPS = 3;
/** UVs with more values than this, or that change on every frame, scroll; fewer are a flip book. */
const MAX_PAGES = 32;

/** Each variant that a draw takes in a clip, with the frames on which it has it. */
export function materialVariantsOf(
  draw: Draw,
  frameCount: number,
): { variant: MaterialVariant; frames: Flags }[] {
  const color = colorAt(draw.color);
  const overlay = colorAt(draw.overlayColor);
  const uvOffset = uvAt(draw.uvOffset, [0, 0]);
  const uvScale = uvAt(draw.uvScale, draw.uvScale && [draw.uvScale[0], draw.uvScale[1]]);
  const lookAt = (frame: number): MaterialVariant => ({
    textures: draw.textures.map((steps) => valueAt(steps, frame)),
    materials: draw.materials.map(({ material }) => valueAt(material, frame)),
    color: color(frame),
    overlay: overlay(frame)?.[3] ? overlay(frame) : undefined,
    uvOffset: uvOffset(frame),
    uvScale: uvScale(frame),
  });
  if (!varies(draw)) return [{ variant: lookAt(0), frames: ALWAYS }];

  const variants = new Map<string, { variant: MaterialVariant; frames: Flags }>();
  for (let frame = 0; frame < frameCount; frame++) {
    const variant = lookAt(frame);
    const key = JSON.stringify(variant);
    const entry = variants.get(key) ?? { variant, frames: new Uint8Array(frameCount) };
    entry.frames[frame] = 1;
    variants.set(key, entry);
  }
  return [...variants.values()].map(({ variant, frames }) => ({ variant, frames: simplified(frames) }));
}

function varies(draw: Draw): boolean {
  return (
    [...draw.textures, ...draw.materials.map((rule) => rule.material)].some((steps) => steps.length > 1) ||
    [draw.color, draw.overlayColor].some((values) => values && values.length > 4) ||
    [draw.uvOffset, draw.uvScale].some((values) => values && values.length > 2)
  );
}

function valueAt(steps: Steps, frame: number): string {
  return steps.findLast((step) => step.frame <= frame)?.value ?? '';
}

/** It stops counting once it is past `most`. */
function distinctRows(values: Float32Array, size: number, most: number): number {
  const rows = new Set<string>();
  for (let at = 0; at < values.length && rows.size <= most; at += size)
    rows.add(values.subarray(at, at + size).join());
  return rows.size;
}

function colorAt(values: Float32Array | undefined): (frame: number) => Color | undefined {
  if (!values) return () => undefined;
  const steps = distinctRows(values, 4, MAX_COLORS) > MAX_COLORS ? FADE_STEPS : 255;
  const fades = [0, 1, 2, 3].map((c) => values.some((value, at) => at % 4 === c && value !== values[c]));
  return (frame) => {
    const component = (c: number): number => {
      const levels = fades[c] ? steps : 255;
      const value = values[(4 * frame + c) % values.length] || 0;
      return Math.round(Math.min(Math.max(value, 0), 1) * levels) / levels;
    };
    return [component(0), component(1), component(2), component(3)];
  };
}

function uvAt(values: Float32Array | undefined, held: Uv | undefined): (frame: number) => Uv | undefined {
  if (!values) return () => undefined;
  const pages = distinctRows(values, 2, MAX_PAGES);
  const scrolls = pages > MAX_PAGES || (pages > 2 && pages === values.length / 2);
  if (scrolls || !values.every(Number.isFinite))
    return () => (held?.every(Number.isFinite) ? held : undefined);
  return (frame) => [values[(2 * frame) % values.length], values[(2 * frame + 1) % values.length]];
}
