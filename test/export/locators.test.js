import { describe, expect, test } from 'vitest';
import { playEntity } from '../../src/runtime/open-cache.js';
import { playGlb } from './support/gltf.js';
import { bone, channel, clip, floats, model } from './support/models.js';
import { gap, MILLIMETRE, near } from './support/near.js';

const locator = (name, more) => ({ name, offset: [2, 24, -3], rotation: [10, 20, 30], ...more });
const BONES = [
  bone('body', -1, [0, 4, 0], { rotation: [0, 15, 0] }),
  bone('head', 0, [0, 16, 0], {
    locators: [locator('plain'), locator('free', { ignoreInheritedScale: true })],
  }),
];
const turns = [
  { bone: 0, rotation: channel(21, (frame) => [0, 25 * frame, 0]) },
  { bone: 1, rotation: channel(21, (frame) => [3 * frame, 0, 40]), position: floats(1, 2, 3) },
];
const scales = [floats(3, 1, 0.5), channel(21, (frame) => [frame / 10, frame / 10, frame / 20])];
const source = model(BONES, [
  clip('turn', 21, turns, { scale: floats(2, 2, 2) }),
  clip(
    'grow',
    21,
    turns.map((track) => ({ ...track, scale: scales[track.bone] })),
    { scale: floats(2, 2, 2) },
  ),
]);

function matrixAt(name, time, locator) {
  const pose = playEntity(source.baked).sample(name, time);
  pose.computeMatrices();
  return [...pose.locatorMatrix(locator)];
}

describe('a locator that ignores inherited scale', () => {
  test("goes where the bones' scales put it, turned and sized as it would be without them", () => {
    const [free, plain, unscaled] = [
      matrixAt('grow', 1.5, 'free'),
      matrixAt('grow', 1.5, 'plain'),
      matrixAt('turn', 1.5, 'plain'),
    ];
    expect(free).toEqual(near([...unscaled.slice(0, 12), ...plain.slice(12)]));
    expect(Math.hypot(...free.slice(0, 3))).toBeCloseTo(2, 5);
  });

  test('does the same in a glb, also while its bone has no size', async () => {
    const player = await playGlb(source);
    for (const name of ['turn', 'grow']) {
      for (let frame = 0; frame <= 20; frame++) {
        const { elements } = player.seek(name, frame / 10).find({ locator: 'free' }).matrixWorld;
        expect(gap(elements, matrixAt(name, frame / 10, 'free'))).toBeLessThan(MILLIMETRE);
      }
    }
    expect(player.json.nodes.flatMap(({ extras }) => extras?.bone ?? [])).toEqual(['body', 'head']);
  });

  test('stays on its bone if no clip scales that', async () => {
    const player = await playGlb(model(BONES, [clip('turn', 21, turns)]));
    expect(player.find({ locator: 'free' }).parent).toBe(player.bone('head'));
  });
});
