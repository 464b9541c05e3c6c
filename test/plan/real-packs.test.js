import { describe, expect, test } from 'vitest';
import { bakeEntity } from '../../src/bake/bake-entity.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { DEFAULT_CLIP_OPTIONS } from '../../src/plan/options.js';
import { EXAMPLE, realPack, SHARED } from '../support/index.js';

function* bakeAll(input, bases = []) {
  const catalog = readPacks({ inputs: [input], bases });
  const loader = new PackLoader(catalog);
  for (let index = 0; index < catalog.entities.length; index++) {
    const entity = loader.load(index);
    yield { entity, ...bakeEntity(entity, DEFAULT_CLIP_OPTIONS) };
  }
}

function jumps({ poses }) {
  const gap = (values, axis, turn = Infinity) => {
    const distance = Math.abs(values.at(axis - 3) - values[axis]) % turn;
    return Math.min(distance, turn - distance);
  };
  const jumpsIn = (values, turn) => values && [0, 1, 2].some((axis) => gap(values, axis, turn) > 0.0101);
  return poses.some(({ tracks }) =>
    tracks.some(
      ({ position, rotation, scale }) => jumpsIn(position) || jumpsIn(rotation, 360) || jumpsIn(scale),
    ),
  );
}

function falseClaims(results) {
  const names = [];
  for (const { baked } of results) {
    names.push(
      ...baked.clips.filter((clip) => clip.seamless && jumps(clip)).map(({ name }) => `${baked.id} ${name}`),
    );
  }
  return names;
}

/** The clips that come out otherwise when their own inputs are given as the user's. */
function irreproducible(results) {
  const tablesOf = ({ duration, poses, scale }) =>
    JSON.stringify({ duration, poses, scale }, (_, value) =>
      ArrayBuffer.isView(value) ? value.join() : value,
    );
  return [...results].flatMap(({ entity, baked }) =>
    baked.clips
      .filter((clip) => Object.keys(clip.inputs).length > 0)
      .filter(
        (clip) =>
          tablesOf(
            bakeEntity(entity, { ...DEFAULT_CLIP_OPTIONS, clips: [clip.name], set: clip.inputs }).baked
              .clips[0],
          ) !== tablesOf(clip),
      )
      .map(({ name }) => `${baked.id} ${name}`),
  );
}

test("the example's states are all reached, and its inputs reproduce its clips", () => {
  const results = [...bakeAll(EXAMPLE)];
  const states = results.flatMap(({ baked }) =>
    baked.clips.filter(({ name }) => name.startsWith('controller/')),
  );
  expect(new Set(states.map(({ reached }) => reached))).toEqual(new Set([true]));
  expect([...falseClaims(results), ...irreproducible(results)]).toEqual([]);
});

describe.skipIf(!SHARED)('the real packs (skipped where they are absent)', () => {
  test('vanilla: nearly all states are reached, its Molang is clean, and inputs reproduce clips', () => {
    const results = [...bakeAll(realPack('vanilla'))];
    const clips = results.flatMap(({ baked }) => baked.clips);
    const states = clips.filter(({ reached }) => reached !== undefined);
    expect([results.length, clips.length, states.length]).toEqual([185, 1828, 636]);
    expect(states.filter(({ reached }) => reached).length).toBeGreaterThanOrEqual(620);
    expect(results.flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
    expect([...falseClaims(results), ...irreproducible(results)]).toEqual([]);
  });

  test.each(['cobblemon', 'prehistoric-rift', 'minecraft-samples', 'geckolib'])(
    '%s: no clip claims a clean loop falsely',
    (name) => {
      expect(falseClaims(bakeAll(realPack(name), [realPack('vanilla')]))).toEqual([]);
    },
  );
});
