import { decodeTga } from '@lunapaint/tga-codec';
import { convertIndexedToRgb, decode, encode, type DecodedPng } from 'fast-png';
import type { TextureFile } from '../../pack/textures.js';

/** Eight-bit RGBA, top row first. */
export interface Image {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

/** A header can ask for gigabytes in a file of a few bytes. */
const MAX_TEXELS = 8192 * 8192;
const HEADER_BYTES = { png: 24, tga: 18 };
const PNG_MAGIC = 0x89504e47;

/** Throws, with the cause as the message, if the file is no image. */
export async function decodeImage({ bytes, format }: TextureFile): Promise<Image> {
  if (bytes.length < HEADER_BYTES.tga) throw new Error('the file is too short');
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isPng = header.getUint32(0) === PNG_MAGIC;
  // People rename PNG files to .tga, since the game prefers that extension.
  if (format === 'png' || isPng) {
    if (!isPng) throw new Error('it is not a PNG file');
    if (bytes.length < HEADER_BYTES.png) throw new Error('the file is too short');
    checkSize(header.getUint32(16), header.getUint32(20));
    const png = decode(bytes);
    return { width: png.width, height: png.height, pixels: toRgba(png) };
  }
  checkSize(header.getUint16(12, true), header.getUint16(14, true));
  // The decoder reads the buffer from its start, so a view into an archive has to be copied.
  const { image } = await decodeTga(new Uint8Array(bytes));
  return { width: image.width, height: image.height, pixels: image.data };
}

export function encodePng({ width, height, pixels }: Image): Uint8Array {
  return encode({ width, height, data: pixels, channels: 4, depth: 8 });
}

function checkSize(width: number, height: number): void {
  if (width * height === 0 || width * height > MAX_TEXELS) {
    throw new Error(`its size is ${width} by ${height}, and must be from 1 to ${MAX_TEXELS} texels`);
  }
}

function toRgba(png: DecodedPng): Uint8Array {
  const indexed = png.channels === 1 && png.palette;
  const channels = indexed ? indexed[0].length : png.channels;
  const samples = indexed ? convertIndexedToRgb(png) : unpacked(png);
  const toByte = indexed ? 1 : 255 / (2 ** png.depth - 1);
  const colours = channels < 3 ? 1 : 3;
  const clear = indexed ? undefined : png.transparency;

  const pixels = new Uint8Array(png.width * png.height * 4);
  for (let from = 0, to = 0; to < pixels.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) pixels[to + c] = Math.round(samples[from + (c % colours)] * toByte);
    if (channels > colours) pixels[to + 3] = Math.round(samples[from + colours] * toByte);
    else pixels[to + 3] = clear?.every((value, c) => value === samples[from + c]) ? 0 : 255;
  }
  return pixels;
}

/** One number for each sample, also where several greys share a byte. */
function unpacked({ data, depth, width, height }: DecodedPng): ArrayLike<number> {
  if (depth >= 8) return data;
  const rowBytes = Math.ceil((width * depth) / 8);
  return Uint8Array.from({ length: width * height }, (_, at) => {
    const bit = (at % width) * depth;
    const byte = data[Math.floor(at / width) * rowBytes + (bit >> 3)];
    return (byte >> (8 - depth - (bit & 7))) & (2 ** depth - 1);
  });
}
