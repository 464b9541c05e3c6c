import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bakeCli, mobFiles, realPack, scratch, SHARED, writeFiles, writePack } from '../support/index.js';
import { follow, looping, opsIn, packOf, profileOf, turning, withScripts } from './support.js';

const LIFE = 'math.sin(q.life_time * 90)';
const CLOCK = 'math.abs(math.cos(query.anim_time * 180) * 2 + 1)';
const spread = (term, more) =>
  looping(
    {
      body: { rotation: [`${term} * 2`, `5 - ${term}`, 0] },
      head: { position: [term, 0, `(${term.toUpperCase()}) / 3`] },
    },
    more,
  );
const sometimes = (mob) => ({
  ...mob,
  controllers: {
    pose: { states: { default: { transitions: [{ on: 'q.is_sitting' }] }, on: { animations: ['move'] } } },
  },
});
const line = { 0: [0, 0, 0], 0.5: [5, 1, 0], 1: [10, 2, 0], 1.5: [15, 3, 0], 2: [0, 0, 0] };
const smooth = (value) => ({ pre: value, post: value, lerp_mode: 'catmullrom' });

/** By name: the entity, the kind of its one piece of advice, and the saving, worked out by hand. */
const HELPED = {
  // Four uses fall from 3 to 1, and the script takes 4.
  term: [spread(LIFE), 'repeated-term', 4 * 2 - 4],
  term_in_one_state: [sometimes(spread(LIFE)), 'repeated-term', 4],
  term_of_a_variable: [
    withScripts({ pre_animation: ['v.term_1 = q.life_time * 9;'] }, spread('math.sin(v.term_1 * 10)')),
    'repeated-term',
    4,
  ],
  // The clock's script takes 6 more, and 9 where it has to wrap.
  clock: [spread(CLOCK), 'repeated-term', 4 * 5 - 7 - 6],
  clock_with_length: [spread(CLOCK, { animation_length: 2 }), 'repeated-term', 4 * 5 - 7 - 9],
  // A key that lies on a frame must be in use on the same frames, before and after.
  clock_and_keys: [
    looping({
      head: {
        position: [CLOCK, 0, 0],
        rotation: { 0: [0, 0, 0], 1: ['q.life_time * 9', 0, 0], 2: [5, 0, 0], 4: [0, 0, 0] },
      },
      body: { rotation: Array(3).fill(CLOCK) },
    }),
    'repeated-term',
    4 * 5 - 7 - 9,
  ],
  constant: [turning('math.cos(60) * 90 / 4'), 'constant-expression', 3],
  switched_off: [turning(`7 + ${LIFE} * 0`), 'constant-expression', 5],
  // The channel goes too, since the game drops a neutral one.
  constant_zero: [turning(`${LIFE} * 0`), 'constant-expression', 5],
  constant_scale: [withScripts({ scale: '1 / 2 + 1' }), 'constant-expression', 2],
  missing: [
    looping({
      head: { rotation: [LIFE, 0, 0] },
      tail: { rotation: [LIFE, '1 + 1', 0], position: { 0: [0, 0, 0], 1: [1, 0, 0] } },
    }),
    'missing-bone',
    4 + 1 + 3,
  ],
  keys_on_a_line: [looping({ head: { rotation: line } }), 'needless-keys', Math.log2(5) - Math.log2(3)],
  keys_alike: [
    looping({
      head: { rotation: { 0: [3, 0, 0], 2: smooth([3, 0, 0]) } },
      body: { position: { 0: [0, 0, 0], 1: [0, 4, 0] } },
    }),
    'needless-keys',
    2,
  ],
  keys_neutral: [looping({ head: { scale: { 0: 1, 1: 1 }, rotation: [LIFE, 0, 0] } }), 'needless-keys', 3],
};

/** Each is close to a case above, but the change would alter what plays, or save nothing. */
const LEFT_ALONE = {
  one_bone: looping({ head: { rotation: [LIFE, LIFE, LIFE], position: [LIFE, 0, 0] } }),
  random: spread('math.abs(math.random(0, 9) * q.life_time)'),
  reads_this: spread('math.sin(this * 2 + 1)'),
  changes_midway: withScripts(
    { initialize: ['v.n = 0;'], animate: [{ move: 'v.n = v.n + 1; return 1;' }] },
    spread('math.sin(v.n * 10)'),
  ),
  in_an_arm: spread(`(q.is_on_ground ? ${LIFE} : 0)`),
  own_clock: spread(CLOCK, { anim_time_update: 'q.life_time * 2' }),
  random_constant: turning('math.random(1, 2) * 3'),
  resets_bone: looping(
    { head: { rotation: ['1 - 1', 0, 0], position: { 0: [0, 0, 0] } } },
    { override_previous_animation: true },
  ),
  missing_but_assigns: looping({
    tail: { rotation: ['v.a = q.life_time; return 1;', 0, 0] },
    head: { rotation: ['v.a', 0, 0] },
  }),
  missing_geometry: {
    ...looping({ tail: { rotation: [1, 0, 0] } }),
    description: { geometry: { default: 'geometry.missing_geometry', other: 'geometry.lost' } },
  },
  keys_bend: looping({ head: { rotation: { 0: [0, 0, 0], 1: [5.01, 0, 0], 2: [10, 0, 0] } } }),
  keys_jump: looping({
    head: { rotation: { 0: [0, 0, 0], 1: { pre: [9, 0, 0], post: [5, 0, 0] }, 2: [10, 0, 0] } },
  }),
  keys_before_spline: looping({
    head: { rotation: { 0: [0, 0, 0], 1: [5, 0, 0], 2: smooth([10, 0, 0]), 3: smooth([0, 0, 0]) } },
  }),
};

