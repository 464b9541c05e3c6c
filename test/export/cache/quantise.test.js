import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ByteWriter } from '../../../src/export/cache/byte-writer.js';
import { QuantisedTable } from '../../../src/export/cache/quantised-table.js';
import { withKernels } from '../../../src/export/kernels.js';
import { StoredTable } from '../../../src/export/stored-tables.js';
import { ByteReader } from '../../../src/runtime/byte-reader.js';
import { openCache } from '../../../src/runtime/index.js';
import { readCache, readCacheContents } from '../../../src/runtime/read-cache.js';
import { readQuantised } from '../../../src/runtime/read-quantised.js';
import { bone, cacheBytes, channel, clip, crane, CRANE_SHAPES, cube, entity, floats } from './entities.js';
import { worstError } from './worst-error.js';

/** Quantises, and holds the file's own claim to a measurement that shares no code with the writer's. */
function expectWithin(baked, tolerance, shapes = {}) {
  const bytes = cacheBytes(baked, tolerance, shapes);
  const [exact, lossy] = [cacheBytes(baked), bytes].map(openCache);
  const { loss } = readCacheContents(bytes);
  const named = ({ clip, bone, time }) => clip === loss.clip && bone === loss.bone && time === loss.time;
  expect(loss.tolerance).toBe(tolerance);
  expect(loss.error).toBeLessThanOrEqual(tolerance);
  expect(worstError(exact, lossy, shapes)).toBeLessThanOrEqual(tolerance);
  // The writer measures in 32 bits.
  for (const counts of [undefined, named])
    expect(Math.abs(worstError(exact, lossy, shapes, counts) - loss.error)).toBeLessThan(tolerance / 20);
  return loss;
}

const wave = (size, speed = 0.2, frames = 61) =>
  channel(frames, (frame) => [1, 1.3, 1.7].map((rate) => size * Math.sin(frame * speed * rate)));
const oneBone = (track, more, clipFields) =>
  entity([bone('a', -1, [0, 0, 0], more)], [clip('c', 61, [{ bone: 0, ...track }], clipFields)]);

