import zlib from 'node:zlib';
import fc from 'fast-check';
import jpeg from 'jpeg-js';
import { describe, expect, test } from 'vitest';
import { sharedImage, sharedPainting } from '../../src/export/material/image-store.js';
import { decodeImage, encodePng } from '../../src/export/material/image.js';
import { chunk, SIGNATURE } from '../../src/export/material/png-writer.js';
import { png } from './support/models.js';
import { texelsOfPng } from './support/texels.js';

/** `FUZZ_RUNS=20000 npx vitest run test/export/images` is the long run. */
const RUNS = { numRuns: Number(process.env.FUZZ_RUNS ?? 300), seed: Number(process.env.FUZZ_SEED ?? 1) };
const [RED, GREEN, BLUE] = [0, 1, 2].map((lit) => [0, 1, 2, 3].map((c) => (c === lit || c === 3 ? 255 : 0)));
const fileOf = (bytes, format = 'png') => ({ name: `image.${format}`, format, bytes });
const pixelsOf = async (file) => [...(await decodeImage(file)).pixels];

/** The number of the pass that holds each texel of an 8 by 8 tile. */
const PASS_OF = [
  '16462646',
  '77777777',
  '56565656',
  '77777777',
  '36463646',
  '77777777',
  '56565656',
  '77777777',
];
const FORMS = Object.entries({
  0: [1, 2, 4, 8, 16],
  2: [8, 16],
  3: [1, 2, 4, 8],
  4: [8, 16],
  6: [8, 16],
}).flatMap(([type, depths]) => depths.map((depth) => [Number(type), depth]));
const SAMPLES = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };

function filtered(row, above, filter, step) {
  return row.map((byte, at) => {
    const [a, b, c] = [row[at - step] ?? 0, above[at] ?? 0, above[at - step] ?? 0];
    const nearest = [a, b, c].toSorted((x, y) => Math.abs(a + b - c - x) - Math.abs(a + b - c - y))[0];
    return byte - [0, a, b, (a + b) >> 1, nearest][filter];
  });
}

/** A PNG from rows of texels, each a list of samples. */
function pngOf(rows, { type, depth, interlaced = false, filter = 0, chunks = {} }) {
  const packed = (texels) =>
    texels
      .flat()
      .map((sample) => sample.toString(2).padStart(depth, '0'))
      .join('')
      .match(/.{1,8}/g)
      .map((bits) => parseInt(bits.padEnd(8, '0'), 2));
  const data = [...(interlaced ? '1234567' : '*')].flatMap((pass) =>
    rows
      .map((row, y) => row.filter((_, x) => pass === '*' || PASS_OF[y % 8][x % 8] === pass))
      .filter((row) => row.length > 0)
      .map(packed)
      .flatMap((row, y, all) => {
        const kind = (filter + y) % 5;
        return [kind, ...filtered(row, all[y - 1] ?? [], kind, Math.ceil((SAMPLES[type] * depth) / 8))];
      }),
  );
  const header = Uint8Array.of(0, 0, 0, rows[0].length, 0, 0, 0, rows.length, depth, type, 0, 0, interlaced);
  const deflated = zlib.deflateSync(Uint8Array.from(data));
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    ...Object.entries(chunks).map(([name, bytes]) => chunk(name, Uint8Array.from(bytes))),
    chunk('IDAT', deflated.subarray(0, 3)),
    chunk('IDAT', deflated.subarray(3)),
    chunk('IEND', new Uint8Array(0)),
  ]);
}

/** A file of any form, with the texels that it stands for. */
const anyPng = fc
  .tuple(fc.constantFrom(...FORMS), fc.integer({ min: 1, max: 11 }), fc.integer({ min: 1, max: 11 }))
  .chain(([[type, depth], width, height]) => {
    const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
    const rows = list(list(list(fc.nat(2 ** depth - 1), SAMPLES[type]), width), height);
    return fc
      .record({ rows, interlaced: fc.boolean(), filter: fc.nat(4), keyed: fc.boolean() })
      .map((drawn) => {
        const entry = (index) => [index, 255 - index, 7, drawn.keyed && index < 2 ? index : 255];
        const [[key]] = drawn.rows;
        const chunks = {
          ...(type === 3 && {
            PLTE: Array.from({ length: 2 ** depth }, (_, at) => entry(at).slice(0, 3)).flat(),
          }),
          ...(drawn.keyed &&
            type <= 3 && { tRNS: type === 3 ? [0, 1] : key.flatMap((value) => [value >> 8, value]) }),
        };
        const texelOf = (samples) => {
          if (type === 3) return entry(samples[0]);
          const bytes = samples.map((sample) => Math.round((sample * 255) / (2 ** depth - 1)));
          const alpha = type > 3 ? bytes.at(-1) : drawn.keyed && `${samples}` === `${key}` ? 0 : 255;
          return [...[0, 1, 2].map((c) => bytes[type & 2 ? c : 0]), alpha];
        };
        return {
          bytes: pngOf(drawn.rows, { ...drawn, type, depth, chunks }),
          texels: drawn.rows.flat().map(texelOf),
        };
      });
  });

const BLUE_JPEG = jpeg.encode(
  { width: 8, height: 8, data: Buffer.from(Array(64).fill(BLUE).flat()) },
  95,
).data;
const RLE_TGA = Buffer.from('00000a000000000000000000020002002008810605040f01010203ff040506ff', 'hex');

