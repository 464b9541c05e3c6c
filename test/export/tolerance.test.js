import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromEuler, toEuler } from '../../src/export/space.js';
import { openCache } from '../../src/runtime/index.js';
import { complaints, playGlb } from './support/gltf.js';
import { bone, channel, clip, cube, exported, model } from './support/models.js';
import { near } from './support/near.js';

const FRAMES = 61;

/** A long tail whose links all swing, so that their errors add up at the tip. */
function tail(waves) {
  const bones = waves.map((_, link) =>
    bone(`link${link}`, link - 1, [0, 0, 10 * link], {
      cubes: [cube([-2, -2, 10 * link], [4, 4, 10])],
      rotation: [5, 0, 10],
    }),
  );
  const wave = (size, phase, base = 0) =>
    channel(FRAMES, (frame) =>
      [0, 1, 2].map((axis) => base + size * Math.sin(frame / 12 + phase * (axis + 1))),
    );
  const tracks = waves.map(([turn, phase], link) => ({
    bone: link,
    rotation: wave(turn, phase),
    position: wave(0.5, phase),
    scale: wave(0.05, phase, 1.1),
  }));
  return model(bones, [clip('sway', FRAMES, tracks, { scale: Float32Array.of(2, 2, 2) })]);
}

/** Model units between the skinned vertices of two files, over all frames. */
function worstError(exact, lossy) {
  let worst = 0;
  for (let frame = 0; frame < FRAMES; frame++) {
    const [a, b] = [exact, lossy].map((player) =>
      player
        .seek('sway', frame / 10)
        .triangles()
        .flatMap(({ corners }) => corners),
    );
    worst = a.reduce((largest, corner, at) => Math.max(largest, 16 * corner.distanceTo(b[at])), worst);
  }
  return worst;
}

const keyCount = ({ animations }) => animations[0].tracks.reduce((sum, { times }) => sum + times.length, 0);

test('no vertex strays further than the tolerance, and keys are dropped', async () => {
  const waves = fc.array(fc.tuple(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 0, max: 6 })), {
    minLength: 1,
    maxLength: 5,
  });
  const property = fc.asyncProperty(waves, fc.constantFrom(0.3, 1, 3), async (links, tolerance) => {
    const [exact, lossy] = [await playGlb(tail(links)), await playGlb(tail(links), { tolerance })];
    expect(worstError(exact, lossy)).toBeLessThanOrEqual(tolerance);
    expect(keyCount(lossy)).toBeLessThan(0.8 * keyCount(exact));
  });
  await fc.assert(property, { seed: 4, numRuns: 8 });
});

test('a tight tolerance holds too, where rotations are stored in 16 bits', async () => {
  const links = [
    [30, 1],
    [12, 4],
    [25, 2],
  ];
  const [exact, lossy] = [await playGlb(tail(links)), await playGlb(tail(links), { tolerance: 0.04 })];
  expect(lossy.json.accessors.some(({ componentType }) => componentType === 5122)).toBe(true);
  expect(worstError(exact, lossy)).toBeLessThanOrEqual(0.04);
});