describe('a quantised cache', () => {
  test.each([1, 0.01, 0.0005])('keeps within %d, and says where it is worst', (tolerance) => {
    const loss = expectWithin(crane(), tolerance, CRANE_SHAPES);
    expect(loss.geometry).toBe('geometry.test');
    expect(loss.error).toBeGreaterThan(tolerance / 20);
  });

  test('is smaller the more it may err', () => {
    const baked = oneBone({ rotation: wave(40), position: wave(3) });
    const sizes = [0, 0.001, 0.01, 0.1].map(
      (tolerance) => readCacheContents(cacheBytes(baked, tolerance)).tableBytes,
    );
    expect(sizes).toEqual([...new Set(sizes)].sort((a, b) => b - a));
    expect(sizes[2]).toBeLessThan(sizes[0] / 3);
  });

  const far = [{ name: 'far', offset: [0, 0, 900], rotation: [0, 0, 0] }];
  const turned = cube([50, 0, 0], [300, 2, 2], { rotation: [10, 50, 20], pivot: [0, 40, 0], inflate: 3 });
  test.each([
    ['a far locator', oneBone({ rotation: wave(40) }, { locators: far })],
    [
      'a turned, inflated cube',
      oneBone({ rotation: wave(40) }),
      { a: { cubes: [turned], bindPoseRotation: [90, 0, 0] } },
    ],
    ['a polygon mesh', oneBone({ scale: wave(2) }), { a: { polyMesh: { positions: [[0, 700, 9]] } } }],
    ['a bone that draws nothing', oneBone({ rotation: wave(40) })],
    ["the clip's scale", oneBone({ position: wave(5) }, {}, { scale: floats(1, 80, 1) })],
    ["a clip's scale that moves", oneBone({}, { locators: far }, { scale: wave(3) })],
  ])('counts %s', (_, baked, shapes) => {
    expect(expectWithin(baked, 0.01, shapes).error).toBeGreaterThan(0.001);
  });

  test('serves the most demanding use of a shared track', () => {
    const bones = [bone('small', -1, [0, 0, 0]), bone('large', -1, [0, 0, 0], { locators: far })];
    const clips = [0, 1].map((index) => clip(`c${index}`, 61, [{ bone: index, rotation: wave(40) }]));
    expectWithin(entity(bones, clips), 0.01);
  });

  test('tightens where errors add up along a chain', () => {
    const bones = Array.from({ length: 40 }, (_, index) => bone(`b${index}`, index - 1, [0, index, 0]));
    const tracks = bones.map((_, index) => ({ bone: index, position: wave(1) }));
    expect(expectWithin(entity(bones, [clip('c', 61, tracks)]), 0.01).error).toBeGreaterThan(0.001);
  });

  test('does not turn a step of about half a turn the other way', () => {
    const rotation = channel(61, (frame) => [frame === 0 ? -33.3 : frame < 30 ? 0 : 180.001, 0, 0]);
    for (const tolerance of [0.3, 0.1, 0.03]) expectWithin(oneBone({ rotation }), tolerance);
  });

  test('keeps exact what it cannot quantise', () => {
    for (const [position, tolerance] of [
      [wave(3), 1e-12],
      [wave(3).fill(NaN, 7, 8), 0.01],
      [wave(3).fill(Infinity, 7, 8), 0.01],
    ]) {
      expect(readCache(cacheBytes(oneBone({ position }), tolerance))).toEqual(oneBone({ position }));
    }
  });

  test('keeps exact the ends of a range, a closed loop, and colours', () => {
    const scale = channel(61, (frame) =>
      Array(3).fill(Math.abs(Math.sin((frame % 60) / 19.1 + 2)) * (frame % 10 && 1)),
    );
    const baked = oneBone({ scale, position: wave(1, 0.3) });
    const color = floats(...wave(1, 0.3, 80));
    baked.clips.push(clip('twin', 80, [{ bone: 0, position: color }]), clip('tint', 60, []));
    baked.clips[2].poses[0].draws.push({ controller: '', textures: [], materials: [], color });

    const { clips } = readCache(cacheBytes(baked, 0.05));
    const read = clips[0].poses[0].tracks[0].scale;
    expect(read).not.toEqual(scale);
    expect([Math.min(...read), Math.max(...read)]).toEqual([0, Math.max(...scale)]);
    expect(read.slice(-3)).toEqual(read.slice(0, 3));
    expect(clips[2].poses[0].draws[0].color).toEqual(color);
  });

  test('keeps within the bound on generated rigs', () => {
    const motion = (size) =>
      fc.option(
        fc
          .tuple(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 30 }))
          .map(([part, speed]) => wave((size * part) / 100, speed / 10, 16)),
        { nil: undefined, freq: 3 },
      );
    const place = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 3, maxLength: 3 });
    const track = fc.record({ position: motion(20), rotation: motion(500), scale: motion(2) });
    const parts = fc.array(fc.record({ up: fc.nat(2), pivot: place, origin: place, track }), {
      minLength: 1,
    });
    const property = fc.property(parts, fc.constantFrom(0.5, 0.01, 0.002), (rig, tolerance) => {
      const bones = rig.map(({ up, pivot }, index) => bone(`b${index}`, Math.max(index - 1 - up, -1), pivot));
      const shapes = Object.fromEntries(
        rig.map(({ origin }, index) => [`b${index}`, { cubes: [cube(origin, [3, 5, 7])] }]),
      );
      const tracks = rig.map((part, index) => ({ bone: index, ...part.track }));
      expectWithin(entity(bones, [clip('c', 16, tracks)]), tolerance, shapes);
    });
    fc.assert(property, { seed: 4, numRuns: 40 });
  });
});

test('a quantised table decodes to within half a step, for smooth, jumpy and still values', () => {
  const shape = fc.constantFrom(
    (frame) => Math.sin(frame / 9),
    (frame) => frame / 50,
    (frame) => frame % 2,
    (frame) => (frame === 17 ? 1 : 0),
    (frame) => (frame * 7919.123) % 1,
    () => 0.3,
  );
  const step = fc.constantFrom(5, 0.1, 1e-3, 1e-6);
  const property = fc.property(
    fc.tuple(shape, shape, shape),
    fc.integer({ min: 40, max: 90 }),
    step,
    (axes, frames, size) => {
      const exact = channel(frames, (frame) => axes.map((valueAt) => valueAt(frame)));
      const { bytes, measured } = withKernels((kernels) => {
        const table = new QuantisedTable(
          kernels,
          new StoredTable(kernels, 0, exact, 'position'),
          new ByteWriter(),
        );
        table.allowance = size / 2;
        table.encode();
        return { bytes: table.bytes, measured: kernels.load(table.lossy.address, exact.length) };
      });
      const reader = new ByteReader(bytes, 'BYTE');
      const decoded = readQuantised(reader, frames);
      expect(measured).toEqual(decoded);
      return (
        reader.remaining === 0 &&
        decoded.every((value, at) => Math.abs(value - exact[at]) <= size / 2 + 1.2e-7)
      );
    },
  );
  fc.assert(property, { seed: 5, numRuns: 500 });
});
