import { describe, expect, test } from 'vitest';
import { restingValue } from '../../src/game/resting.js';
import { sizeOf } from '../../src/game/sizes.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { expectNear, loadRig, play, turning } from '../bake/rig.js';
import { realPack, SHARED } from '../support/index.js';

const valueOf = (molang, set = {}, more = {}) =>
  play({ animations: { a: turning(molang) }, ...more }, { set }).at('head', 'rotation', 0.5)[0];
const named = (identifier) => ({ description: { identifier } });

describe('a query that follows from other inputs', () => {
  const far = (distance) => ({ 'q.distance_from_camera': `${distance}` });
  const bow = { "q.get_equipped_item_name('main_hand')": "'bow'" };
  const drawn = { 'q.main_hand_item_use_duration': '10', 'q.main_hand_item_max_duration': '40' };

  test.each([
    ['q.lod_index(10, 20, 30)', far(9), 0],
    ['q.lod_index(10, 20, 30)', far(31), 3],
    ['q.camera_distance_range_lerp(10, 20)', far(12), 0.2],
    ['q.camera_distance_range_lerp(20, 10)', far(25), 0],
    ['q.camera_distance_range_lerp(5, 5)', far(6), 1],
    ['q.last_frame_time + q.maximum_frame_time(3)', {}, 0.1],
    ['q.moon_brightness', {}, 1],
    ['q.moon_brightness', { 'q.moon_phase': '5' }, 0.25],
    ['q.modified_swing_duration', { 'q.base_swing_duration': '2' }, 2],
    ['q.is_in_contact_with_water', { 'q.is_in_water': '1' }, 1],
    ['q.is_in_contact_with_water', { 'q.is_in_water': '1', 'q.is_in_contact_with_water': '0' }, 0],
    ['q.movement_direction(1)', { 'q.vertical_speed': '-3', 'q.ground_speed': '4' }, -0.6],
    ['q.movement_direction(2)', {}, 0],
    ["q.is_name_any('Al', 'Toast')", { 'q.get_name': "'Toast'" }, 1],
    ["q.is_item_name_any('slot.weapon.mainhand', 0, 'minecraft:bow') + q.is_item_equipped", bow, 2],
    ["q.is_item_name_any('slot.weapon.offhand', 'minecraft:bow') + q.is_item_equipped(1)", bow, 0],
    ['q.item_in_use_duration', drawn, 1.5],
    ["q.item_remaining_use_duration('main_hand', 1)", drawn, 0.25],
  ])('%s under %j', (molang, set, value) => expectNear([valueOf(molang, set)], [value]));
});

describe('without a behaviour pack', () => {
  const sizeIn = (spec, isBaby) => play(spec, { set: { 'q.is_baby': isBaby } }).clip.scale[1];
  const warningsOf = (spec, set = {}) =>
    play(spec, { set }).diagnostics.flatMap(({ code, message }) =>
      code === 'missing-behavior' ? message : [],
    );
  const COAT = "q.property('test:coat')";

  test("the game's own mobs have their size", () => {
    expectNear(
      ['0', '1'].map((isBaby) => sizeIn(named('minecraft:rabbit'), isBaby)),
      [0.6, 0.4],
    );
    expect(sizeIn(named('test:rabbit'), '1')).toBe(1);
  });

  test.skipIf(!SHARED)("those sizes are the game's", () => {
    const sizes = (bases) => {
      const loader = new PackLoader(readPacks({ inputs: [realPack('vanilla')], bases }));
      return loader.catalog.entities.map(({ id }, index) => ({ id, ...sizeOf(loader.load(index)) }));
    };
    expect(sizes([])).toEqual(sizes([realPack('vanilla-behavior')]));
  });

  test.each([
    [`(${COAT} == 'red') + (${COAT} == 'blue') * 2`, 1],
    [`(${COAT} == 'red') + (${COAT} == 'default') * 2`, 2],
    [`${COAT} != 'none'`, 0],
    [`${COAT} == 'burnt'`, 0],
  ])('a string property rests at a likely value in %s', (molang, value) =>
    expect(valueOf(molang)).toBe(value),
  );

  test('a string property does not rest where it would leave the first state', () => {
    const states = {
      default: { transitions: [{ up: "v.coat == 'up'" }] },
      up: { transitions: [{ default: "v.coat == 'down'" }] },
    };
    const spec = { controllers: { main: { states } }, scripts: { pre_animation: [`v.coat = ${COAT};`] } };
    expect(warningsOf(spec)).toEqual([expect.stringContaining("test:coat rests at 'down'")]);
  });

  test('a warning says when it would matter', () => {
    const reading = { animations: { a: turning(COAT) } };
    const scaling = { scripts: { scale: 'q.is_baby ? 2 : 1' } };
    expect(warningsOf(scaling)).toEqual([expect.stringContaining('baby')]);
    expect(warningsOf({ scripts: { scale: 'q.is_baby ? 0.6 : 1' } }, { 'q.is_baby': '1' })).toEqual([]);
    expect(warningsOf({ animations: { a: turning('q.is_baby') } }, { 'q.is_baby': '1' })).toHaveLength(1);
    expect(warningsOf(reading)).toHaveLength(1);
    expect(warningsOf({ ...reading, ...named('minecraft:fox') })).toHaveLength(1);
    expect(warningsOf(reading, { [COAT]: '1' })).toEqual([]);
    expect(warningsOf({ animations: { a: turning('q.is_baby') } })).toEqual([]);
    expect(warningsOf({ ...scaling, ...named('minecraft:fox') })).toEqual([]);
  });
});

test.each([
  ['minecraft:elder_guardian', 'query.is_elder', '1'],
  ['minecraft:guardian', 'query.is_elder', undefined],
  ['minecraft:sulfur_cube', "query.property('minecraft:sulfur_cube_archetype')", "'none'"],
])('%s rests with %s at %s', (id, name, value) => {
  expect(restingValue(name, loadRig(named(id)), {})).toBe(value);
});

test.each([
  'q.body_x_rotation',
  'q.vertical_speed',
  'v.squid.swim_rotation',
  'q.position_delta(2) * q.walk_distance',
])('an animation that shows %s moves', (molang) => {
  const { at } = play({ animations: { a: turning(molang) } }, { clip: 'animation/a' });
  expect(at('head', 'rotation', 0.5)).not.toEqual(at('head', 'rotation', 0));
});
