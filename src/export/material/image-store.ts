/** Keeps the images that this thread has decoded and painted, since entities share their textures. */
import type { TextureFile } from '../../pack/textures.js';
import { remembered } from '../../util/lists.js';
import { decodeImage, type Image } from './image.js';
import { paint, type Painted, type PaintJob } from './paint.js';

const MOST_BYTES = 32 * 1024 * 1024;

/** By path and frame. Two paths never share an image, so that no model's bytes depend on what is kept here. */
const decoded = new Map<string, { readonly bytes: Uint8Array; readonly image: Image }>();
/** By bottom layer, so that a painting is forgotten with it. */
const paintings = new WeakMap<Image, Map<string, Painted>>();
const serialNumbers = new WeakMap<Image, number>();
let imageCount = 0;
let keptBytes = 0;

/** Throws, with the cause as the message, if the file is no image. */
export async function sharedImage(path: string, file: TextureFile): Promise<Image> {
  const key = JSON.stringify([path, file.frame]);
  const known = decoded.get(key);
  // Another pack may have a file at this path, and a watched one may have changed.
  if (known && Buffer.compare(known.bytes, file.bytes) === 0) return known.image;
  const image = await decodeImage(file);
  decoded.set(key, { bytes: file.bytes, image });
  count(image);
  return image;
}

/** `layers` has at least one image. The same images and an equal job give the very same result. */
export function sharedPainting(layers: readonly (Image | undefined)[], job: PaintJob): Painted {
  const bottom = layers.find((layer) => layer)!;
  if (!paintings.has(bottom)) paintings.set(bottom, new Map());
  return remembered(paintings.get(bottom)!, JSON.stringify([layers.map(serialNumber), job]), () => {
    const painted = paint(layers, job);
    for (const image of [painted.color, painted.glow]) if (image && image !== bottom) count(image);
    return painted;
  });
}

function serialNumber(image: Image | undefined): number | undefined {
  if (image && !serialNumbers.has(image)) serialNumbers.set(image, imageCount++);
  return image && serialNumbers.get(image);
}

function count({ width, height }: Image): void {
  keptBytes += 4 * width * height;
  if (keptBytes <= MOST_BYTES) return;
  decoded.clear();
  keptBytes = 0;
}
