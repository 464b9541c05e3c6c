/** Does once, on the texels, what the game's shader does for every pixel, so that plain materials suffice. */
import type { Color, GameMaterial } from './game-materials.js';
import type { Image } from './image.js';

export interface Painted {
  /** Its alpha is plain opacity. */
  readonly color: Image;
  /** Absent where nothing glows. */
  readonly glow?: Image;
}

/** Red, green, blue and alpha, from 0 to 1. */
type Texel = Float32Array;

const WHITE: Color = [1, 1, 1, 1];

/** `layers` has at least one image. Smaller ones are stretched to the largest. */
export function paint(
  layers: readonly (Image | undefined)[],
  material: GameMaterial,
  tint: Color = material.dye ?? WHITE,
  overlay?: Color,
): Painted {
  const width = Math.max(...layers.map((layer) => layer?.width ?? 0));
  const height = Math.max(...layers.map((layer) => layer?.height ?? 0));
  const color = new Uint8ClampedArray(width * height * 4);
  const glow = new Uint8ClampedArray(color.length);
  const texel = new Float32Array(4);
  const upper = new Float32Array(4);
  let glows = false;

  for (let at = 0; at < width * height; at++) {
    const u = ((at % width) + 0.5) / width;
    const v = (Math.floor(at / width) + 0.5) / height;
    read(layers[0], u, v, texel);
    if (material.alpha === 'tint') dye(texel, tint);
    for (let layer = 1; layer < layers.length; layer++) {
      if (!layers[layer]) continue;
      read(layers[layer], u, v, upper);
      if (material.layers === 'dyed' && layer === 2) dye(upper, tint);
      if (material.layers !== 'masked') layOver(texel, upper);
      else if (upper[3] === 1 || brightest(upper) === 0) texel.set(upper);
    }

    const shine = resolveAlpha(texel, material);
    if (material.colored && tint[3] > 0) for (let c = 0; c < 3; c++) texel[c] *= tint[c];
    if (material.colored && material.alpha === 'blend') texel[3] *= tint[3];
    // The game's additive materials take no overlay.
    if (overlay && material.alpha !== 'add') mix(texel, overlay, overlay[3]);
    for (let c = 0; c < 4; c++) {
      color[4 * at + c] = 255 * texel[c];
      glow[4 * at + c] = c === 3 ? 255 : 255 * texel[c] * shine;
    }
    glows ||= shine > 0;
  }

  const image = (data: Uint8ClampedArray): Image => ({ width, height, pixels: new Uint8Array(data.buffer) });
  return { color: image(color), glow: glows ? image(glow) : undefined };
}

function read(image: Image | undefined, u: number, v: number, texel: Texel): void {
  if (!image) return void texel.fill(0);
  const at = 4 * (Math.floor(v * image.height) * image.width + Math.floor(u * image.width));
  for (let c = 0; c < 4; c++) texel[c] = image.pixels[at + c] / 255;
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
