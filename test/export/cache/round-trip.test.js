import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { crc32 } from '../../../src/runtime/crc32.js';
import { readCache, readCacheContents } from '../../../src/runtime/read-cache.js';
import { bone, cacheBytes, channel, clip, crane, entity, floats } from './entities.js';

const oneBone = (...clips) => entity([bone('a', -1, [0, 0, 0])], clips);
const turning = (rotation) => clip('turn', rotation.length / 3, [{ bone: 0, rotation }]);

describe('a lossless cache', () => {
  test('gives back every field', () => {
    expect(readCache(cacheBytes(crane()))).toStrictEqual(crane());
  });

  test('may hold nothing', () => {
    const empty = { id: '', kind: 'attachable', skeletons: new Map(), clips: [] };
    expect(readCache(cacheBytes(empty))).toStrictEqual(empty);
  });

  test('keeps odd numbers and names', () => {
    const baked = entity(
      [bone('__proto__', -1, [-0, 1e-7, 268435456.5]), bone('\ufeffñ\0', 0, [0.1 + 0.2, -1e300, 268.435455])],
      [
        clip('constructor', 2, [{ bone: 1, position: floats([0, -0, NaN], [Infinity, 1e-45, 3e38]) }], {
          inputs: JSON.parse('{"__proto__": "1"}'),
        }),
      ],
    );
    const read = readCache(cacheBytes(baked));
    expect(read).toEqual(baked);
    expect(Object.keys(read.clips[0].inputs)).toEqual(['__proto__']);
  });

  test('is read without a copy, from an aligned place', () => {
    const bytes = cacheBytes(crane());
    const { tables } = readCacheContents(bytes);
    expect(tables.every((table) => table.buffer === bytes.buffer)).toBe(true);
    expect(tables[0].byteOffset % 16).toBe(0);
  });

  test.each([1, 2, 3, 4])('is read from byte %i of a larger buffer', (offset) => {
    const shifted = Buffer.concat([Buffer.alloc(offset), cacheBytes(crane()), Buffer.alloc(5)]);
    expect(readCache(shifted.subarray(offset, -5))).toStrictEqual(crane());
  });

  test('stores a repeated track once, whether it is the same array, a view or a copy', () => {
    const wave = channel(1000, (frame) => [Math.sin(frame), 0, 0]);
    const view = floats(9, ...wave).subarray(1);
    const once = cacheBytes(oneBone(turning(wave)));
    const often = cacheBytes(oneBone(...[wave, wave, view, wave.slice()].map(turning)));
    expect(often.length - once.length).toBeLessThan(100);
  });

  test('keeps apart tracks that differ in one value, wherever it is', () => {
    const blips = () => Array.from({ length: 300 }, (_, at) => new Float32Array(300).fill(1, at, at + 1));
    const baked = oneBone(...[...blips(), ...blips()].map(turning));
    const { entity: read, tables } = readCacheContents(cacheBytes(baked));
    expect(read).toEqual(baked);
    expect(tables).toHaveLength(300 + 1);
  });

  test('keeps flags apart from numbers of the same value', () => {
    const baked = oneBone(clip('a', 3, [{ bone: 0, visible: Uint8Array.of(1, 1, 1) }]));
    expect(readCache(cacheBytes(baked))).toStrictEqual(baked);
  });
});

describe('the checksum', () => {
  test('has the standard check value', () => {
    expect(crc32(Buffer.from('123456789'))).toBe(0xcbf43926);
  });

  test("is gzip's, for every length of tail", () => {
    for (let length = 0; length < 20; length++) {
      const bytes = cacheBytes(crane()).subarray(0, length);
      const zipped = zlib.gzipSync(bytes);
      expect(crc32(bytes)).toBe(zipped.readUInt32LE(zipped.length - 8));
    }
  });
});
