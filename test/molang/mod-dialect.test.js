import { describe, expect, test } from 'vitest';
import { bakeEntity } from '../../src/bake/bake-entity.js';
import { checkInput } from '../../src/game/inputs.js';
import { DEFAULT_CLIP_OPTIONS } from '../../src/plan/options.js';
import { evaluate } from '../../src/vm/evaluate.js';
import { expectNear, frameOf } from '../bake/rig.js';
import { geometryFile, open } from '../pack/helpers.js';
import { mobFiles, runCli, writeFiles, writePack } from '../support/index.js';

const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);

describe('an expression', () => {
  test.each([
    ['v.a = 2; v.a * 4', 8],
    ['v.a = 2; v.a * 4;', 8],
    ['v.a = 2; return v.a; 5', 2],
    ['return 3', 3],
    ['v.a = 2;', 0],
    ['pace = 3; Pace + v.pace', 6],
    ['2 * 3 ^ 2', 18],
    ['2 ^ 3 ^ 2', 64],
    ['-2 ^ 2', 4],
    ['7 % 4 + +1', 4],
    ['8 / 4 % 3', 2],
    ['5 / 0', 5],
    ['5 / q.is_baby', 5],
    ['math.to_deg(math.pi()) + math.r2d(math.to_rad(1)) + math.d2r(0)', 181],
    ['math.random(1, 1, 7) + math.random_integer(0)', 1],
    ['math.abs(-1, 9)', 1],
    ["ysm.food_level + ctrl.hold('mainhand') + q.limb_swing", 0],
  ])('%s is %d, with no warning', (source, expected) => {
    const { value, diagnostics } = evaluate(source, { dialect: 'mod' });
    expect(value).toBeCloseTo(expected, 3);
    expect(diagnostics).toEqual([]);
  });

  test.each([
    ['qeury.anim_time', 'molang-syntax'],
    ['math.sine(1)', 'molang-syntax'],
    ['math.to_rad()', 'molang-syntax'],
    ['q.anim_tiem', 'unknown-query'],
    ['pace', 'unset-variable'],
  ])('%s is still reported, with no word of the game', (source, code) => {
    const { diagnostics } = evaluate(source, { dialect: 'mod' });
    expect(diagnostics).toMatchObject([{ code, message: expect.not.stringContaining('game') }]);
  });

  test('with a seed draws one value for it, within its bounds', () => {
    const draws = (name) =>
      Array.from({ length: 30 }, (_, seed) => evaluate(`${name}(3, 5, ${seed})`, { dialect: 'mod' }).value);
    expect(new Set(draws('math.random').filter((value) => value >= 3 && value < 5)).size).toBeGreaterThan(25);
    expect(new Set(draws('math.random_integer'))).toEqual(new Set([3, 4, 5]));
    expect(evaluate('math.random(3, 5, 7) == math.random(3, 5, 7)', { dialect: 'mod' }).value).toBe(1);
  });

  test("follows the game's rules unless it is told otherwise", () => {
    expect(codesOf(evaluate('2 ^ 3').diagnostics)).toEqual(['molang-syntax']);
    expect(runCli(['eval', '2 ^ 3', '--dialect', 'mod']).stdout).toBe('8\n');
    expect(() => evaluate('1', { dialect: 'java' })).toThrow('choose game or mod');
  });
});

const moving = (position, more) => ({
  loop: true,
  animation_length: 1,
  bones: { root: { position } },
  ...more,
});
const looseFiles = (animations) => ({
  'fox.geo.json': geometryFile('geometry.fox'),
  'fox.animation.json': { animations },
});

function play(inputs, { clip: name = 'animation/a', dialect, ...options } = {}) {
  const { entity } = open(inputs, { dialect });
  const given = { ...DEFAULT_CLIP_OPTIONS, fps: 8, duration: 1, warmup: 0, clips: [name], ...options };
  const { baked, diagnostics } = bakeEntity(entity, given);
  const [clip] = baked.clips;
  const table = clip.poses[0].tracks[0]?.position ?? [0, 0, 0];
  return {
    clip,
    x: (time) => frameOf(table, 3, time * 8)[0],
    codes: codesOf([...entity.diagnostics, ...diagnostics]),
  };
}
const playLoose = (animation, options) => play(writeFiles(looseFiles({ a: animation })), options);

