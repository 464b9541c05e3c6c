import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exportJson } from '../../src/export/json.js';
import { MAX_FLOAT_BYTES, writeFloats } from '../../src/export/json/decimal.js';
import { bone, channel, clip, crane, entity, floats, source } from './cache/entities.js';

function exported(baked, options) {
  const [file] = exportJson(source(baked), { stem: 'test', ...options }).files;
  expect(file.path).toBe('test.json');
  return JSON.parse(Buffer.from(file.bytes).toString());
}

function printed(value) {
  const out = Buffer.alloc(MAX_FLOAT_BYTES - 1);
  return out.toString('latin1', 0, writeFloats(floats(value), out, 0));
}

describe('the json format', () => {
  test('has the documented shape', () => {
    const json = exported(crane());
    expect(Object.keys(json)).toEqual(['id', 'kind', 'skeletons', 'clips']);
    expect(json.skeletons).toEqual(Object.fromEntries(crane().skeletons));
    expect(json.clips[2]).toEqual({
      name: 'controller/work/default',
      duration: 0,
      frameCount: 1,
      loop: false,
      timing: 'still',
      warmup: 0,
      inputs: {},
      reached: true,
      scale: [1, 1, 1],
      poses: [{ geometry: 'geometry.test', tracks: {}, draws: [] }],
      events: [],
    });
    expect(json.clips[1].poses[0].tracks).toEqual({
      hook: { position: [0, 0, 0, 0, -2, 0, 0, -4, 0], visible: [1, 0, 1] },
    });
  });

  test('holds all that the tables hold, whatever the tolerance', () => {
    const baked = crane();
    const tablesOf = (owner) =>
      Object.fromEntries(
        Object.entries(owner).map(([key, value]) => {
          if (key === 'visible' || key === 'active') return [key, Uint8Array.from(value)];
          return [key, typeof value[0] === 'number' ? floats(value) : value];
        }),
      );
    const clips = exported(baked, { tolerance: 1 }).clips.map((read) => ({
      ...tablesOf(read),
      poses: read.poses.map(({ geometry, tracks, draws }) => {
        const indexOf = (name) => baked.skeletons.get(geometry).findIndex((bone) => bone.name === name);
        return {
          geometry,
          tracks: Object.entries(tracks).map(([name, track]) => ({
            bone: indexOf(name),
            ...tablesOf(track),
          })),
          draws: draws.map((draw) => ({ ...tablesOf(draw), hiddenBones: draw.hiddenBones.map(indexOf) })),
        };
      }),
    }));
    expect(clips).toEqual(baked.clips);
  });

  test('keeps any name as text, and long tables whole', () => {
    const names = ['__proto__', '"\\\n', 'é\ud800'];
    const rotation = channel(9000, (frame) => [frame / 7, 5 - frame, 1e-9 * frame]);
    const baked = entity(
      names.map((name) => bone(name, -1, [0, 0, 0])),
      [
        clip(
          'long',
          9000,
          names.map((_, index) => ({ bone: index, rotation })),
        ),
      ],
    );
    const { tracks } = exported(baked).clips[0].poses[0];
    expect(Object.keys(tracks)).toEqual(names);
    for (const track of Object.values(tracks)) expect(Float32Array.from(track.rotation)).toEqual(rotation);
  });
});

describe('a number in the json format', () => {
  test.each([
    [0.1, '0.1'],
    [-22.5, '-22.5'],
    [100, '100'],
    [999999.94, '999999.94'],
    [1 / 3, '0.33333334'],
    [0.00001, '0.00001'],
    [16777216, '16777216'],
    [1e-45, '1e-45'],
    [-0, '0'],
    [NaN, '0'],
    [-Infinity, '-3.4028235e+38'],
  ])('%d is written as %s', (value, text) => {
    expect(printed(value)).toBe(text);
  });

  test('reads back as the same f32, and no shorter one does', () => {
    const everyday = fc.integer({ min: -4e8, max: 4e8 }).map((n) => Math.fround(n / 1e6));
    const anyBits = fc.noBias(fc.float({ noNaN: true, noDefaultInfinity: true }));
    const property = fc.property(fc.oneof(everyday, anyBits), (value) => {
      const text = printed(value);
      const digits = text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '').length;
      const shorterWorks = digits > 1 && Math.fround(Number(value.toPrecision(digits - 1))) === value;
      return Math.fround(JSON.parse(text)) === value && !shorterWorks;
    });
    fc.assert(property, { seed: 1, numRuns: 30_000 });
  });
});
