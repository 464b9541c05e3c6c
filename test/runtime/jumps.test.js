import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clipKeysOf } from '../../src/export/keys/clip-keys.js';
import { sampleCurve } from '../../src/export/keys/curve.js';
import { openCache } from '../../src/runtime/index.js';
import { assemble, split } from '../export/cache/damage.js';
import { bone, cacheBytes, channel, clip, entity, source } from '../export/cache/entities.js';
import { signal } from '../export/cache/extras.js';
import { near } from '../export/support/near.js';

test.each([undefined, 0.01])('a jump holds until its frame, with a tolerance of %s', (tolerance) => {
  const cache = openCache(cacheBytes(signal(), tolerance));
  const at = (time) => cache.sample('animation/drop', time);
  // The motion beneath the jump goes on, and so does that of the other axes.
  expect([...at(0.45).position.slice(0, 2)]).toEqual(near([4.5, 2.25], 2));
  expect(at(0.5).position[0]).toBeCloseTo(37, 2);
  expect([0.99, 1].map((time) => at(time).rotation[5])).toEqual([0, 90]);
  expect([1.49, 1.5].map((time) => at(time).modelScale[1])).toEqual([1, 3]);
});

test('a cache without the section slides, as it always has', () => {
  const { jump, ...others } = split(cacheBytes(signal()));
  expect(jump.length).toBeGreaterThan(0);
  expect(openCache(assemble(others)).sample('animation/drop', 0.95).rotation[5]).toBeCloseTo(45, 3);
});

test('one table is judged as each kind of channel that it serves', () => {
  const slight = channel(5, (frame) => [frame < 2 ? 0 : 0.25, 0, 0]);
  const tracks = [{ bone: 0, position: slight, rotation: slight }];
  const pose = openCache(cacheBytes(entity([bone('a', -1, [0, 0, 0])], [clip('c', 5, tracks)]))).sample(
    'c',
    0.15,
  );
  expect([pose.position[0], pose.rotation[0]]).toEqual([0, 0.125]);
});

test('between frames the runtime shows what the exported keys show', () => {
  const step = fc.constantFrom(0, 0, 0.5, 1, -2, 7, 40, -150);
  const steps = fc.array(fc.tuple(step, step, step), { minLength: 1, maxLength: 14 });
  const property = fc.property(steps, fc.constantFrom('position', 'rotation', 'scale'), (rows, kind) => {
    const sum = (frame, axis) => rows.slice(0, frame).reduce((total, row) => total + row[axis], 2);
    const table = channel(rows.length + 1, (frame) => [0, 1, 2].map((axis) => sum(frame, axis)));
    const baked = entity(
      [bone('a', -1, [0, 0, 0])],
      [clip('c', rows.length + 1, [{ bone: 0, [kind]: table }])],
    );
    const times = Float32Array.from(rows, (_, frame) => (frame + 0.7) / 10);
    const cache = openCache(cacheBytes(baked));
    const keyed = sampleCurve(clipKeysOf(source(baked), 'table')[0].poses[0].get(0)[kind], times);
    expect([...times].flatMap((time) => [...cache.sample('c', time)[kind]])).toEqual(near([...keyed], 2));
  });
  fc.assert(property, { seed: 13, numRuns: 300 });
});