describe('the dialect of a file', () => {
  const power = { a: { loop: true, bones: { head: { position: ['2 ^ 3', 0, 0] } } } };

  test("is the mods' for a loose model and the game's for a pack, unless one is chosen", () => {
    const pack = writePack(mobFiles('mob', { animations: power }));
    const loose = moving(['2 ^ 3', 0, 0]);
    expect([play(pack).x(0), play(pack, { dialect: 'mod' }).x(0)]).toEqual([0, 8]);
    expect([playLoose(loose).x(0), playLoose(loose, { dialect: 'game' }).x(0)]).toEqual([8, 0]);
  });

  test("stays the game's for a loose file that overrides a pack's", () => {
    const files = mobFiles('mob', { animations: power });
    const override = Object.entries(files).find(([name]) => name.startsWith('animations/'))[1];
    expect(play([writePack(files), writeFiles({ 'a.animation.json': override })]).codes).toEqual([
      'molang-syntax',
    ]);
  });

  test('is part of what an entity is baked from', () => {
    const folder = writeFiles(looseFiles({ a: moving([1, 0, 0]) }));
    const fingerprint = (dialect) => open(folder, { dialect }).loader.fingerprint(0);
    expect(fingerprint('game')).not.toBe(fingerprint('mod'));
  });
});

describe("a mod's keys", () => {
  const smooth = (post) => ({ post, lerp_mode: 'catmullrom' });

  test('take a lone post for both sides, and may hold Molang anywhere', () => {
    const { x, codes } = playLoose(moving({ 0: [10, 0, 0], 1: smooth(['5 * 2', 0, 0]) }));
    expect([x(0.5), codes]).toEqual([10, []]);
  });

  test.each([
    ['wrapped, as GeckoLib does', { vector: [0, 0, 0] }, 3],
    ['bare, from the key before', [0, 0, 0], 3.5],
  ])('are smooth on the way to a lerp_mode, %s', (_, post, expected) => {
    const { x } = playLoose(moving({ 0: [0, 0, 0], 0.25: [8, 0, 0], 0.5: smooth(post), 1: [16, 0, 0] }));
    expectNear([x(0.375), x(0.75)], [expected, 8]);
  });

  test("ease in by a fourth power for GeckoLib's quint, as it does", () => {
    expect(playLoose(moving({ 0: [0, 0, 0], 1: { vector: [16, 0, 0], easing: 'easeInQuint' } })).x(0.5)).toBe(
      1,
    );
  });

  test('are straight on the way to a pre', () => {
    expect(
      playLoose(moving({ 0: smooth([0, 0, 0]), 1: { pre: [8, 0, 0], ...smooth([8, 0, 0]) } })).x(0.25),
    ).toBe(2);
  });
});

test('a timeline is free text, which runs only where it sets a variable', () => {
  const { clip, x, codes } = playLoose(
    moving(['v.up', 0, 0], { timeline: { 0.25: 'raise dust!', 0.5: 'v.up = 3' } }),
  );
  expect([clip.events.map(({ name }) => name), x(0.75), codes]).toEqual([['raise dust!', 'v.up = 3'], 3, []]);
});

test("a mod's own names are inputs, and a query is reported until it is set", () => {
  const animation = moving(['ysm.food_level + q.own + q.scale', 0, 0]);
  expect(playLoose(animation).codes).toEqual(['unknown-query']);
  const { x, codes } = playLoose(animation, { set: { 'YSM.food_level': '4', 'q.own': '2' } });
  expect([x(0), codes, checkInput('ysm.food_level', '1')]).toEqual([7, [], undefined]);
  expect(checkInput('qeury.is_baby', '1')).toContain('is not a query');
});

test('an animation without a length runs on in a scenario', () => {
  const idle = { bones: { root: { position: ['q.anim_time', 0, 0] } } };
  expect(play(writeFiles(looseFiles({ idle })), { clip: 'scenario/idle' }).x(0.5)).toBe(0.5);
});

test("GeckoLib's default names play in the scenarios, and limb_swing walks", () => {
  const animations = {
    'misc.idle': moving([1, 0, 0]),
    'move.walk': moving(['q.limb_swing * q.limb_swing_amount', 0, 0]),
  };
  const at = (clip) => play(writeFiles(looseFiles(animations)), { clip }).x(0.5);
  expectNear([at('scenario/idle'), at('scenario/walk')], [1, 1.6]);
});
