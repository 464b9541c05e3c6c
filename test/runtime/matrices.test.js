import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openCache } from '../../src/runtime/index.js';
import { bone, cacheBytes, clip, entity, floats } from '../export/cache/entities.js';
import { minus, node, referenceMatrices } from './reference.js';

const near = (values) => values.map((value) => expect.closeTo(value, 4));
const originOf = (matrices, bone = 0) => [...matrices.subarray(bone * 16 + 12, bone * 16 + 15)];

/** A shoulder one metre up, a hand one metre along the file's +X, and a ring one metre in front of that. */
function arm(shoulder, more) {
  const ring = { name: 'Ring', offset: [16, 16, -16], rotation: [0, 0, 0] };
  const bones = [bone('shoulder', -1, [0, 16, 0]), bone('hand', 0, [16, 16, 0], { locators: [ring] })];
  return openCache(cacheBytes(entity(bones, [clip('a', 1, [{ bone: 0, ...shoulder }], more)]))).sample(
    'a',
    0,
  );
}

test.each([
  ['at rest', {}, {}, [1, 1, 0], [1, 1, 1]],
  ['moved', { position: floats(16, 32, 48) }, {}, [2, 3, -3], [2, 3, -2]],
  ['pitched: the front goes down', { rotation: floats(90, 0, 0) }, {}, [1, 1, 0], [1, 0, 0]],
  ['yawed: it turns to its right', { rotation: floats(0, 90, 0) }, {}, [0, 1, 1], [-1, 1, 1]],
  ['rolled: its left hand goes down', { rotation: floats(0, 0, 90) }, {}, [0, 0, 0], [0, 0, 1]],
  ['pitched and then yawed', { rotation: floats(90, 90, 0) }, {}, [0, 1, 1], [0, 0, 1]],
  [
    'scaled before it turns',
    { rotation: floats(0, 0, 90), scale: floats(2, 1, 3) },
    {},
    [0, -1, 0],
    [0, -1, 3],
  ],
  ["under the clip's scale", {}, { scale: floats(2, 3, 4) }, [2, 3, 0], [2, 3, 4]],
])('an arm worked out by hand, %s', (_, shoulder, more, hand, ring) => {
  const pose = arm(shoulder, more);
  expect(originOf(pose.computeMatrices(), 1)).toEqual(near(hand));
  expect(originOf(pose.locatorMatrix('Ring'))).toEqual(near(ring));
  expect(originOf(pose.locatorMatrix('ring'))).toEqual(near(ring));
});

test('generated rigs and their locators agree with three.js', () => {
  const vector = (size) =>
    fc.array(
      fc.oneof(
        fc.constant(0),
        fc.integer({ min: -100, max: 100 }).map((n) => (n * size) / 100),
      ),
      {
        minLength: 3,
        maxLength: 3,
      },
    );
  const part = fc.record({
    up: fc.nat(),
    pivot: vector(30),
    rest: vector(180),
    position: vector(10),
    rotation: vector(400),
    scale: vector(1.5),
  });
  const locator = fc.record({ name: fc.constant('l'), offset: vector(30), rotation: vector(180) });

  const property = fc.property(
    fc.array(part, { minLength: 1, maxLength: 6 }),
    locator,
    vector(2),
    (parts, at, size) => {
      const bones = parts.map(({ up, pivot, rest }, index) =>
        bone(`b${index}`, (up % (index + 1)) - 1, pivot, { rotation: rest }),
      );
      bones.at(-1).locators = [at];
      const tracks = parts.map(({ position, rotation, scale }, index) => ({
        bone: index,
        position: floats(position),
        rotation: floats(rotation),
        scale: floats(scale),
      }));
      const pose = openCache(
        cacheBytes(entity(bones, [clip('a', 1, tracks, { scale: floats(size) })])),
      ).sample('a', 0);

      const expected = referenceMatrices(pose);
      expect([...pose.computeMatrices()]).toEqual(near(expected.flatMap((matrix) => matrix.elements)));
      const mounted = expected.at(-1).multiply(node(minus(at.offset, bones.at(-1).pivot), at.rotation));
      expect([...pose.locatorMatrix('l')]).toEqual(near(mounted.elements));
    },
  );
  fc.assert(property, { seed: 2, numRuns: 150 });
});
