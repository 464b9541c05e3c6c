import type { TextureFile } from '../../pack/textures.js';
import { writePng } from './png-writer.js';
import { isPng, readPng } from './png-reader.js';
import { checkSize, MAX_TEXELS, type Image } from './texels.js';

export type { Image } from './texels.js';

const TGA_HEADER_BYTES = 18;
/** A run of 128 texels takes at least two bytes. */
const MOST_TGA_TEXELS_PER_BYTE = 64;
/** The JPEG decoder holds about this much for each texel. */
const JPEG_BYTES_PER_TEXEL = 24;

const encoded = new WeakMap<Image, Uint8Array>();

/** Throws, with the cause as the message, if the file is no image. */
export async function decodeImage(file: TextureFile): Promise<Image> {
  const image = await decodeWhole(file);
  return file.frame ? frameOf(image, file.frame) : image;
}

/** Each image is encoded once, and one that came as a plain PNG not at all. */
export function encodePng(image: Image): Uint8Array {
  let bytes = image.png ?? encoded.get(image);
  if (!bytes) encoded.set(image, (bytes = writePng(image)));
  return bytes;
}

/** People rename an image rather than convert it, so its first bytes decide. Only a TGA has no signature. */
async function decodeWhole({ bytes, format }: TextureFile): Promise<Image> {
  if (bytes.length < TGA_HEADER_BYTES) throw new Error('the file is too short');
  if (isPng(bytes)) return readPng(bytes);
  if (bytes[0] === 0xff && bytes[1] === 0xd8) return decodeJpeg(bytes);
  if (format !== 'tga') throw new Error(`it is not a ${format.toUpperCase()} file`);

  const [width, height] = [bytes[12] | (bytes[13] << 8), bytes[14] | (bytes[15] << 8)];
  checkSize(width, height);
  if (width * height > bytes.length * MOST_TGA_TEXELS_PER_BYTE) throw new Error('its data is cut short');
  const { decodeTga } = await import('@lunapaint/tga-codec');
  // The decoder reads the buffer from its start, so a view into an archive has to be copied.
  const { image } = await decodeTga(new Uint8Array(bytes));
  return { width: image.width, height: image.height, pixels: image.data };
}

async function decodeJpeg(bytes: Uint8Array): Promise<Image> {
  const { default: jpeg } = await import('jpeg-js');
  const { width, height, data } = jpeg.decode(bytes, {
    useTArray: true,
    maxResolutionInMP: MAX_TEXELS / 1e6,
    // A block of 64 texels takes at least a bit, so a short file cannot honestly ask for much.
    maxMemoryUsageInMB: Math.min(1 + (bytes.length * 8 * 64 * JPEG_BYTES_PER_TEXEL) / 2 ** 20, 512),
  });
  checkSize(width, height);
  return { width, height, pixels: data };
}

/** Frames lie in rows, from the top left. Without a size they are square. */
function frameOf(strip: Image, frame: NonNullable<TextureFile['frame']>): Image {
  const side = Math.min(strip.width, strip.height);
  const width = frame.width ?? (frame.height ? strip.width : side);
  const height = frame.height ?? (frame.width ? strip.height : side);
  const [columns, rows] = [Math.floor(strip.width / width), Math.floor(strip.height / height)];
  if (frame.index >= columns * rows) {
    throw new Error(
      `it is ${strip.width} by ${strip.height}, and has no frame ${frame.index} of ${width} by ${height}`,
    );
  }
  if (width === strip.width && height === strip.height) return strip;

  const first = Math.floor(frame.index / columns) * height * strip.width + (frame.index % columns) * width;
  const pixels = new Uint8Array(4 * width * height);
  for (let y = 0, from = 4 * first; y < height; y++, from += 4 * strip.width)
    pixels.set(strip.pixels.subarray(from, from + 4 * width), 4 * width * y);
  return { width, height, pixels };
}
