import { describe, expect, it } from 'vitest';
import { checkMob, codesOf, descriptionOf, ENTITY, withStates } from './support.js';

const to = (...transitions) => ({ animations: ['nod'], transitions });
const checkStates = (states) => checkMob(withStates(states));
const unreachable = async (states) =>
  (await checkStates(states)).map(
    ({ code, pointsAt }) => code === 'unreachable-state' && pointsAt.split('"')[1],
  );

describe('a state is unreachable', () => {
  it('if only unreachable states lead to it', async () => {
    expect(
      await unreachable({ default: to({ a: 'q.is_baby' }), a: to(), b: to({ c: 'q.is_baby' }), c: to() }),
    ).toEqual(['b', 'c']);
  });

  it('behind a transition that never holds, always holds, or has the same condition', async () => {
    const exits = [
      { a: '0' },
      { b: 'q.is_baby' },
      { c: 'Query.is_baby ' },
      { d: 'true' },
      { e: 'q.is_angry' },
    ];
    expect(await unreachable({ default: to(...exits), a: to(), b: to(), c: to(), d: to(), e: to() })).toEqual(
      ['a', 'c', 'e'],
    );
  });

  it('but not behind another random draw, or a string in another case', async () => {
    const draw = 'math.random(0, 1) < 0.5';
    const exits = [{ a: draw }, { b: draw }, { c: "q.get_name == 'x'" }, { d: "q.get_name == 'X'" }];
    expect(await checkStates({ default: to(...exits), a: to(), b: to(), c: to(), d: to() })).toEqual([]);
  });
});

it('names the state that a transition may have meant', async () => {
  expect(await checkStates({ default: to({ siting: 'q.is_sitting' }), sitting: to() })).toMatchObject([
    { code: 'missing-state', message: expect.stringContaining('did you mean "sitting"?') },
    { code: 'unreachable-state' },
  ]);
});

describe('a ring of transitions', () => {
  it('is found where a way back lacks its "!"', async () => {
    expect(
      await checkStates({ default: to({ sit: 'q.is_sitting' }), sit: to({ default: 'query.is_sitting' }) }),
    ).toMatchObject([
      {
        code: 'transition-cycle',
        pointsAt: '"query.is_sitting"',
        message: expect.stringContaining('"default" to "sit" to "default"'),
      },
    ]);
  });

  it('is told once, and briefly, however long it is and however it is entered', async () => {
    const ring = Array.from({ length: 20 }, (_, index) => [
      `s${index}`,
      to({ [`s${(index + 1) % 20}`]: '1' }),
    ]);
    const found = await checkStates({
      default: to({ s0: 'q.is_baby' }, { s7: 'q.is_angry' }),
      ...Object.fromEntries(ring),
    });
    expect(codesOf(found)).toEqual(['transition-cycle']);
    expect(found[0].message).toMatch(/^the controller goes from "s0" to .* "s5" to \.\.\. to "s0" again/);
  });

  it.each([
    ['the conditions differ', { default: to({ a: 'q.is_baby' }), a: to({ default: '!q.is_baby' }) }],
    [
      'each state waits for its end',
      { default: to({ a: 'q.all_animations_finished' }), a: to({ default: 'q.all_animations_finished' }) },
    ],
    [
      'a script ends it',
      { default: to({ a: 'v.go ?? 1' }), a: { ...to({ default: 'v.go ?? 1' }), on_entry: ['v.go = 0;'] } },
    ],
    [
      'it passes a fallback',
      { default: to({ pick: 'q.is_baby' }), pick: to({ a: 'q.is_alive' }, { default: '1' }), a: to() },
    ],
  ])('is sound where %s', async (_, states) => {
    expect(await checkStates(states)).toEqual([]);
  });
});

it('finds controllers that play each other', async () => {
  const playing = (name) => ({ states: { default: { animations: [name] } } });
  const found = await checkMob({ controllers: { a: playing('b'), b: playing('a') } });
  expect(found).toMatchObject(Array(2).fill({ code: 'controller-cycle', entity: 'test:mob' }));
});

describe('a name that dangles', () => {
  it('gets a close match among the short names, and none from a mere sibling', async () => {
    const animations = { ground_idle: { loop: true } };
    const found = await checkMob({
      animations,
      ...withStates({ default: { animations: ['ground_idel', 'ground_walk'] } }),
    });
    expect(found.map(({ message }) => /did you mean "(.*)"/.exec(message)?.[1])).toEqual([
      'ground_idle',
      undefined,
    ]);
  });

  it('gets a match among the unused ids', async () => {
    const found = await checkMob({}, (files) => (descriptionOf(files).animations.nod = 'animation.mob.nodd'));
    expect(found[0]).toMatchObject({ code: 'missing-base' });
    expect(found[1].message).toContain('did you mean "animation.mob.nod"?');
  });

  it('is not judged in an entity that a newer definition replaces, though its keys are', async () => {
    const found = await checkMob({}, (files) => {
      const old = structuredClone(files[ENTITY]);
      Object.assign(old['minecraft:client_entity'].description, {
        animations: { nod: 'animation.gone' },
        zebra: 1,
      });
      files['entity/old.json'] = old;
      descriptionOf(files).min_engine_version = '1.10.0';
    });
    expect(found).toMatchObject([{ code: 'unknown-key', file: 'entity/old.json' }]);
  });
});
