import { describe, expect, test } from 'vitest';
import { realPack, SHARED } from '../support/index.js';
import { open } from './helpers.js';

const clipCount = ({ playables, legacyControllers }) =>
  [...playables.values(), ...legacyControllers].reduce(
    (sum, { definition }) => sum + (definition.states?.length ?? 1),
    2,
  );

describe.skipIf(!SHARED)('the real packs (skipped where they are not at hand)', () => {
  test.each([
    ['cobblemon', 516],
    ['prehistoric-rift', 159],
    ['minecraft-samples', 61],
    ['geckolib', 6],
  ])('%s gives %i entities, and no value is misread', (name, count) => {
    const { entities, diagnostics } = open(realPack(name), { bases: [realPack('vanilla')] });
    expect(entities).toHaveLength(count);
    expect(
      diagnostics.filter(({ severity, code }) => severity === 'error' || code === 'invalid-value'),
    ).toEqual([]);
  });

  test('vanilla gives its clips, its bind poses and its behaviour, and warns only of references', () => {
    const { entities, codes } = open(realPack('vanilla'), { bases: [realPack('vanilla-behavior')] });
    expect([entities.length, entities.reduce((sum, entity) => sum + clipCount(entity), 0)]).toEqual([
      185, 1828,
    ]);
    expect(codes.filter((code) => !/^(missing-|undeclared-|duplicate-definition)/.test(code))).toEqual([]);

    const mob = (name) => entities.find(({ id }) => id === `minecraft:${name}`);
    const posed = (name) =>
      mob(name)
        .geometries.get('default')
        .bones.filter((bone) => bone.bindPoseRotation.some(Boolean)).length;
    expect(
      ['cat', 'ocelot', 'polar_bear', 'llama', 'fox', 'parrot', 'snow_golem', 'villager_v2'].map(posed),
    ).toEqual([3, 3, 1, 1, 2, 2, 2, 1]);
    expect(mob('rabbit').behaviorScale).toEqual({ adult: 0.6, baby: 0.4 });
    expect(mob('armadillo').properties.get('minecraft:armadillo_state').initial).toBe("'unrolled'");
  });
});
