import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openCache } from '../../src/runtime/index.js';
import { cacheBytes, clip, entity } from '../export/cache/entities.js';

/** Gives a function from two times to the names of the events between them. */
function timeline(loop, duration, events) {
  const sounds = events.map(([time, name]) => ({ time, type: 'sound', name }));
  const cache = openCache(cacheBytes(entity([], [clip('a', 11, [], { loop, duration, events: sounds })])));
  return (from, to, mode) => {
    let heard = '';
    cache.forEachEvent('a', from, to, ({ name }) => (heard += name), mode);
    return heard;
  };
}

const ABC = [
  [0, 'a'],
  [0.5, 'b'],
  [1, 'c'],
];

test('a span takes in its start and leaves out its end', () => {
  const between = timeline(false, 1, ABC);
  expect([between(0, 0.5), between(0.5, 0.6), between(0.5, 0.5), between(0.6, 0.1)]).toEqual([
    'a',
    'b',
    '',
    '',
  ]);
});

test.each([false, 'hold_on_last_frame'])(
  'with loop: %s the end comes once, even if the clock stops there',
  (loop) => {
    const between = timeline(loop, 1, ABC);
    expect([between(0.9, 1), between(1, 1.1), between(0, 9), between(2, 9)]).toEqual(['c', '', 'abc', '']);
  },
);

test('a loop gives the tail, then the head, for each lap', () => {
  const between = timeline(true, 1, ABC);
  expect([between(0.4, 1.6), between(5.6, 8.1), between(-3, 0.1)]).toEqual(['bcab', 'cabcabca', 'a']);
  expect(between(0, 3, false)).toBe('abc');
});

test('an event on both the first and the last frame of a loop is one event', () => {
  expect(timeline(true, 1, [ABC[0], [1, 'a']])(0, 2.5)).toBe('aaa');
});

test('a clip of no length fires once', () => {
  const between = timeline(true, 0, [ABC[0]]);
  expect([between(0, 0.1), between(0.1, 9)]).toEqual(['a', '']);
});

test('a leap of the clock takes bounded time', () => {
  for (const to of [1e9, 1e300])
    expect(timeline(true, 1e-3, [ABC[0]])(0, to).length).toBeLessThanOrEqual(1001);
  expect(() => timeline(true, 1, ABC)(0, Infinity)).toThrow('finite');
});

test('however time is cut into steps, no event is missed or repeated', () => {
  const events = [
    [0, 'a'],
    [0.1, 'b'],
    [0.2, 'c'],
    [0.3, 'd'],
  ];
  const steps = fc.array(fc.constantFrom(0, 1 / 60, 0.05, 0.1, 0.3, 0.7), { maxLength: 60, size: 'max' });
  const property = fc.property(fc.boolean(), steps, (loop, lengths) => {
    const between = timeline(loop, 0.3, events);
    let time = 0;
    const heard = lengths.map((length) => between(time, (time += length))).join('');
    expect([...heard].sort()).toEqual([...between(0, time)].sort());
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});
