import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mobFiles, writeFiles } from '../support/index.js';
import { ANIMATIONS, bonesOf, checkFolder, checkMob, codesOf, CONTROLLERS } from './support.js';
import { descriptionOf, ENTITY, MODEL, renderControllers, turning, withStates } from './support.js';

const nod = (files) => files[ANIMATIONS].animations['animation.mob.nod'];
const state = (files) =>
  files[CONTROLLERS].animation_controllers['controller.animation.mob.main'].states.default;
const controlled = () => withStates({ default: { animations: ['nod'] } });

it('has nothing to say of a sound pack', async () => {
  expect(await checkMob(controlled())).toEqual([]);
});

describe('unknown keys', () => {
  it.each([
    ['an animation', (files) => nod(files), 'animation_lenght', 'animation_length'],
    ['an animation, by one word', (files) => nod(files), 'length', 'animation_length'],
    ['a bone', (files) => nod(files).bones.head, 'Position', 'position'],
    ['a state', state, 'transition', 'transitions'],
    ['an entity', descriptionOf, 'texture', 'textures'],
    ['the scripts', (files) => descriptionOf(files).scripts, 'pre_animations', 'pre_animation'],
    ['a cube', (files) => bonesOf(files)[0].cubes[0], 'inflat', 'inflate'],
    ['a file', (files) => files[MODEL], 'animation', 'animations'],
  ])('in %s get the nearest match, and the caret', async (_, holder, key, match) => {
    const found = await checkMob(controlled(), (files) => (holder(files)[key] = 1));
    expect(found).toMatchObject([{ code: 'unknown-key', pointsAt: `"${key}": 1` }]);
    expect(found[0].message).toContain(`did you mean "${match}"?`);
  });

  it.each(['__proto__', 'constructor', 'zebra'])('such as %s get no wild guess', async (key) => {
    const found = await checkMob({}, (files) => {
      files[ANIMATIONS] = JSON.stringify(files[ANIMATIONS]).replace('"loop"', `"${key}":1,"loop"`);
    });
    expect(found).toMatchObject([{ code: 'unknown-key', message: `the game knows no key "${key}" here` }]);
  });

  it('tell a misspelt required key once, and a missing one as such', async () => {
    const checkController = (controller) =>
      checkMob(
        {},
        (files) =>
          (files['render_controllers/a.json'] = renderControllers({ 'controller.render.a': controller })),
      );
    expect(codesOf(await checkController({ geometri: 'geometry.default' }))).toEqual(['unknown-key']);
    expect(await checkController({})).toMatchObject([
      { code: 'missing-key', message: 'the game wants the key "geometry" here' },
    ]);
  });
});

describe('values', () => {
  it.each([
    [
      'a number as a string',
      (files) => (nod(files).animation_length = '2'),
      'a number here, not the string "2"',
    ],
    ['a lone script', (files) => (descriptionOf(files).scripts.initialize = 'v.a = 1;'), 'a list here'],
    ['a number for a flag', (files) => (bonesOf(files)[0].mirror = 1), 'true or false here, not 1'],
    ['null', (files) => (nod(files).blend_weight = null), 'Molang here, not null'],
    [
      'a field that no bake reads',
      (files) => (descriptionOf(files).spawn_egg = { texture_index: 0.5 }),
      'a whole number',
    ],
    [
      'a short list',
      (files) => (files[MODEL]['minecraft:geometry'][0].description.visible_bounds_offset = [0]),
      'a list of 3 here, not a list of 1',
    ],
    [
      'two states in a transition',
      (files) => (state(files).transitions = [{ default: 'q.state_time > 1', Default: 0 }]),
      'one state',
    ],
  ])('are held to the format: %s', async (_, change, words) => {
    const found = await checkMob(controlled(), change);
    expect(codesOf(found)).toEqual(['schema-mismatch']);
    expect(found[0].message).toContain(words);
  });

  it('that the reader rejects are told once', async () => {
    const found = await checkMob({}, (files) => {
      nod(files).loop = 'often';
      nod(files).animation_length = 1;
      bonesOf(files)[0].pivot = [1, 2];
    });
    expect(codesOf(found)).toEqual(['invalid-value', 'invalid-value']);
  });

  it('are checked in a definition that nothing uses', async () => {
    const spare = { loop: true, bones: { head: { scale: [1, 2] } }, lop: 1 };
    const found = await checkMob({}, (files) => (files[ANIMATIONS].animations['animation.spare'] = spare));
    expect(codesOf(found)).toEqual(['invalid-value', 'unknown-key']);
  });
});

