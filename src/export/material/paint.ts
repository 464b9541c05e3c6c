/** Does once, on the texels, what the game's shader does for every pixel, so that plain materials suffice. */
import type { Color } from '../../game/dyes.js';
import type { GameMaterial } from './game-materials.js';
import { texelsOf, type Image } from './texels.js';

export interface PaintJob {
  readonly material: GameMaterial;
  readonly tint: Color;
  readonly overlay?: Color;
}

export interface Painted {
  /** Its alpha is plain opacity. */
  readonly color: Image;
  /** Absent where nothing glows. */
  readonly glow?: Image;
}

/** Red, green, blue and alpha, from 0 to 1. */
type Texel = Float32Array;

/** The number of results remembered, as a power of 2. A skin has few colours, so nearly all are found again. */
const MEMO_BITS = 12;

/** `layers` has at least one image. Smaller ones are stretched to the largest. */
export function paint(layers: readonly (Image | undefined)[], job: PaintJob): Painted {
  const [bottom] = layers;
  const isAlone = bottom !== undefined && layers.every((layer, at) => at === 0 || !layer);
  if (isAlone && leavesTexels(job)) return { color: bottom };

  const width = Math.max(...layers.map((layer) => layer?.width ?? 0));
  const height = Math.max(...layers.map((layer) => layer?.height ?? 0));
  const sources = layers.map((layer) => layer && stretched(layer, width, height));
  const { color, glow } = shadeAll(sources, width * height, job);
  const image = (texels: Int32Array): Image => ({ width, height, pixels: new Uint8Array(texels.buffer) });
  const isUnchanged = isAlone && Buffer.compare(image(color).pixels, bottom.pixels) === 0;
  return { color: isUnchanged ? bottom : image(color), glow: glow && image(glow) };
}

function leavesTexels({ material, tint, overlay }: PaintJob): boolean {
  const isTinted = material.colored && tint.some((channel) => channel !== 1);
  const keepsAlpha = material.alpha === 'cutout' || material.alpha === 'blend';
  return keepsAlpha && !isTinted && !material.unlit && !overlay;
}

function stretched(image: Image, width: number, height: number): Int32Array {
  const source = texelsOf(image);
  if (image.width === width && image.height === height) return source;
  const texels = new Int32Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = Math.floor(((y + 0.5) / height) * image.height) * image.width;
    for (let x = 0; x < width; x++)
      texels[y * width + x] = source[row + Math.floor(((x + 0.5) / width) * image.width)];
  }
  return texels;
}

/** Shades each combination of texels once, and copies the result wherever it comes again. */
function shadeAll(
  layers: readonly (Int32Array | undefined)[],
  count: number,
  job: PaintJob,
): { color: Int32Array; glow?: Int32Array } {
  const color = new Int32Array(count);
  const glow = new Int32Array(count);
  const [colorBytes, glowBytes] = [new Uint8ClampedArray(color.buffer), new Uint8ClampedArray(glow.buffer)];
  const present = layers.filter((layer) => layer !== undefined);
  const lastSeenAt = new Int32Array(1 << MEMO_BITS).fill(-1);
  const [texel, upper] = [new Float32Array(4), new Float32Array(4)];
  let glows = false;

  for (let at = 0; at < count; at++) {
    let hash = 0;
    for (let layer = 0; layer < present.length; layer++)
      hash = Math.imul(hash ^ present[layer][at], 0x9e3779b1);
    const earlier = lastSeenAt[hash >>> (32 - MEMO_BITS)];
    let isKnown = earlier >= 0;
    for (let layer = 0; isKnown && layer < present.length; layer++)
      isKnown = present[layer][earlier] === present[layer][at];
    if (isKnown) {
      color[at] = color[earlier];
      glow[at] = glow[earlier];
      continue;
    }
    lastSeenAt[hash >>> (32 - MEMO_BITS)] = at;
    const shine = shade(layers, at, job, texel, upper);
    for (let c = 0; c < 4; c++) {
      colorBytes[4 * at + c] = 255 * texel[c];
      glowBytes[4 * at + c] = c === 3 ? 255 : 255 * texel[c] * shine;
    }
    glows ||= shine > 0;
  }
  return { color, glow: glows ? glow : undefined };
}

/** Leaves the colour in `texel`, and returns how much it glows. `upper` is scratch space. */
function shade(
  layers: readonly (Int32Array | undefined)[],
  at: number,
  { material, tint, overlay }: PaintJob,
  texel: Texel,
  upper: Texel,
): number {
  unpack(layers[0]?.[at] ?? 0, texel);
  if (material.alpha === 'tint') dye(texel, tint);
  for (let layer = 1; layer < layers.length; layer++) {
    const texels = layers[layer];
    if (!texels) continue;
    unpack(texels[at], upper);
    if (material.layers === 'dyed' && layer === 2) dye(upper, tint);
    if (material.layers !== 'masked') layOver(texel, upper);
    else if (upper[3] === 1 || brightest(upper) === 0) texel.set(upper);
  }

  const shine = resolveAlpha(texel, material);
  if (material.colored && tint[3] > 0) for (let c = 0; c < 3; c++) texel[c] *= tint[c];
  if (material.colored && material.alpha.startsWith('blend')) texel[3] *= tint[3];
  // The game's additive materials take no overlay.
  if (overlay && material.alpha !== 'add') mix(texel, overlay, overlay[3]);
  return shine;
}

function unpack(word: number, texel: Texel): void {
  for (let c = 0; c < 4; c++) texel[c] = ((word >>> (8 * c)) & 255) / 255;
}

const brightest = (texel: Texel): number => Math.max(texel[0], texel[1], texel[2]);

function mix(texel: Texel, other: ArrayLike<number>, share: number): void {
  for (let c = 0; c < 3; c++) texel[c] += (other[c] - texel[c]) * share;
}

function dye(texel: Texel, tint: Color): void {
  for (let c = 0; c < 3; c++) texel[c] *= 1 + (tint[c] - 1) * texel[3];
  texel[3] = Math.ceil(texel[3]);
}

function layOver(texel: Texel, upper: Texel): void {
  if (upper[3] === 0) return;
  texel[3] += upper[3] * (1 - texel[3]);
  mix(texel, upper, upper[3] / texel[3]);
}

/** Turns the texel's alpha into opacity, and returns how much it glows. */
function resolveAlpha(texel: Texel, { alpha: meaning, unlit }: GameMaterial): number {
  const alpha = texel[3];
  switch (meaning) {
    case 'opaque':
      texel[3] = 1;
      break;
    case 'glow':
      texel[3] = alpha + brightest(texel) > 0 ? 1 : 0;
      return texel[3] * (1 - alpha);
    case 'blend-glow':
      return alpha > 0 ? 1 - alpha : 0;
    case 'glow-only':
      texel[3] = alpha > 0 && alpha < 1 ? 1 : 0;
      return texel[3] * (1 - alpha);
    case 'add': {
      // The same light as full colour at a lower opacity, which also looks right where adding is unknown.
      const light = alpha < 0.5 ? 0 : brightest(texel);
      for (let c = 0; c < 3; c++) texel[c] = light && texel[c] / light;
      texel[3] = light;
    }
  }
  return unlit && texel[3] > 0 ? 1 : 0;
}
