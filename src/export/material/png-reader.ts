/**
 * Reads every form of PNG. It is our own so that a file can be checked, by Node's inflate and within a bound,
 * and handed on without decoding a texel: most textures reach the model unchanged.
 */
import zlib from 'node:zlib';
import { checksum, chunk, ColorType, Filter, SIGNATURE } from './png-writer.js';
import { checkSize, type Image } from './texels.js';

/** For each colour type, its samples in a texel and the bit depths that it allows. */
const LAYOUTS: Readonly<Record<number, { samples: number; depths: readonly number[] } | undefined>> = {
  [ColorType.Grey]: { samples: 1, depths: [1, 2, 4, 8, 16] },
  [ColorType.Rgb]: { samples: 3, depths: [8, 16] },
  [ColorType.Indexed]: { samples: 1, depths: [1, 2, 4, 8] },
  [ColorType.GreyAlpha]: { samples: 2, depths: [8, 16] },
  [ColorType.Rgba]: { samples: 4, depths: [8, 16] },
};

/** The first column and row of each pass, and its steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const ONE_PASS = [[0, 0, 1, 1]];

interface Png {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly colorType: number;
  readonly samples: number;
  readonly isInterlaced: boolean;
  readonly header: Buffer;
  readonly palette?: Buffer;
  readonly transparency?: Buffer;
  readonly data: Buffer;
  /** The game ignores checksums, and so do we; but a browser would refuse the file. */
  readonly hasSoundData: boolean;
}

interface Pass {
  readonly left: number;
  readonly top: number;
  readonly across: number;
  readonly down: number;
  readonly columns: number;
  readonly rows: number;
  /** Without the byte that names its filter. */
  readonly rowBytes: number;
  /** In the inflated data. */
  readonly start: number;
  readonly end: number;
}

export function isPng(bytes: Uint8Array): boolean {
  return SIGNATURE.subarray(0, 4).every((byte, at) => bytes[at] === byte);
}

/** Throws, with the cause as the message, if the file is damaged. Reading its `pixels` later never does. */
export function readPng(bytes: Uint8Array): Image {
  const png = readChunks(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const passes = passesOf(png);
  const isExact = inflate(png, passes).length === passes.at(-1)!.end;
  let pixels: Uint8Array | undefined;
  return {
    width: png.width,
    height: png.height,
    get pixels() {
      return (pixels ??= decode(png, passes));
    },
    png: isExact ? plainCopy(png) : undefined,
  };
}

function readChunks(bytes: Buffer): Png {
  const first = new Map<string, Buffer>();
  const data: Buffer[] = [];
  let hasSoundData = true;
  for (let at = SIGNATURE.length; at + 12 <= bytes.length && !first.has('IEND');) {
    const end = at + 8 + bytes.readUInt32BE(at);
    if (end + 4 > bytes.length) break;
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (!first.has(type)) first.set(type, bytes.subarray(at + 8, end));
    if (type === 'IDAT') {
      data.push(bytes.subarray(at + 8, end));
      hasSoundData &&= checksum(bytes.subarray(at + 4, end)) === bytes.readUInt32BE(end);
    }
    at = end + 4;
  }
  const header = first.get('IHDR');
  if (header?.length !== 13) throw new Error('it has no PNG header');
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  checkSize(width, height);
  const [depth, colorType, compression, filtering, interlacing] = header.subarray(8);
  const layout = LAYOUTS[colorType];
  if (!layout?.depths.includes(depth) || compression !== 0 || filtering !== 0 || interlacing > 1)
    throw new Error('its header names a form that PNG does not have');
  const palette = first.get('PLTE');
  if (colorType === ColorType.Indexed && !palette) throw new Error('its palette is missing');
  return {
    ...{ width, height, depth, colorType, header, palette, hasSoundData },
    samples: layout.samples,
    isInterlaced: interlacing === 1,
    transparency: first.get('tRNS'),
    data: Buffer.concat(data),
  };
}

function passesOf({ width, height, depth, samples, isInterlaced }: Png): Pass[] {
  let end = 0;
  return (isInterlaced ? ADAM7 : ONE_PASS).flatMap(([left, top, across, down]) => {
    const [columns, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
    if (columns <= 0 || rows <= 0) return [];
    const rowBytes = Math.ceil((columns * samples * depth) / 8);
    const start = end;
    end += rows * (rowBytes + 1);
    return { left, top, across, down, columns, rows, rowBytes, start, end };
  });
}

function inflate({ data }: Png, passes: readonly Pass[]): Buffer {
  const size = passes.at(-1)!.end;
  let rows: Buffer;
  try {
    // Some editors write a little more than the image holds.
    rows = zlib.inflateSync(data, { maxOutputLength: 2 * size + 1024 });
  } catch {
    throw new Error('its data is damaged or cut short');
  }
  if (rows.length < size) throw new Error('its data is cut short');
  for (const { start, end, rowBytes } of passes) {
    for (let at = start; at < end; at += rowBytes + 1)
      if (rows[at] > Filter.Paeth) throw new Error('its data is damaged');
  }
  return rows;
}

/**
 * The file without what the game ignores, such as colour profiles and text. Nothing for the rarer forms, which
 * engines read in different ways, or where a strict decoder might object.
 */
function plainCopy(png: Png): Uint8Array | undefined {
  const { colorType, depth, palette, transparency } = png;
  const colors = colorType === ColorType.Indexed ? palette!.length / 3 : 0;
  const isPlain =
    colorType === ColorType.Indexed
      ? Number.isInteger(colors) &&
        colors > 0 &&
        colors <= 2 ** depth &&
        (transparency?.length ?? 0) <= colors
      : png.samples >= 3 && depth === 8 && !transparency;
  if (!isPlain || png.isInterlaced || !png.hasSoundData) return undefined;
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', png.header),
    ...(colors > 0 ? [chunk('PLTE', palette!)] : []),
    ...(transparency?.length ? [chunk('tRNS', transparency)] : []),
    chunk('IDAT', png.data),
    chunk('IEND', new Uint8Array(0)),
  ]);
}

