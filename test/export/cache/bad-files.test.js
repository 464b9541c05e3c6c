import { describe, expect, test } from 'vitest';
import { CacheError, openCache } from '../../../src/runtime/index.js';
import { readCache } from '../../../src/runtime/read-cache.js';
import { assemble, mend, split, viewOf } from './damage.js';
import { bone, cacheBytes, clip, crane, CRANE_SHAPES, entity, floats } from './entities.js';

const good = cacheBytes(crane(), 0.01, CRANE_SHAPES);

function failureOf(bytes) {
  try {
    openCache(bytes);
  } catch (failure) {
    if (failure instanceof CacheError) return `${failure.code}: ${failure.message}`;
    throw failure;
  }
  return 'opened';
}

describe('a file that is not as it was written', () => {
  test('is cut short, wherever the cut is', () => {
    for (let length = 0; length < good.length; length++) {
      expect(failureOf(good.subarray(0, length))).toMatch(/^truncated: The cache is cut short/);
    }
    expect(failureOf(good.subarray(0, 99))).toContain(`99 of its ${good.length} bytes`);
  });

  test('is refused, whichever bit is flipped', () => {
    const opened = [];
    for (let bit = 0; bit < good.length * 8; bit++) {
      const bytes = good.slice();
      bytes[bit >> 3] ^= 1 << (bit & 7);
      const failure = failureOf(bytes);
      if (bit >= 20 * 8 ? !failure.includes('checksum') : failure === 'opened') opened.push(bit);
    }
    expect(opened).toEqual([]);
  });

  test('is refused with bytes added', () => {
    expect(failureOf(Buffer.concat([good, Buffer.of(0)]))).toMatch(/^damaged: .* where its header says/);
  });

  test.each(['{}', '<!doctype html><title>404 Not Found</title>'])('is no cache if it is %s', (text) => {
    expect(failureOf(Buffer.from(text))).toMatch(/^not-a-cache: /);
  });
});

describe('a file from a later bonebake', () => {
  test('is refused by its version', () => {
    const bytes = good.slice();
    viewOf(bytes).setUint32(8, 2, true);
    expect(failureOf(bytes)).toMatch(/^newer-version: .*version 2.*up to 1.*Update/);
  });

  test('is refused for a section that must be understood', () => {
    expect(failureOf(assemble({ ...split(good), MESH: [1] }))).toMatch(/^newer-version: .*MESH/);
  });

  test('opens with a section that may be skipped', () => {
    expect(readCache(assemble({ mesh: [1, 2, 3], ...split(good) }))).toEqual(readCache(good));
  });
});

describe('a file with a good checksum and bad contents', () => {
  const HUGE = [0xfe, 0xff, 0xff, 0xff, 0x0f];
  const withSections = (sections) => assemble({ ...split(good), ...sections });
  const withTrack = (track) => cacheBytes(entity([bone('a', -1, [0, 0, 0])], [clip('c', 5, [track])]));
  const moved = good.slice();
  viewOf(moved).setUint32(28, 2 ** 32 - 1, true);

  test.each([
    ['a count is out of range', withSections({ TEXT: HUGE })],
    ['a table has too many or no frames', withSections({ TABL: [1, ...HUGE] })],
    ['no moving axis', withSections({ TABL: [1, 4 * 4 + 2], BYTE: [0, 0, 0, 0, 0, 0] })],
    ['more than 32 bits', withSections({ ENTY: [255, 255, 255, 255, 255, 255] })],
    ['bytes are left over', withSections({ ENTY: [...split(good).ENTY, 0] })],
    ['do not add up', withSections({ FLTS: [] })],
    ['section TEXT is missing', assemble({})],
    ['section TEXT is out of bounds', mend(moved)],
    ["a bone's parent is out of range", cacheBytes(entity([bone('a', 0, [0, 0, 0])], []))],
    ["a track's bone is out of range", withTrack({ bone: 1 })],
    ['not as long as its clip', withTrack({ bone: 0, position: floats(1, 2, 3, 4, 5, 6) })],
    ['numbers where flags belong', withTrack({ bone: 0, visible: floats(1) })],
    ['negative or not finite', cacheBytes(entity([], [clip('c', 5, [], { duration: NaN })]))],
  ])('is refused: %s', (reason, bytes) => {
    expect(failureOf(bytes)).toMatch(new RegExp(`^damaged: .*${reason}`));
  });
});