describe('following the advice', () => {
  let before, after, tables;
  const run = () => {
    if (before) return;
    const pack = packOf(Object.fromEntries(Object.entries(HELPED).map(([name, [mob]]) => [name, mob])));
    const bake = () =>
      bakeCli([pack, '--format', 'json', '--duration', '2.9', '--warmup', '0', '--fps', '9']);
    before = profileOf(pack);
    tables = [bake()];
    follow(before.entities.flatMap(({ advice }) => advice));
    after = profileOf(pack);
    tables.push(bake());
  };

  test.each(Object.keys(HELPED))('%s saves what it promised, and plays the same', (name) => {
    run();
    const [, kind, saving] = HELPED[name];
    const [old, now] = [before.of(name), after.of(name)];
    expect(old.advice).toMatchObject([{ kind, saving: expect.closeTo(saving, 2) }]);
    const [advice] = old.advice;
    expect(opsIn(old, advice.clip) - opsIn(now, advice.clip)).toBeCloseTo(advice.saving, 2);
    expect(old.opsPerFrame - now.opsPerFrame).toBeCloseTo(advice.entitySaving, 2);
    expect(old.resting.opsPerFrame - now.resting.opsPerFrame).toBeCloseTo(advice.restingSaving, 2);
    expect(now.advice).toEqual([]);

    const [was, is] = tables.map((baked) =>
      baked.json(`test:${name}`).clips.map(({ poses, scale }) => ({ poses, scale })),
    );
    expect(is).toEqual(
      JSON.parse(JSON.stringify(was), (_, value) =>
        typeof value === 'number' ? expect.closeTo(value, 3) : value,
      ),
    );
  });

  test('a script that runs in every state is said to cost at rest', () => {
    run();
    expect(before.of('term_in_one_state').advice).toMatchObject([
      { clip: 'controller/pose/on', restingSaving: -4 },
    ]);
  });
});

describe('no advice', () => {
  let report;
  test.each(Object.keys(LEFT_ALONE))('%s', (name) => {
    report ??= profileOf(packOf(LEFT_ALONE));
    expect(report.of(name).opsPerFrame).toBeGreaterThan(0);
    expect(report.of(name).advice).toEqual([]);
  });
});

test('a model without an entity file has no pre_animation to be advised of', () => {
  const folder = writeFiles({ 'fox.animation.json': { animations: { idle: spread(LIFE).animations.move } } });
  expect(profileOf(folder).entities).toMatchObject([{ opsPerFrame: 17, advice: [] }]);
});

test('a definition that others use, or that a base holds, is to be copied', () => {
  const owner = looping({ tail: { rotation: [1, 0, 0] } });
  const borrower = {
    animations: {},
    description: { animations: { move: 'animation.owner.move' }, scripts: { animate: ['move'] } },
  };
  const messageFor = (...args) => profileOf(...args, '--entity', 'borrower').entities[0].advice[0].message;
  expect(messageFor(packOf({ owner, borrower }))).toMatch(/shared by 2 entities, so edit a copy/);
  expect(messageFor(writePack(mobFiles('borrower', borrower)), '--base', packOf({ owner }))).toMatch(
    /comes from a base pack/,
  );
});

test.skipIf(!SHARED)('all the advice for real entities adds up to what following it gives', () => {
  const pack = scratch();
  const names = ['0061_poliwhirl', '0160_feraligatr', '0626_bouffalant', '0823_corviknight'];
  const isNeeded = (source) =>
    !/\/\d{4}_/.test(source.replaceAll('\\', '/').slice(SHARED.length)) ||
    names.some((name) => source.includes(name));
  fs.cpSync(realPack('cobblemon'), pack, { recursive: true, filter: isNeeded });
  const args = [pack, '--duration', '2', '--warmup', '0.5', ...names.flatMap((name) => ['--entity', name])];

  const before = profileOf(...args);
  const advice = before.entities.flatMap((entity) => entity.advice);
  expect(new Set(advice.map(({ kind }) => kind)).size).toBe(4);
  follow(advice);
  const after = profileOf(...args);
  for (const name of names) {
    const { advice: own, worst } = before.of(name);
    const promised = own.reduce((sum, { clip, saving }) => sum + (clip === worst.clip ? saving : 0), 0);
    expect(worst.opsPerFrame - opsIn(after.of(name), worst.clip)).toBeCloseTo(promised, 1);
  }
});
