// Files that a released bonebake wrote must open for ever. Never write the fixtures again; add new ones.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openCache } from '../../../src/runtime/index.js';
import { readCache, readCacheContents } from '../../../src/runtime/read-cache.js';
import { assemble, split } from './damage.js';
import { crane, CRANE_SHAPES, floats } from './entities.js';
import { signal } from './extras.js';
import { worstError } from './worst-error.js';

const fixture = (name) => readFileSync(new URL(`../../fixtures/${name}.bbcache`, import.meta.url));

describe('version 1', () => {
  test('lossless', () => {
    expect(readCache(fixture('crane-v1'))).toStrictEqual(crane());
    const pose = openCache(fixture('crane-v1')).sample('animation/spin', 2);
    expect(pose.rotation).toEqual(floats([0, 0, 0], [40, 0, -5], [40, 0, -5]));
    expect(pose.scale).toEqual(floats([1, 1, 1], [1, 1, 1], [1, 1.5, 1]));
  });

  test('quantised', () => {
    const bytes = fixture('crane-v1-quantised');
    const { entity, loss } = readCacheContents(bytes);
    const [, arm, hook] = entity.clips[0].poses[0].tracks;
    expect(arm.rotation.subarray(21, 24)).toEqual(floats(23.097198, 0, -5));
    expect(hook.scale.subarray(21, 24)).toEqual(floats(1, 1.1748512, 1));
    expect(entity.clips[1].poses[0].draws).toEqual(crane().clips[1].poses[0].draws);
    expect(loss).toEqual({
      tolerance: 0.01,
      error: 0.0024371274433777493,
      clip: 'animation/spin',
      geometry: 'geometry.test',
      bone: 'hook',
      time: 1,
    });
    expect(worstError(openCache(fixture('crane-v1')), openCache(bytes), CRANE_SHAPES)).toBeCloseTo(
      loss.error,
      7,
    );
  });

  test('with jumps, aliases and a locator that ignores scale', () => {
    const bytes = fixture('signal-v1');
    expect(readCache(bytes)).toStrictEqual(signal());
    const pose = openCache(bytes).sample('drop', 0.45);
    expect([...pose.position.slice(0, 2), pose.rotation[5]]).toEqual([4.5, 2.25, 0]);
    // Table 1 as a position has one jump: at value 12, which is x of frame 4, with a drift of 1.
    expect([...split(bytes).jump].slice(5, 12)).toEqual([1 * 3 + 0, 1, 12 * 2 + 1, 0, 0, 0x80, 0x3f]);
  });

  test('spelled out byte by byte from docs/cache-format.md', () => {
    const texts = ['a:b', 'entity', 'g', 'leg', 'kick', 'once'];
    const bytesOf = (...values) => [...new Uint8Array(floats(values).buffer)];
    // prettier-ignore
    const file = assemble({
      TEXT: [texts.length, ...texts.map((text) => text.length), ...Buffer.from(texts.join(''))],
      TABL: [3, 3 * 4 + 0, 4 * 4 + 2, 1 * 4 + 1],
      FLTS: bytesOf(1, 2, 1),
      BYTE: [
        8, ...bytesOf(-10, 30), 2 * 32 + 0, 1, 0b00101_1_00, 0b100_00000, // x: level 1, then misses 2, 0, -2
        0, 5 * 16 + 8 + 1, // y: -0.5
        0, 0, // z: 0
        0, // the flag
      ],
      ENTY: [
        0, 1, // id, kind
        1, 2, 1, 3, 0, 0, 0x80, 0x03, 0, 0, 0, 0, 0, // one skeleton of one bone, its pivot 24 up
        1, 4, 3 * 16 + 1, 4, 2, 5, 0, 8, 0, 0, // one clip: 0.3 s, 4 frames, held, reached, table 0 its scale
        1, 0, 1, 2 + 8, 1, 2, 0, // one pose: one track with rotation and visible, and no draws
        0, // no events
      ],
    });
    const track = {
      bone: 0,
      rotation: floats([-5, -0.5, 0], [5, -0.5, 0], [15, -0.5, 0], [15, -0.5, 0]),
      visible: Uint8Array.of(0),
    };
    expect(readCache(file)).toStrictEqual({
      id: 'a:b',
      kind: 'entity',
      skeletons: new Map([['g', [{ name: 'leg', parent: -1, pivot: [0, 24, 0], rotation: [0, 0, 0] }]]]),
      clips: [
        {
          name: 'kick',
          duration: 0.3,
          frameCount: 4,
          loop: 'hold_on_last_frame',
          timing: 'once',
          warmup: 0,
          reached: true,
          inputs: {},
          scale: floats(1, 2, 1),
          poses: [{ geometry: 'g', tracks: [track], draws: [] }],
          events: [],
        },
      ],
    });
  });
});