function decode(png: Png, passes: readonly Pass[]): Uint8Array {
  const rows = inflate(png, passes);
  const pixels = new Uint8Array(4 * png.width * png.height);
  const texelBytes = Math.ceil((png.samples * png.depth) / 8);
  const isRgba = png.colorType === ColorType.Rgba && png.depth === 8;
  for (const { left, top, across, down, columns, rowBytes, start, end } of passes) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let at = start, y = top; at < end; at += rowBytes + 1, y += down) {
      const row = rows.subarray(at + 1, at + 1 + rowBytes);
      unfilter(rows[at], row, above, texelBytes);
      const to = 4 * (y * png.width + left);
      if (isRgba && across === 1) pixels.set(row, to);
      else for (let x = 0; x < columns; x++) putTexel(png, row, x, pixels, to + 4 * across * x);
      above = row;
    }
  }
  return pixels;
}

function unfilter(filter: number, row: Uint8Array, above: Uint8Array, texelBytes: number): void {
  if (filter === Filter.None) return;
  for (let at = 0; at < row.length; at++) {
    const left = at < texelBytes ? 0 : row[at - texelBytes];
    if (filter === Filter.Left) row[at] += left;
    else if (filter === Filter.Up) row[at] += above[at];
    else if (filter === Filter.Average) row[at] += (left + above[at]) >> 1;
    else row[at] += paeth(left, above[at], at < texelBytes ? 0 : above[at - texelBytes]);
  }
}

function paeth(left: number, up: number, corner: number): number {
  const toLeft = Math.abs(up - corner);
  const toUp = Math.abs(left - corner);
  const toCorner = Math.abs(left + up - 2 * corner);
  return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
}

function sampleOf(row: Uint8Array, index: number, depth: number): number {
  if (depth === 16) return (row[2 * index] << 8) | row[2 * index + 1];
  const bit = index * depth;
  return (row[bit >>> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
}

function putTexel(png: Png, row: Uint8Array, x: number, pixels: Uint8Array, to: number): void {
  const { depth, samples, palette, transparency } = png;
  if (png.colorType === ColorType.Indexed) {
    const index = sampleOf(row, x, depth);
    for (let c = 0; c < 3; c++) pixels[to + c] = palette![3 * index + c];
    pixels[to + 3] = transparency?.[index] ?? 255;
    return;
  }
  const toByte = 255 / ((1 << depth) - 1);
  const colors = samples < 3 ? 1 : 3;
  // Without an alpha channel, the file may name one colour as clear.
  let isClear = transparency !== undefined && transparency.length === 2 * colors;
  for (let c = 0; c < 3; c++) {
    const sample = sampleOf(row, x * samples + (c % colors), depth);
    pixels[to + c] = sample * toByte + 0.5;
    isClear &&= sample === sampleOf(transparency!, c % colors, 16);
  }
  const hasAlpha = samples > colors;
  pixels[to + 3] = hasAlpha ? sampleOf(row, x * samples + colors, depth) * toByte + 0.5 : isClear ? 0 : 255;
}
