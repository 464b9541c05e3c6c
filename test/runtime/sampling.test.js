import { describe, expect, test } from 'vitest';
import { openCache } from '../../src/runtime/index.js';
import { bone, cacheBytes, channel, clip, crane, entity, floats } from '../export/cache/entities.js';

const open = (...clips) => openCache(cacheBytes(entity([bone('a', -1, [0, 0, 0])], clips)));
const along = (...values) => floats(...values.map((value) => [value, 0, 0]));
/** At ten frames a second. */
const moving = (name, kind, values, more) =>
  clip(name, values.length, [{ bone: 0, [kind]: along(...values) }], more);

describe('sampling', () => {
  const slide = (loop) => open(moving('slide', 'position', [2, 4, 10], { loop }));
  const xAt = (cache, time, loop) => cache.sample('slide', time, undefined, loop).position[0];

  test('gives the frames themselves, and straight lines between them', () => {
    expect([0, 0.05, 0.1, 0.175, 0.2].map((time) => xAt(slide(true), time))).toEqual([2, 3, 4, 8.5, 10]);
  });

  test.each([
    [true, [7, 3, 7, 4]],
    ['hold_on_last_frame', [2, 10, 10, 10]],
    [false, [2, 0, 0, 0]],
  ])('outside the clip follows loop: %s', (loop, expected) => {
    const times = [-0.05, 0.25, 0.35, 2000.1];
    expect(times.map((time) => xAt(slide(loop), time))).toEqual(expected);
    expect(times.map((time) => xAt(slide(!loop), time, loop))).toEqual(expected);
  });

  test('shows the end pose at a time that rounding has put just past the end', () => {
    for (const loop of [true, false]) expect(xAt(slide(loop), Math.fround(0.2))).toBe(10);
  });

  test.each([true, false, 'hold_on_last_frame'])(
    'holds a clip of one frame for ever with loop: %s',
    (loop) => {
      for (const duration of [0, 2]) {
        const cache = open(moving('slide', 'position', [5], { loop, duration }));
        expect([-1, 0, 1, 9].map((time) => xAt(cache, time))).toEqual([5, 5, 5, 5]);
      }
    },
  );

  test("leaves nothing of one clip in the next one's pose", () => {
    const cache = openCache(cacheBytes(crane()));
    const pose = cache.sample('animation/spin', 1.25);
    cache.sample('controller/work/fold', 0.1, pose);
    cache.sample('controller/work/default', 0, pose);
    const { position, rotation, scale, visible, modelScale } = cache.createPose();
    expect(pose).toMatchObject({ position, rotation, scale, visible, modelScale });
  });

  test('holds visibility until the next frame, and hides what no render controller draws', () => {
    const cache = openCache(cacheBytes(crane()));
    const visible = (time) => [...cache.sample('controller/work/fold', time).visible].join('');
    expect([0.09, 0.1, 0.19, 0.2].map(visible)).toEqual(['111', '110', '110', '000']);
    expect([...cache.sample('animation/spin', 0, cache.createPose('geometry.crate')).visible]).toEqual([0]);
  });

  test.each([
    ['spin', 'animation/spin'],
    ['Animation/spni', 'animation/spin'],
    ['animation.spin', 'animation/spin'],
    ['work/fold', 'controller/work/fold'],
    ['folding', 'controller/work/fold'],
    ['nap', undefined],
  ])('for the unknown clip %s it names %s', (wanted, nearest) => {
    const hint = nearest ? ` Did you mean "${nearest}"?` : '';
    expect(() => openCache(cacheBytes(crane())).sample(wanted, 0)).toThrow(
      new RangeError(`test:crane has no clip named "${wanted}".${hint}`),
    );
  });

  test('names what it cannot use', () => {
    const cache = openCache(cacheBytes(crane()));
    expect(cache.clip('nap')).toBeUndefined();
    expect(() => cache.sample('nap', 0)).toThrow('test:crane has no clip named "nap"');
    expect(() => cache.sample('animation/spin', NaN)).toThrow('finite');
    expect(() => cache.createPose('geometry.x')).toThrow('no geometry named "geometry.x"');
    expect(cache.createPose().locatorMatrix('toe')).toBeUndefined();
    expect(() => cache.blend(cache.createPose(), cache.createPose('geometry.crate'), 0)).toThrow(
      'one geometry',
    );
    expect(() => openCache('crane.bbcache')).toThrow("takes a file's bytes");
  });

  test('takes the bytes in any wrapping', () => {
    const { buffer } = cacheBytes(crane());
    const shared = new Uint8Array(new SharedArrayBuffer(buffer.byteLength));
    shared.set(new Uint8Array(buffer));
    for (const bytes of [buffer, new DataView(buffer), Buffer.from(buffer), shared.buffer]) {
      expect(openCache(bytes).id).toBe('test:crane');
    }
  });
});

