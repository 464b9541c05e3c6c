import { expect, test } from 'vitest';
import { openController, openMob, plain } from './helpers.js';

const state = (json) => plain(openController({ states: { default: json } }).controller.states[0]);

test('a state has all its parts read', () => {
  expect(
    state({
      animations: ['nod', { nod: 'q.a', Nod: 0.5 }],
      transitions: [{ Default: 'q.b' }],
      variables: { Speed: { input: 'q.c', remap_curve: { 1: 0.7, 0.5: 0.2 } } },
      on_entry: ['v.a = 1;', '/say hi'],
      on_exit: 'v.a = 0;',
      sound_effects: [{ effect: 'hum' }],
      blend_transition: 0.25,
      blend_via_shortest_path: true,
    }),
  ).toEqual({
    name: 'default',
    entries: [
      { name: 'nod', weight: 1 },
      { name: 'nod', weight: 'q.a' },
      { name: 'Nod', weight: 0.5 },
    ],
    transitions: [{ target: 0, condition: 'q.b' }],
    variables: [
      {
        name: 'speed',
        input: 'q.c',
        remap: [
          [0.5, 0.2],
          [1, 0.7],
        ],
      },
    ],
    onEntry: ['v.a = 1;'],
    onExit: ['v.a = 0;'],
    effects: [{ type: 'sound', name: 'hum' }],
    fade: [
      [0, 1],
      [0.25, 0],
    ],
    fadeByShortestPath: true,
  });
});

test('a fade curve starts from 1 unless it says otherwise, and one of no length is none', () => {
  expect(state({ blend_transition: { 0.5: 0 } }).fade).toEqual([
    [0, 1],
    [0.5, 0],
  ]);
  expect(state({ blend_transition: { 0: 0.8, 1: 0 } }).fade).toEqual([
    [0, 0.8],
    [1, 0],
  ]);
  expect(state({ blend_transition: 0 }).fade).toBeUndefined();
});

test('1.8 parameters become remapped variables whose product is the weight', () => {
  const { entries, variables } = state({
    parameters: ['q.speed', 'q.is_baby'],
    animations: [
      {
        nod: [
          { 0: 0, 1: 1 },
          { 0: 1, 1: 0 },
        ],
      },
      { nod: [{ 0: 0.5 }] },
    ],
  });
  expect(variables).toEqual([
    {
      name: 'parameter_curve_0',
      input: 'q.speed',
      remap: [
        [0, 0],
        [1, 1],
      ],
    },
    {
      name: 'parameter_curve_1',
      input: 'q.is_baby',
      remap: [
        [0, 1],
        [1, 0],
      ],
    },
  ]);
  expect(entries.map(({ weight }) => weight)).toEqual([
    'variable.parameter_curve_0 * variable.parameter_curve_1',
    0.5,
  ]);
});

test.each([
  [{ initial_state: 'b', states: { default: {}, b: {} } }, 1, []],
  [{ states: { a: {}, default: {} } }, 1, []],
  [{ states: { a: {}, b: {} } }, 0, ['missing-initial-state']],
  [{ initial_state: 'gone', states: { a: {}, default: {} } }, 1, ['missing-initial-state']],
])('%j starts in state %i', (json, initialState, codes) => {
  expect(openController(json)).toMatchObject({ controller: { initialState }, codes });
});

test('states and transitions named by numbers keep the order of the file', () => {
  const states = '{"2":{"transitions":[{"1":"q.a","0":"q.b"}]},"1":{},"0":{}}';
  const file = `{"animation_controllers":{"controller.animation.mob.c":{"states":${states}}}}`;
  const { entity } = openMob({ controllers: { c: {} } }, { 'animation_controllers/mob.json': file });
  const { definition } = entity.playables.get('c');
  expect(definition.states.map(({ name }) => name)).toEqual(['2', '1', '0']);
  expect(definition.states[0].transitions.map(({ target }) => target)).toEqual([1, 2]);
});

test('a transition to nowhere is dropped, and so is a controller without states', () => {
  const { controller, codes } = openController({ states: { default: { transitions: [{ toString: '1' }] } } });
  expect([controller.states[0].transitions, codes]).toEqual([[], ['missing-state']]);
  expect(openController({ states: {} })).toMatchObject({
    controller: undefined,
    codes: ['empty-controller'],
  });
});

test('an undeclared name warns once, and only if a transition leads to its state', () => {
  const { diagnostics } = openController({
    states: {
      default: { transitions: [{ near: 'q.a' }] },
      near: { animations: ['swim', 'swim', 'NOD'] },
      island: { animations: ['fly'] },
    },
  });
  const path = 'animation_controllers["controller.animation.mob.c"].states.near.animations[0]';
  expect(diagnostics).toMatchObject([{ code: 'undeclared-animation', entity: 'test:mob', path }]);
});
