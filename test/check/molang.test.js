import { describe, expect, it } from 'vitest';
import { MANIFEST, writePack } from '../support/index.js';
import {
  ANIMATIONS,
  checkMob as checkAll,
  codesOf,
  descriptionOf,
  renderControllers,
  turning,
  withStates,
} from './support.js';

const BAD = '1 + * 2';
const onUnknownBone = (molang) => turning(0, { bones: { tail: { rotation: [molang, 0, 0] } } });
const withScripts = (mob, scripts) => ({
  ...mob,
  description: { scripts: { animate: ['nod'], ...scripts } },
});

/** Many of these cases hide their Molang on a bone that the model lacks. */
const checkMob = (mob, change, options) => checkAll(mob, change, { silence: ['missing-bone'], ...options });

describe('Molang that the game refuses', () => {
  const effect = { effect: 'dust', pre_effect_script: BAD };
  const light = { 'controller.render.a': { geometry: 'geometry.default', light_color_multiplier: BAD } };

  it.each([
    ['a channel', turning(BAD)],
    ['a bone that no model has', onUnknownBone(BAD)],
    ['a field that no bake reads', withScripts({}, { hide_held_items: BAD })],
    [
      'the script of a particle',
      {
        ...turning(0, { particle_effects: { 0: effect } }),
        description: { particle_effects: { dust: 'a:b' } },
      },
    ],
    [
      'an unused animation',
      {},
      (files) => (files[ANIMATIONS].animations['animation.spare'] = turning(BAD).animations.nod),
    ],
    [
      'an unused render controller',
      {},
      (files) => (files['render_controllers/a.json'] = renderControllers(light)),
    ],
    [
      'the second line of a block',
      withScripts({}, { pre_animation: ['q.is_baby ? {', `v.a = ${BAD};`, '};'] }),
    ],
  ])('is found once, at the fault, in %s', async (_, mob, change) => {
    expect(await checkMob(mob, change)).toMatchObject([
      { code: 'molang-syntax', pointsAt: expect.stringMatching(/^\* 2/) },
    ]);
  });

  it('is found in a transition that leads nowhere', async () => {
    const found = await checkMob(withStates({ default: { transitions: [{ gone: BAD }] } }));
    expect(codesOf(found)).toEqual(['missing-state', 'molang-syntax']);
  });

  it('includes empty text, and not commands or events', async () => {
    expect(codesOf(await checkMob(turning('')))).toEqual(['molang-dialect']);
    expect(await checkMob(turning(0, { timeline: { 0: ['/say a + * b', '@s a:b'], 1: '/say' } }))).toEqual(
      [],
    );
  });

  it('past the depth limit is an error also where no bake looks', async () => {
    const found = await checkMob(onUnknownBone('((((((1))))))'), undefined, { limits: { molangDepth: 4 } });
    expect(found).toMatchObject([{ code: 'limit-exceeded', severity: 'error' }]);
  });
});

describe('queries and functions', () => {
  it.each([
    ['q.is_babby', 'unknown-query', 'did you mean "query.is_baby"?'],
    ['Query.Sitting', 'unknown-query', 'did you mean "query.is_sitting"?'],
    ['math.sine(1)', 'molang-syntax', 'did you mean "math.sin"?'],
    ['q.position', 'query-arguments', 'takes 1 argument, not 0'],
    ['q.health(1)', 'query-arguments', 'takes no arguments, not 1'],
    ["q.is_item_name_any('slot.weapon.mainhand')", 'query-arguments', 'at least 2 arguments, not 1'],
    ['q.is_item_equipped(0, 1)', 'query-arguments', 'at most 1 argument, not 2'],
    ['q.cooldown_time', 'query-arguments', '1 to 2 arguments, not 0'],
    ['q.is_scenting', 'retired-query', 'use query.timer_flag_1'],
    ["q.scoreboard('a')", 'misplaced-query', 'only in behaviour packs'],
    ['q.clip_time', 'misplaced-query', 'only in bonebake'],
  ])('%s is %s', async (molang, code, words) => {
    expect(await checkMob(turning(`2 * ${molang}`))).toMatchObject([
      { code, message: expect.stringContaining(words), pointsAt: expect.stringContaining(molang) },
    ]);
  });

  it.each([
    "q.equipped_item_any_tag('slot.weapon.mainhand', 'a', 'b')",
    "q.is_item_name_any('slot.weapon.mainhand', 0, 'a', 'b')",
    "q.bone_origin('head').y",
    'q.head_y_rotation(0)',
  ])('%s is sound', async (molang) => {
    expect(await checkMob(turning(molang))).toEqual([]);
  });

  it('a retired query still serves a pack for an engine before that', async () => {
    const manifest = { ...MANIFEST, header: { ...MANIFEST.header, min_engine_version: [1, 20, 40] } };
    expect(await checkMob(turning('q.is_scenting'), (files) => (files['manifest.json'] = manifest))).toEqual(
      [],
    );
  });
});

