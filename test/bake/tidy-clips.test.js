import { describe, expect, test } from 'vitest';
import { planned, ramp, toggle, turning } from '../plan/support.js';

const namesOf = (spec, options, clips = '*') =>
  Object.fromEntries(planned(spec, clips, options).baked.clips.map(({ name, aliases }) => [name, aliases]));
const sitter = {
  animations: { sit: turning(40) },
  controllers: { pose_controller: toggle('q.is_sitting', { animations: ['sit'] }) },
};

describe('--distinct', () => {
  test('keeps a scenario before all else, and an animation before a state that plays just that', () => {
    expect(namesOf(sitter, { distinct: true })).toEqual({
      'scenario/idle': ['scenario/walk', 'controller/pose_controller/default'],
      'animation/sit': ['controller/pose_controller/two'],
    });
  });

  test('keeps a state before the animations that it plays together', () => {
    const animations = { arms: turning(40), legs: turning(9, {}, 'tail') };
    const controllers = { c: toggle('q.is_riding', { animations: ['arms', 'legs'] }) };
    expect(namesOf({ animations, controllers }, { distinct: true, inContext: true })).toEqual({
      'scenario/idle': ['scenario/walk', 'controller/c/default'],
      'controller/c/two': ['animation/arms', 'animation/legs'],
    });
  });

  const sounding = (time) => ramp({ sound_effects: { [time]: { effect: 'step' } } });
  test.each([
    ['one value', ramp(), ramp({}, 'tail')],
    ['loop mode', ramp({ loop: false }), ramp({ loop: 'hold_on_last_frame' })],
    ['effects', sounding(0.2), sounding(0.4)],
  ])('tells clips apart by %s', (_, a, b) => {
    const spec = { animations: { a, b, c: a }, description: { sound_effects: { step: 'a.b' } } };
    expect(namesOf(spec, { distinct: true }, 'animation/*')).toEqual({
      'animation/a': ['animation/c'],
      'animation/b': undefined,
    });
  });

  test('tells clips apart by what they draw', () => {
    const spec = { ...sitter, render: { part_visibility: [{ body: '!q.is_angry' }] } };
    const scenarios = [{ name: 'angry', inputs: { 'q.is_angry': '1' } }];
    expect(Object.keys(namesOf(spec, { distinct: true, scenarios }, 'scenario/*'))).toEqual([
      'scenario/idle',
      'scenario/angry',
    ]);
  });

  test('takes a pose for the same however long it is held', () => {
    const animations = { a: turning(5), b: turning(5, { animation_length: 2 }) };
    expect(namesOf({ animations }, { distinct: true }, 'animation/*')).toEqual({
      'animation/a': ['animation/b'],
    });
  });
});

describe('--short-names', () => {
  test('keeps the full name as the first alias', () => {
    expect(namesOf(sitter, { shortNames: true, distinct: true })).toEqual({
      idle: ['scenario/idle', 'scenario/walk', 'controller/pose_controller/default'],
      sit: ['animation/sit', 'controller/pose_controller/two'],
    });
  });

  test('gives every clip a name of its own that Blender leaves whole', () => {
    const long = 'über_'.repeat(20);
    const animations = { walk: turning(1), [`a_${long}x`]: turning(2), [`b_${long}x`]: turning(3) };
    const controllers = { a: toggle('q.is_angry'), b_controller: toggle('q.is_baby') };
    const names = Object.keys(namesOf({ animations, controllers }, { shortNames: true }));
    expect(names).toHaveLength(9);
    expect(names).toEqual(
      expect.arrayContaining(['idle', 'walk', 'walk_animation', 'a', 'two', 'b', 'b_two']),
    );
    expect(names.filter((name) => Buffer.byteLength(name) > 36)).toEqual([]);
  });
});

describe('--essential', () => {
  const essential = (spec, options) =>
    Object.keys(namesOf(spec, { essential: true, inContext: true, ...options }));
  const [arms, legs] = [turning(40, {}, 'body'), turning(9, {}, 'body')];

  test('keeps a state only if it is reached, and plays several animations', () => {
    const controllers = {
      a: toggle('q.is_riding', { animations: ['arms', 'legs'] }),
      b: toggle('q.is_angry', { animations: ['arms'] }),
      c: toggle('0', { animations: ['arms', 'legs'] }),
    };
    const spec = { animations: { arms, legs }, controllers, scripts: { animate: ['a', 'b', 'c'] } };
    expect(essential(spec)).toEqual([
      'scenario/idle',
      'animation/arms',
      'animation/legs',
      'controller/a/two',
    ]);
  });

  test('leaves out a first-person view, unless the user asks for that view', () => {
    const spec = {
      animations: { arms },
      scripts: { animate: [{ arms: 'v.is_first_person && q.is_angry' }] },
    };
    expect(essential(spec)).toEqual(['scenario/idle']);
    expect(essential(spec, { set: { 'v.is_first_person': '1' } })).toContain('animation/arms');
  });

  test('leaves out what is overridden, or moves only bones with nothing on them', () => {
    const animations = { arms, empty: turning(40, {}, 'tail'), reset: turning('-this', {}, 'body'), legs };
    const animate = [{ arms: 'q.is_angry' }, { empty: 'q.is_baby' }, 'reset', { legs: 'q.is_riding' }];
    expect(essential({ animations, scripts: { animate } })).toEqual(['scenario/idle', 'animation/legs']);
  });

  test("leaves out what the game's own mobs list but never do", () => {
    const animations = { sneak: arms, leftover: legs, emote: ramp({}, 'body') };
    const spec = { animations, scripts: { animate: [{ sneak: 'q.is_sneaking' }] } };
    expect(essential(spec)).toHaveLength(4);
    const description = { identifier: 'minecraft:zombie' };
    expect(essential({ ...spec, description })).toEqual(['scenario/idle', 'animation/emote']);
  });
});
