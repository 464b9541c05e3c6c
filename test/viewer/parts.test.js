import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatAddress, parseAddress } from '../../src/viewer/client/address.js';
import { outline } from '../../src/viewer/client/panels/curves.js';
import { asArguments } from '../../src/viewer/client/panels/details.js';
import { Playback } from '../../src/viewer/client/playback.js';
import { Search } from '../../src/viewer/client/search.js';

test('any names come back from the address', () => {
  const name = fc.oneof(fc.string({ unit: 'grapheme' }), fc.constantFrom('%3A', 'a&clip=b', '#', 'a+b c'));
  const addresses = fc.record({ entity: name, clip: name, bone: name, time: fc.constantFrom(0, 0.25, 720) });
  fc.assert(
    fc.property(addresses, (address) => {
      expect(parseAddress(new URL(formatAddress(address), 'file:///index.html').hash)).toEqual(address);
    }),
    { seed: 1 },
  );
});

test('a search puts the entities that match by id before those that match by a clip', () => {
  const entries = [
    { id: 'a:cat', clips: ['animation/chase_wolf'] },
    { id: 'a:cow', clips: ['animation/sit'] },
    { id: 'a:wolf', clips: ['animation/sit'] },
  ];
  const found = (text) => new Search(text).entities(entries).map(({ id }) => id);
  expect(found('WOLF')).toEqual(['a:wolf', 'a:cat']);
  expect(found(' sit  wolf')).toEqual(['a:wolf']);
});

test('a thinned curve keeps its ends and a spike of one frame', () => {
  const values = new Float32Array(20_001 * 3);
  values[12_345 * 3 + 1] = 90;
  const points = outline(values, 1);
  expect(points.length).toBeLessThan(1300);
  expect([points[0], points.at(-1)]).toEqual([
    [0, 0],
    [1, 0],
  ]);
  expect(points).toContainEqual([12_345 / 20_000, 90]);
});

test('inputs are quoted for a shell', () => {
  expect(asArguments({ 'query.is_baby': '1', "query.property('a:b')": '2' })).toBe(
    String.raw`--set 'query.is_baby=1' --set 'query.property('\''a:b'\'')=2'`,
  );
});

describe('playback', () => {
  const after = (seconds, loop, settings) => {
    const playback = Object.assign(new Playback(), settings);
    playback.load({ duration: 2, frameCount: 61, loop });
    playback.advance(seconds);
    return playback;
  };

  test('wraps a loop, at the chosen speed', () => {
    expect(after(1.25, true, { speed: 2 }).time).toBe(0.5);
  });

  test('rests on the last pose of a one-shot before it repeats', () => {
    expect(after(2.5, false).time).toBe(2);
    expect(after(2.7, false).time).toBeCloseTo(0.1);
  });

  test('stops at the end without repeat, and then plays from the start', () => {
    const playback = after(3, true, { repeat: false });
    expect([playback.playing, playback.frame]).toEqual([false, 60]);
    playback.togglePlaying();
    expect([playback.playing, playback.frame]).toEqual([true, 0]);
  });
});