describe('PNG', () => {
  test('is read in every form', () =>
    fc.assert(
      fc.asyncProperty(anyPng, async ({ bytes, texels }) => {
        const image = await decodeImage(fileOf(bytes));
        expect([...image.pixels]).toEqual(texels.flat());
        expect(await pixelsOf(fileOf(encodePng(image)))).toEqual(texels.flat());
      }),
      RUNS,
    ));

  test.each([1, 256, 257])('is written with %i colours', (count) => {
    const texels = Array.from({ length: 2 * count }, (_, at) => [
      (at % count) & 255,
      (at % count) >> 8,
      9,
      200,
    ]);
    const image = { width: count, height: 2, pixels: Uint8Array.from(texels.flat()) };
    expect(texelsOfPng(encodePng(image))).toEqual(texels);
  });

  test('is handed on as it is, but for what the game ignores', async () => {
    const plain = png([[RED, BLUE]]);
    expect(Buffer.from(plain.bytes).equals(encodePng(await decodeImage(plain)))).toBe(true);
    const profiled = pngOf([[RED]], { type: 6, depth: 8, chunks: { gAMA: [0, 0, 0, 1] } });
    expect(Buffer.from(encodePng(await decodeImage(fileOf(profiled)))).includes('gAMA')).toBe(false);
  });

  test('with a wrong checksum is read, and mended', async () => {
    const bytes = Buffer.from(png([[RED]]).bytes);
    bytes[bytes.length - 13] ^= 1;
    expect(texelsOfPng(encodePng(await decodeImage(fileOf(bytes))))).toEqual([RED]);
  });

  test('that inflates far beyond its size is refused', async () => {
    const small = pngOf([[RED]], { type: 6, depth: 8 }).subarray(0, 33);
    const bomb = Buffer.concat([small, chunk('IDAT', zlib.deflateSync(Buffer.alloc(1 << 24)))]);
    await expect(decodeImage(fileOf(bomb))).rejects.toThrow('damaged');
  });
});

describe('JPG', () => {
  test('is read, whatever it is called', async () => {
    const [red, , blue, alpha] = await pixelsOf(fileOf(BLUE_JPEG, 'png'));
    expect([red < 5, blue > 250, alpha]).toEqual([true, true, 255]);
  });

  test('whose header asks for far more than the file holds is refused', async () => {
    const bytes = Buffer.from(BLUE_JPEG);
    bytes.writeUInt32BE(0x1f001f00, bytes.indexOf('ffc0', 0, 'hex') + 5);
    await expect(decodeImage(fileOf(bytes, 'jpg'))).rejects.toThrow(/memory/i);
  });
});

test('a TGA whose header asks for far more than the file holds is refused', async () => {
  await expect(decodeImage(fileOf(Buffer.from(RLE_TGA).fill(0x1f, 12, 16), 'tga'))).rejects.toThrow(
    'cut short',
  );
});

test('a damaged image is refused or read whole', () => {
  const file = fc.oneof(
    anyPng.map(({ bytes }) => fileOf(bytes)),
    fc.constantFrom(fileOf(BLUE_JPEG, 'jpg'), fileOf(RLE_TGA, 'tga')),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(1e6)), fc.nat(255)), { maxLength: 3 });
  const check = async ({ bytes, format }, changes, cut) => {
    const damaged = Buffer.from(bytes.subarray(0, bytes.length - cut));
    for (const [at, byte] of changes) damaged[at % damaged.length] = byte;
    const image = await decodeImage(fileOf(damaged, format)).catch(() => undefined);
    if (!image) return;
    expect(image.pixels.length).toBe(4 * image.width * image.height);
    const again = await decodeImage(fileOf(encodePng(image)));
    expect(Buffer.compare(again.pixels, image.pixels)).toBe(0);
  };
  return fc.assert(fc.asyncProperty(file, edits, fc.constantFrom(0, 0, 1, 13), check), RUNS);
});

describe('a strip of frames', () => {
  const strip = (frame) => ({
    ...png([
      [RED, RED],
      [GREEN, BLUE],
      [BLUE, BLUE],
      [RED, GREEN],
    ]),
    frame,
  });

  test.each([
    [{ index: 0 }, [RED, RED, GREEN, BLUE]],
    [{ index: 1 }, [BLUE, BLUE, RED, GREEN]],
    [{ index: 1, height: 1 }, [GREEN, BLUE]],
    [{ index: 3, width: 1, height: 1 }, [BLUE]],
  ])('shows frame %j', async (frame, texels) => expect(await pixelsOf(strip(frame))).toEqual(texels.flat()));

  test('without the frame is refused', () =>
    expect(pixelsOf(strip({ index: 2 }))).rejects.toThrow('no frame 2'));
});

test('entities share an image and its paintings, until its file changes', async () => {
  const job = () => ({ material: { alpha: 'tint', layers: 'over' }, tint: [0.5, 0, 0, 1] });
  const image = await sharedImage('t', png([[RED]]));
  expect(await sharedImage('t', png([[RED]]))).toBe(image);
  expect(sharedPainting([image], job())).toBe(sharedPainting([image], job()));
  expect([...(await sharedImage('t', png([[BLUE]]))).pixels]).toEqual(BLUE);
});