describe.each([
  ['a bake compiles', turning],
  ['no bake compiles', onUnknownBone],
])('a variable in a channel that %s', (_, reading) => {
  it('is reported once if nothing sets it, with its entity and the name that is set', async () => {
    const mob = withScripts(reading('v.sped * v.sped'), { initialize: ['v.speed = 2;'] });
    expect(await checkMob(mob)).toMatchObject([
      {
        code: 'unset-variable',
        entity: 'test:mob',
        message: expect.stringContaining('did you mean "variable.speed"?'),
      },
    ]);
  });

  it.each([
    ['a script sets it', 'V.Speed', ['variable.speed = 2;']],
    ['?? guards it', 'v.speed ?? 2', []],
    ['the game supplies it', 'v.attack_time', []],
    ['it is a member of a struct that is copied', 'v.b.x', ['v.a.x = 1;', 'v.b = v.a;']],
    ["it is another entity's", 'c.owning_entity->v.speed', []],
  ])('is sound if %s', async (_, molang, initialize) => {
    expect(await checkMob(withScripts(reading(molang), { initialize }))).toEqual([]);
  });

  it('is sound if the call sets it', async () => {
    const found = await checkMob(reading('v.speed'), undefined, { set: { 'v.speed': 1 } });
    expect(codesOf(found)).not.toContain('unset-variable');
  });
});

describe('resource names', () => {
  const drawing = (controller) => ({
    'render_controllers/a.json': renderControllers({
      'controller.render.a': { geometry: 'Geometry.Default', ...controller },
    }),
  });
  const mob = {
    description: { render_controllers: ['controller.render.a'], textures: { angry: 'textures/a' } },
  };
  const checkDrawing = (controller) => checkMob(mob, (files) => Object.assign(files, drawing(controller)));

  it('must be declared by the entity', async () => {
    const arrays = { textures: { 'Array.skins': ['Texture.Angry', 'Texture.angyr'] } };
    expect(
      await checkDrawing({
        arrays,
        textures: ['array.skins[q.variant]'],
        materials: [{ '*': 'Material.fur' }],
      }),
    ).toMatchObject([
      {
        code: 'undeclared-resource',
        message: 'test:mob has no "angyr" under "textures"; did you mean "angry"?',
      },
      { code: 'undeclared-resource', message: 'test:mob has no "fur" under "materials"' },
    ]);
  });

  it('of arrays must be defined by the controller', async () => {
    const arrays = { textures: { 'array.skins': ['texture.angry'] } };
    expect(await checkDrawing({ arrays, textures: ['array.skin[0]'] })).toMatchObject([
      { code: 'unknown-resource', message: expect.stringContaining('did you mean "array.skins"?') },
    ]);
  });

  it("that a base uses are reported in the entity's own file", async () => {
    const bases = [writePack(drawing({ textures: ['texture.calm'], typo: 1 }))];
    expect(await checkMob(mob, undefined, { bases })).toMatchObject([
      {
        file: 'entity/mob.entity.json',
        pointsAt: '"textures": {',
        message: expect.stringContaining('which controller.render.a uses'),
      },
    ]);
  });

  it('of effects must be declared, and their locators exist', async () => {
    const effects = {
      sound_effects: { 0: { effect: 'step' } },
      particle_effects: { 0: { effect: 'dust', locator: 'nose' } },
    };
    expect(codesOf(await checkMob(turning(0, effects)))).toEqual([
      'undeclared-effect',
      'undeclared-effect',
      'missing-locator',
    ]);
    const mended = await checkMob(turning(0, effects), (files) => {
      Object.assign(descriptionOf(files), {
        sound_effects: { step: 'a.b' },
        particle_effects: { Dust: 'a:b' },
      });
      files['models/entity/mob.geo.json']['minecraft:geometry'][0].bones[1].locators = { nose: [0, 0, 0] };
    });
    expect(mended).toEqual([]);
  });
});