describe('format versions', () => {
  it.each([
    ['binding', MODEL, (files) => (bonesOf(files)[0].binding = "'head'"), '1.14.0', '1.16.0'],
    [
      'uv_rotation',
      MODEL,
      (files) => (bonesOf(files)[0].cubes[0].uv = { up: { uv: [0, 0], uv_rotation: 90 } }),
      '1.16.0',
      '1.21.0',
    ],
    ['animate', ENTITY, () => {}, '1.8.0', '1.10.0'],
    ['parameters', CONTROLLERS, (files) => (state(files).parameters = ['q.is_baby']), '1.10.0', '1.8.0'],
  ])('decide whether a file may hold %s', async (key, file, change, wrong, right) => {
    const checkAs = (version) =>
      checkMob(controlled(), (files) => {
        change(files);
        files[file].format_version = version;
      });
    expect(await checkAs(wrong)).toMatchObject([
      { code: 'wrong-format-version', pointsAt: expect.stringContaining(key) },
    ]);
    expect(await checkAs(right)).toEqual([]);
  });

  it('allow the old list of controllers in 1.10 only beside animate', async () => {
    const list = (files) =>
      (descriptionOf(files).animation_controllers = [{ main: 'controller.animation.mob.main' }]);
    expect(await checkMob(controlled(), list)).toEqual([]);
    const alone = await checkMob(controlled(), (files) => list(files) && delete descriptionOf(files).scripts);
    expect(codesOf(alone)).toEqual(['wrong-format-version']);
  });
});

describe("GeckoLib's dialect", () => {
  const keys = { 0: { vector: [0, 0, 0] }, 1: { vector: [9, 0, 0], easing: 'easeInSine' } };
  const mob = { animations: { 'nod (old)': { loop: true, bones: { head: { rotation: keys } } } } };

  it('is at fault in a pack for the game, as its free names are', async () => {
    expect(codesOf(await checkMob(mob)).sort()).toEqual([
      ...Array(3).fill('geckolib-only'),
      ...Array(2).fill('invalid-name'),
    ]);
  });

  it("is sound in loose files, beside a mod's other models", async () => {
    const files = {
      ...mobFiles('mob', mob),
      [ENTITY]: undefined,
      'models/item/stick.json': { parent: 'item/generated' },
    };
    expect(await checkFolder(writeFiles(files))).toEqual([]);
  });
});

it('wants the prefix of an id', async () => {
  const found = await checkMob({}, (files) => (files[ANIMATIONS].animations.wave = { loop: true }));
  expect(found).toMatchObject([{ code: 'invalid-name', message: expect.stringContaining('"animation."') }]);
});

it('finds a key that an object repeats with another value', async () => {
  const repeating = (value) =>
    checkMob({}, (files) => {
      files[ANIMATIONS] = JSON.stringify(files[ANIMATIONS]).replace(
        '"loop":true',
        `"loop": ${value},\n"loop":true`,
      );
    });
  expect(await repeating('true')).toEqual([]);
  expect(await repeating('false')).toMatchObject([
    { code: 'repeated-key', line: 2, column: 1, message: expect.stringContaining('on line 1') },
  ]);
});

it('gives only diagnostics, whatever stands in the place of any value', async () => {
  const mob = { ...turning('v.a', { timeline: { 0: ['v.a = 1;'] } }), ...controlled() };
  const slotsOf = (holder) =>
    Object.entries(holder).flatMap(([key, value]) => [
      [holder, key],
      ...(typeof value === 'object' ? slotsOf(value) : []),
    ]);
  const property = fc.asyncProperty(fc.nat(), fc.jsonValue({ maxDepth: 2 }), async (pick, value) => {
    const found = await checkMob(mob, (files) => {
      const slots = Object.values(files).flatMap(slotsOf);
      const [holder, key] = slots[pick % slots.length];
      holder[key] = value;
    });
    expect(codesOf(found)).not.toContain('internal-error');
    for (const { line, pointsAt } of found) if (line) expect(pointsAt).toBeTruthy();
  });
  await fc.assert(property, { seed: 5, numRuns: 120 });
});
