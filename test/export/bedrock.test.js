import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { bakeCli, mobFiles, readJson, writePack } from '../support/index.js';
import { bone, channel, clip, exported, floats, GEOMETRY, model, pose, still } from './support/models.js';

const ARM = [bone('arm', -1, [0, 0, 0]), bone('__proto__', 0, [0, 0, -16])];

async function written(source, options) {
  const [file] = (await exported('bedrock', source, options)).files;
  expect(file.path).toBe('rig.animation.json');
  return JSON.parse(file.bytes.toString()).animations;
}

const keysOf = async (rotation, options) => {
  const animations = await written(
    model(ARM, [clip('a', rotation.length / 3, [{ bone: 0, rotation }])]),
    options,
  );
  return Object.entries(animations['animation.test.rig.a'].bones.arm.rotation).map(([time, [, y]]) => [
    Number(time),
    y,
  ]);
};

test('a clip becomes numbers and linear keys, with its loop mode and effects', async () => {
  const tracks = [
    { bone: 0, position: floats(0, 0, 0), rotation: floats([0, 0, 0], [0.1, 0, 0], [0.2, 0, 0]) },
    { bone: 1, scale: floats(0, -1, 2) },
  ];
  const events = [
    { time: 0, type: 'state', name: 'a/b' },
    { time: 0, type: 'timeline', name: 'v.x = 1;' },
    { time: 0.1, type: 'sound', name: 'one' },
    { time: 0.1, type: 'sound', name: 'two' },
    { time: 0.2, type: 'particle', name: 'dust', locator: 'tip' },
  ];
  expect(await written(model(ARM, [clip('controller/my move/walk', 3, tracks, { events })]))).toEqual({
    'animation.test.rig.controller.my_move.walk': {
      loop: 'hold_on_last_frame',
      animation_length: 0.2,
      bones: {
        arm: { rotation: { '0.0': [0, 0, 0], 0.1: [0.1, 0, 0], 0.2: [0.2, 0, 0] } },
        ['__proto__']: { scale: [0, -1, 2] },
      },
      sound_effects: { 0.0999: { effect: 'one' }, 0.1: { effect: 'two' } },
      particle_effects: { 0.2: { effect: 'dust', locator: 'tip' } },
    },
  });
});

test('effects that coincide get times of their own, in order and inside the clip, as GeckoLib needs', async () => {
  const events = [0, 0, 0, 1, 2, 2].map((time, at) => ({ time, type: 'sound', name: `s${at}` }));
  const animations = await written(model(ARM, [clip('a', 21, [], { events })]));
  expect(Object.entries(animations['animation.test.rig.a'].sound_effects)).toEqual(
    ['0.0', '0.0001', '0.0002', '1.0', '1.9999', '2.0'].map((time, at) => [time, { effect: `s${at}` }]),
  );
});

test('a step holds until just before its frame', async () => {
  const keys = await keysOf(channel(5, (frame) => [0, frame < 3 ? 0 : 90, 0]));
  expect(keys).toEqual([
    [0, 0],
    [0.2995, 0],
    [0.29975, 90],
    [0.4, 90],
  ]);
});

test('a spin that wraps turns on, and never back', async () => {
  const keys = await keysOf(channel(4, (frame) => [0, (240 + 60 * frame) % 360, 0]));
  expect(keys).toEqual([
    [0, 240],
    [0.1, 300],
    [0.1995, 359.7],
    [0.19975, expect.closeTo(-0.15, 6)],
    [0.2, 0],
    [0.3, 60],
  ]);
});

test('a tolerance drops the keys that a straight line replaces', async () => {
  const there = channel(21, (frame) => [0, 3 * Math.min(frame, 20 - frame), 0]);
  expect(await keysOf(there, { tolerance: 0.01 })).toEqual([
    [0, 0],
    [1, 30],
    [2, 0],
  ]);
});

test('a second geometry gets its own animation only if its bones move differently; ids never clash', async () => {
  const raised = (y, geometry) => pose([{ bone: 0, position: floats(0, y, 0) }], undefined, geometry);
  const clips = [
    still('a/b', raised(1), raised(1, 'geometry.coat')),
    still('A.b', raised(1), raised(2, 'geometry.coat')),
  ];
  expect(Object.keys(await written(model({ [GEOMETRY]: ARM, 'geometry.coat': ARM }, clips)))).toEqual([
    'animation.test.rig.a.b',
    'animation.test.rig.A.b_2',
    'animation.test.rig.A.b_2.geometry.coat',
  ]);
});

describe('baking the written file again', () => {
  const head = (channels, more) => ({ ...more, bones: { head: channels } });
  const animations = {
    wave: head({ rotation: ['math.sin(q.anim_time * 305.36) * 40', 0, 0] }, { loop: true }),
    spin: head(
      { rotation: [0, 'math.mod(q.anim_time * 360 + 100, 360)', 0] },
      { loop: true, animation_length: 1 },
    ),
    drift: head({ position: ['q.anim_time * 3', 0, 0] }, { loop: true, animation_length: 0.7 }),
    once: head({ position: { 0: [0, 0, 0], 0.77: [1, 2, 3] } }, { animation_length: 1.25 }),
    hold: head(
      { scale: { 0: [1, 1, 1], 0.31: { pre: [1, 1, 1], post: [0, 2, -1] }, 0.5: [0, 2, -1] } },
      { loop: 'hold_on_last_frame' },
    ),
    pose: head({ rotation: [10, 20, 30] }, { loop: true }),
    pause: head({ rotation: [10, 20, 30] }, { animation_length: 0.5 }),
  };

  test.each([[[]], [['--fps', '24']], [['--duration', '1.3']]])(
    'gives the same tables with options %j',
    (options) => {
      const pack = writePack(mobFiles('mob', { animations }));
      const first = bakeCli([pack, '--format', 'json,bedrock', ...options]);
      const file = path.join(first.out, first.index.entities[0].files.bedrock);
      expect(JSON.stringify(readJson(file))).not.toMatch(/lerp_mode|math\.|"pre"/);

      const geometry = path.join(pack, 'models', 'entity', 'mob.geo.json');
      const second = bakeCli([geometry, file, '--format', 'json', '--strict', ...options]);
      expect(second.status, second.stdout + second.stderr).toBe(0);
      const again = second.json(second.index.entities[0].id).clips;

      const { clips } = first.json('test:mob');
      expect(clips).toHaveLength(9);
      for (const { name, frameCount, loop, duration, poses } of clips) {
        const twin = again.find((other) => other.name.endsWith(name.replaceAll('/', '.')));
        expect(twin, name).toMatchObject({ frameCount, loop, duration: expect.closeTo(duration, 5) });
        const expected = JSON.parse(JSON.stringify(poses[0].tracks), (_, value) =>
          typeof value === 'number' ? expect.closeTo(value, 3) : value,
        );
        expect(twin.poses[0].tracks, name).toEqual(expected);
      }
    },
  );
});