describe('a rotation between two frames', () => {
  test.each([
    ['goes on where a spin wraps', [320, 340, 0, 20], 1, 350],
    ['goes on where a backward spin wraps', [-150, -170, 170, 150], 1, -180],
    ['goes on where it wraps into the last frame', [300, 320, 340, 0], 2, 350],
    ['goes on where it wraps out of the first frame', [350, 10, 30], 0, 360],
    ['goes on where several turns wrap', [1040, 1060, 0, 20], 1, 1070],
    ['keeps the way of a spin of over half a turn a frame', [0, 200, 400, 600], 1, 300],
    ['keeps that way where such a spin wraps', [3200, 3400, 0, 200], 1, 3500],
    ['makes the whole turn of a clip of two frames', [0, 360], 0, 180],
  ])('%s', (_, angles, frame, halfway) => {
    const cache = open(moving('spin', 'rotation', angles));
    expect(cache.sample('spin', (frame + 0.5) / 10).rotation[0]).toBeCloseTo(halfway, 3);
  });

  test('is the only channel that wraps', () => {
    expect(open(moving('far', 'position', [250, 300, 0, 50])).sample('far', 0.15).position[0]).toBe(150);
  });
});

describe('blending', () => {
  const still = (name, track, scale) => clip(name, 1, [{ bone: 0, ...track }], { scale });
  const cache = open(
    still('a', { position: floats(4, 0, 0), rotation: floats(350, 10, -720) }, floats(1, 1, 1)),
    still(
      'b',
      { rotation: floats(10, 90, 40), scale: floats(3, 1, 1), visible: Uint8Array.of(0) },
      floats(5, 1, 1),
    ),
  );

  test('mixes every channel, rotations the short way', () => {
    const [a, b, out] = [cache.sample('a', 0), cache.sample('b', 0), cache.createPose()];
    expect(cache.blend(a, b, 0.25, out)).toMatchObject({
      position: floats(3, 0, 0),
      rotation: floats(355, 30, -710),
      scale: floats(1.5, 1, 1),
      modelScale: floats(2, 1, 1),
      visible: Uint8Array.of(1),
    });
    expect(a.position[0]).toBe(4);
  });

  test('works in place, and shows what the heavier pose shows', () => {
    const a = cache.sample('a', 0);
    cache.blend(a, cache.sample('b', 0), 0.75);
    expect([a.position[0], a.rotation[0], a.visible[0]]).toEqual([1, 365, 0]);
  });
});

test('a long clip is exact on each of its frames', () => {
  const position = channel(21_601, (frame) => [frame % 7, 0, 0]);
  const cache = open(clip('long', 21_601, [{ bone: 0, position }], { duration: 720 }));
  const pose = cache.createPose();
  const wrong = [];
  for (let frame = 0; frame <= 21_600; frame++) {
    if (cache.sample('long', frame / 30, pose).position[0] !== frame % 7) wrong.push(frame);
  }
  expect(wrong).toEqual([]);
});