test('a tolerance never makes a file larger', async () => {
  const value = fc.constantFrom(0, 0, 0.01, 1, 2, 30);
  const rigs = fc.integer({ min: 2, max: 9 }).chain((frames) => {
    const table = fc.array(value, { minLength: frames, maxLength: frames });
    return fc.array(fc.tuple(fc.constantFrom('position', 'rotation'), table), { minLength: 1, maxLength: 8 });
  });
  const property = fc.asyncProperty(rigs, fc.constantFrom(1e-7, 0.02, 1), async (tables, tolerance) => {
    const bones = tables.map((_, at) => bone(`b${at}`, -1, [0, 0, 0]));
    const frames = tables[0][1].length;
    const tracks = tables.map(([kind, xs], at) => ({
      bone: at,
      [kind]: channel(frames, (frame) => [xs[frame], 0, 0]),
    }));
    const sizeAt = async (options) =>
      (await exported('glb', model(bones, [clip('c', frames, tracks)]), options)).files[0].bytes.length;
    expect(await sizeAt({ tolerance })).toBeLessThanOrEqual(await sizeAt({}));
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

test('any numbers at all give a valid file', async () => {
  const value = fc.constantFrom(0, 0, 1, 0.3, -179, 181, 720, 1e-30, 1e7, -1e38, NaN, Infinity);
  const rigs = fc.integer({ min: 1, max: 7 }).chain((frames) => {
    const table = fc
      .array(value, { minLength: 3 * frames, maxLength: 3 * frames })
      .map((values) => Float32Array.from(values));
    const track = fc.record({ position: table, rotation: table, scale: table }, { requiredKeys: [] });
    return fc.tuple(fc.constant(frames), track, track, fc.constantFrom(1e-3, 1, 600));
  });
  const bones = [bone('arm', -1, [0, 0, 0]), bone('hand', 0, [0, 0, -16])];
  const property = fc.asyncProperty(
    rigs,
    fc.constantFrom(undefined, 0.05, 1e6),
    async ([frames, arm, hand, duration], tolerance) => {
      const source = model(bones, [
        clip(
          'c',
          frames,
          [
            { bone: 0, ...arm },
            { bone: 1, ...hand },
          ],
          { duration },
        ),
      ]);
      const [glb, bedrock, cache] = await Promise.all(
        ['glb', 'bedrock', 'cache'].map(
          async (format) => (await exported(format, source, { tolerance })).files[0].bytes,
        ),
      );
      expect(await complaints(glb)).toEqual([]);
      expect(Object.keys(JSON.parse(bedrock).animations)).toHaveLength(1);
      expect(openCache(cache).clips).toHaveLength(1);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
});

test('clips that share a table share its keys, thinned for the one that magnifies it most', async () => {
  const { baked, ...rest } = tail([[30, 1]]);
  const [sway] = baked.clips;
  const both = {
    ...rest,
    baked: { ...baked, clips: [{ ...sway, name: 'small', scale: Float32Array.of(1, 1, 1) }, sway] },
  };
  const [exact, lossy] = [await playGlb(both), await playGlb(both, { tolerance: 0.3 })];
  const [small, large] = lossy.json.animations.map(({ samplers }) => samplers.slice(1));
  expect(small).toEqual(large);
  expect(worstError(exact, lossy)).toBeLessThanOrEqual(0.3);
});

test('spins, jumps and the last key survive', async () => {
  const bones = [bone('arm', -1, [0, 0, 0]), bone('hand', 0, [0, 0, -16])];
  const rotation = channel(FRAMES, (frame) => [0, 12 * frame, 0]);
  const position = channel(FRAMES, (frame) => [0, frame < 30 ? 0 : 16, 0]);
  const player = await playGlb(model(bones, [clip('spin', FRAMES, [{ bone: 0, rotation, position }])]), {
    tolerance: 0.5,
  });
  expect(keyCount(player)).toBeLessThan(20);
  expect(player.animations[0].duration).toBe(6);
  expect(player.seek('spin', 0.75).at('hand')).toEqual(near([-1, 0, 0]));
  expect([2.99, 3].map((time) => player.seek('spin', time).at('arm')[1])).toEqual(near([0, 1]));
});

test('a quaternion is measured as the turn that it is, at a quarter turn about y too', () => {
  const angle = fc.oneof(fc.constantFrom(-180, -90, 0, 90, 180), fc.integer({ min: -720, max: 720 }));
  const property = fc.property(fc.tuple(angle, angle, angle), (degrees) => {
    const turn = fromEuler(degrees);
    const cosine = fromEuler(toEuler(turn)).reduce((sum, part, at) => sum + part * turn[at], 0);
    expect(Math.abs(cosine)).toBeCloseTo(1, 12);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});
