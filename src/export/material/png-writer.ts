import zlib from 'node:zlib';
import { crc32 } from '../../runtime/crc32.js';
import { texelsOf, type Image } from './texels.js';

export const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
export const ColorType = { Grey: 0, Rgb: 2, Indexed: 3, GreyAlpha: 4, Rgba: 6 } as const;
export const Filter = { None: 0, Left: 1, Up: 2, Average: 3, Paeth: 4 } as const;
const PALETTE_SIZE = 256;
/** Other strategies search by a hash that depends on the processor, and so would the bytes. */
const RUNS_ONLY = { strategy: zlib.constants.Z_RLE };

/** The native one came with Node 20.15. */
export const checksum: (bytes: Uint8Array) => number = zlib.crc32 ?? crc32;

export function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, 'latin1');
  bytes.set(data, 8);
  bytes.writeUInt32BE(checksum(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

/** Most skins have few colours. With a palette there is a quarter as much to compress. */
export function writePng(image: Image): Uint8Array {
  const indexed = indexedRows(image);
  const header = Buffer.alloc(13);
  header.writeUInt32BE(image.width, 0);
  header.writeUInt32BE(image.height, 4);
  header.set([8, indexed ? ColorType.Indexed : ColorType.Rgba], 8);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    ...(indexed ? paletteChunks(indexed.palette) : []),
    chunk('IDAT', zlib.deflateSync(indexed?.rows ?? rgbaRows(image), RUNS_ONLY)),
    chunk('IEND', new Uint8Array(0)),
  ]);
}

/** Each row starts with its filter, which is 0: none. */
function indexedRows(image: Image): { rows: Uint8Array; palette: number[] } | undefined {
  const { width, height } = image;
  const texels = texelsOf(image);
  const rows = new Uint8Array((width + 1) * height);
  const indices = new Map<number, number>();
  let [last, index] = [~texels[0], 0];
  for (let from = 0, to = 1; from < texels.length; to++) {
    for (const end = from + width; from < end; from++) {
      if (texels[from] !== last) {
        last = texels[from];
        index = indices.get(last) ?? indices.size;
        if (index === PALETTE_SIZE) return undefined;
        if (index === indices.size) indices.set(last, index);
      }
      rows[to++] = index;
    }
  }
  return { rows, palette: [...indices.keys()] };
}

function paletteChunks(palette: readonly number[]): Buffer[] {
  const colors = new Uint8Array(3 * palette.length);
  const alphas = new Uint8Array(palette.length);
  for (let at = 0; at < palette.length; at++) {
    for (let c = 0; c < 3; c++) colors[3 * at + c] = palette[at] >>> (8 * c);
    alphas[at] = palette[at] >>> 24;
  }
  return [chunk('PLTE', colors), chunk('tRNS', alphas)];
}

function rgbaRows({ width, height, pixels }: Image): Uint8Array {
  const rowBytes = 4 * width;
  const rows = new Uint8Array((rowBytes + 1) * height);
  for (let from = 0, to = 0; to < rows.length;) {
    rows[to++] = Filter.Left;
    for (let x = 0; x < rowBytes; x++, from++) rows[to++] = pixels[from] - (x < 4 ? 0 : pixels[from - 4]);
  }
  return rows;
}
