import { describe, expect, test } from 'vitest';
import { EVERY_FORM } from '../pack/every-form.js';
import { EXAMPLE, runCli, writeFiles } from '../support/index.js';
import { lineOf, looping, opsIn, packOf, profileOf, turning, withScripts } from './support.js';

const WAVE = 'math.sin(q.anim_time * 360)';

describe('one expression', () => {
  // Worked out by hand: each operator, call, read and assignment that runs is one operation.
  const CASES = [
    ['numbers are free', '2 * 3 + 4', 2],
    ['a repeated term counts each time', `${WAVE} + ${WAVE}`, 7, { costly: 2 }],
    ['a product with 0 still runs', `${WAVE} * 0`, 4, { costly: 1 }],
    ['cheap calls', 'math.abs(math.clamp(q.life_time, 0, 1))', 3],
    ['&& stops at false', `q.is_baby && ${WAVE}`, 2],
    ['&& goes on at true', `!q.is_baby && ${WAVE}`, 6, { costly: 1 }],
    ['|| stops at true', `(q.life_time + 5) || ${WAVE}`, 3],
    ['|| goes on at false', `q.is_baby || ${WAVE}`, 5, { costly: 1 }],
    ['only the arm taken', `q.is_baby ? ${WAVE} : -q.life_time`, 4],
    ['an arm inside one not taken', `q.is_baby ? (1 ? ${WAVE} : 2) : 3`, 2],
    ['a test that is neither 0 nor 1', `q.life_time + 7 ? ${WAVE} : 0`, 6, { costly: 1 }],
    ['?? falls back', `v.unset ?? ${WAVE}`, 5, { costly: 1 }],
    ['?? does not', `v.a = 1; return v.a ?? ${WAVE};`, 4],
    ['an assigned conditional', 'v.a = q.is_baby ? 1 : 2; return 1;', 4],
    ['nothing after a return', `!q.is_baby ? { return 1; }; return ${WAVE};`, 4],
    ['a loop', 'loop(5, { t.a = math.sqrt(q.life_time); });', 1 + 5 * 3, { costly: 5, passes: 5 }],
    ['a loop of no pass', 'loop(0, { t.a = 1; });', 1],
    ['a loop not reached', 'q.is_baby ? { loop(9, { t.a = 1; }); };', 2],
    ['nested loops', 'loop(3, { loop(4, { t.a = 1; }); });', 1 + 3 * (1 + 4), { passes: 15 }],
    ['break', 't.n = 0; loop(9, { t.n = t.n + 1; t.n > 2 ? break; });', 2 + 3 * 6 + 1, { passes: 3 }],
    ['continue', 'loop(4, { !q.is_baby ? continue; t.a = 1; });', 1 + 4 * 4, { passes: 4 }],
    ['return from a loop', 'loop(9, { !q.is_baby ? { return 1; }; }); t.a = 1;', 5, { passes: 1 }],
  ];
  let report;
  const entityFor = (index) => {
    report ??= profileOf(
      packOf(Object.fromEntries(CASES.map(([, molang], at) => [`m${at}`, turning(molang)]))),
      '--clip',
      'scenario/idle',
    );
    return report.of(`m${index}`);
  };

  test.each(CASES.map((each, index) => [each[0], index]))('%s', (_, index) => {
    const [, source, ops, { costly = 0, passes = 0 } = {}] = CASES[index];
    expect(entityFor(index).expressions).toMatchObject([
      {
        source,
        opsPerFrame: ops,
        evaluationsPerFrame: 1,
        costlyCallsPerFrame: costly,
        loopPassesPerFrame: passes,
      },
    ]);
    expect(entityFor(index).worst).toMatchObject({ molangOpsPerFrame: ops, keyframeOpsPerFrame: 1 });
  });
});

test('an expression planted in a quiet pack comes first, with its line', () => {
  const planted = Array.from({ length: 12 }, (_, at) => `math.cos(q.life_time * ${at + 1})`).join(' + ');
  const pack = packOf({
    ant: {},
    moth: looping({ body: { position: [0, WAVE, 0] }, head: { rotation: [WAVE, 0, planted] } }),
    wasp: {},
  });
  const [first, ...others] = profileOf(pack).entities;
  expect([first.id, others.length]).toEqual(['test:moth', 2]);
  expect(first.expressions[0]).toMatchObject({
    source: planted,
    opsPerFrame: 47,
    where: 'move > head > rotation.z',
  });
  expect(first.expressions[0].file).toMatch(/moth\.animation\.json$/);
  expect(lineOf(first.expressions[0]).trim()).toBe(`"${planted}"`);
});

test('a loop of 100 passes counts about 100 times one pass', () => {
  const body = `{ v.sum = ${Array(10).fill('math.sin(q.life_time * 3)').join(' + ')}; }`;
  const passes = (count) => withScripts({ pre_animation: [`loop(${count}, ${body});`] });
  const report = profileOf(packOf({ one: passes(1), hundred: passes(100) }));
  const [one, hundred] = ['one', 'hundred'].map((id) => report.of(id).expressions[0]);
  // The loop itself is one operation.
  expect([one.opsPerFrame, hundred.opsPerFrame]).toEqual([41, 4001]);
  expect([one.loopPassesPerFrame, hundred.loopPassesPerFrame]).toEqual([1, 100]);
});

test('what runs on some frames counts by their share', () => {
  const bones = { head: { rotation: [`q.anim_time < 0.24 ? ${WAVE} + 1 : 0`, 0, 0] } };
  const { worst, expressions } = profileOf(
    packOf({ m: looping(bones, { animation_length: 1 }) }),
    '--fps',
    '20',
    '--duration',
    '1',
  ).of('m');
  expect(worst.frames).toBe(20);
  expect(expressions[0].opsPerFrame).toBe(3 + 4 * 0.25);
});

test('keyframes stand apart from Molang, and a key is evaluated only while it is in use', () => {
  const rotation = { 0: [0, 0, 0], 1: [`${WAVE} + 1`, 0, 0], 2: [5, 0, 0], 4: [0, 0, 0] };
  const mob = looping({ head: { rotation, position: [0, 0, 0] }, body: { scale: `2 + ${WAVE}` } });
  const { worst, expressions } = profileOf(packOf({ m: mob }), '--duration', '4', '--fps', '32').of('m');
  expect(expressions).toMatchObject([
    { where: 'move > body > scale', evaluationsPerFrame: 1 },
    { where: 'move > head > rotation.x at 1', evaluationsPerFrame: 0.5, opsPerFrame: 2 },
  ]);
  // Four keys take two halvings, an interpolation and a sum; the scale a sum; the neutral position nothing.
  expect(worst).toMatchObject({
    molangOpsPerFrame: 6,
    keyframeOpsPerFrame: 5,
    opsPerFrame: 11,
    bones: 2,
    cubes: 2,
  });
});

test("the entity's first frame is no part of a script's steady work", () => {
  const mob = withScripts({ pre_animation: ['v.ready ?? { loop(99, { v.ready = 1; }); };'] });
  expect(profileOf(packOf({ mob }), '--warmup', '0').of('mob').expressions[0].opsPerFrame).toBe(2);
});

test('a timeline script counts once for each lap', () => {
  const mob = looping(
    { head: { rotation: { 0: [0, 0, 0], 2: [9, 0, 0] } } },
    { timeline: { 0: 'loop(59, { v.a = 1; });' } },
  );
  expect(profileOf(packOf({ mob })).of('mob').expressions[0].opsPerFrame).toBe(60 / (2 * 30));
});

test("a missing bone's channels count as written", () => {
  const report = profileOf(packOf({ m: looping({ ghost: { rotation: [WAVE, 0, 0] } }) }));
  expect(report.of('m').opsPerFrame).toBe(4);
});

describe('states', () => {
  const heavy = `${WAVE} + ${WAVE} + ${WAVE}`;
  const sitter = withScripts(
    { initialize: ['loop(50, { v.a = 1; });'], pre_animation: ['v.b = q.life_time;'] },
    {
      animations: {
        rest: turning(WAVE).animations.move,
        sit: turning(heavy).animations.move,
        spare: turning(`${heavy} + ${heavy}`).animations.move,
      },
      controllers: {
        pose: {
          states: {
            default: { animations: ['rest'], transitions: [{ sitting: 'q.is_sitting' }] },
            sitting: { animations: ['sit'], on_entry: ['loop(20, { v.a = 2; });'] },
          },
        },
      },
    },
  );

  test('the worst is the whole entity in its heaviest state, and one-off work stands apart', () => {
    const entity = profileOf(packOf({ sitter })).of('sitter');
    expect(entity.resting).toMatchObject({ clip: 'scenario/idle', opsPerFrame: 2 + 1 + 3 + 1 });
    expect(entity.worst).toMatchObject({
      clip: 'controller/pose/sitting',
      reached: true,
      inputs: { 'query.is_sitting': '1' },
      opsPerFrame: 2 + 11 + 1,
    });
    expect(opsIn(entity, 'animation/spare')).toBe(2 + 23 + 1);
    expect(entity.oneOff).toMatchObject([
      { where: 'initialize[0]', opsPerRun: 51 },
      { where: 'pose > sitting > on_entry[0]', opsPerRun: 21 },
    ]);
  });

  test('the breakdown leads from the controller to the bone, each with its line', () => {
    const [controller, script] = profileOf(packOf({ sitter })).of('sitter').worst.breakdown;
    const path = [controller];
    while (path.at(-1).parts.length > 0) path.push(path.at(-1).parts[0]);
    expect(path.map((part) => [part.kind, part.name, part.opsPerFrame, lineOf(part).trim()])).toEqual([
      ['controller', 'pose', 12, '"controller.animation.sitter.pose": {'],
      ['state', 'sitting', 12, '"sitting": {'],
      ['animation', 'sit', 12, '"animation.sitter.sit": {'],
      ['bone', 'head', 12, '"head": {'],
    ]);
    expect([script.kind, script.opsPerFrame, lineOf(script).trim()]).toEqual([
      'script',
      2,
      '"pre_animation": [',
    ]);
  });

  test('neither the warm-up nor the length changes a steady count', () => {
    const pack = packOf({ sitter });
    for (const args of [
      ['--warmup', '0'],
      ['--warmup', '7', '--duration', '0.1', '--fps', '60'],
    ])
      expect(profileOf(pack, ...args).of('sitter').opsPerFrame).toBe(14);
  });

  test('--set and --clip choose what is counted', () => {
    const entity = profileOf(packOf({ sitter }), '--set', 'q.is_sitting=1', '--clip', 'animation/rest').of(
      'sitter',
    );
    expect([entity.resting.opsPerFrame, entity.worst.clip, entity.opsPerFrame]).toEqual([
      14,
      'animation/rest',
      6,
    ]);
  });

  test('a controller that never settles pays for on_entry on every frame', () => {
    const state = (next) => ({ transitions: [{ [next]: '1' }], on_entry: ['v.a = q.life_time + 1;'] });
    const mob = { controllers: { flip: { states: { default: state('b'), b: state('default') } } } };
    const { resting } = profileOf(packOf({ mob }), '--duration', '10').of('mob');
    expect(resting.opsPerFrame).toBe(3);
    expect(resting.breakdown[0].parts.map(({ name }) => name).sort()).toEqual(['b', 'default']);
  });

  test('an animation that plays twice counts twice, once under each reference', () => {
    const controllers = { pose: { states: { default: { animations: ['move'] } } } };
    const mob = withScripts({ animate: ['move', 'pose'] }, { ...turning(WAVE), controllers });
    const { resting } = profileOf(packOf({ mob })).of('mob');
    expect(resting.breakdown.map(({ name, opsPerFrame }) => [name, opsPerFrame])).toEqual([
      ['move', 4],
      ['pose', 4],
    ]);
  });
});

test("a scenario of the config file counts, and overrules the entity's script", () => {
  const mob = withScripts({ pre_animation: ['v.angry = 0;'] }, turning(`v.angry ? ${WAVE} : 0`));
  const folder = writeFiles({ 'c.json': { scenarios: { rage: { set: { 'v.angry': 1 } } } } });
  const { stdout } = runCli(['profile', packOf({ mob }), '--config', `${folder}/c.json`, '--json']);
  expect(JSON.parse(stdout).entities[0].worst).toMatchObject({ clip: 'scenario/rage', opsPerFrame: 7 });
});

test('a model without an entity file is ranked by its heaviest animation', () => {
  const [idle, walk, leap] = [WAVE, WAVE, `${WAVE} * 2`].map((molang) => turning(molang).animations.move);
  const folder = writeFiles({ 'fox.animation.json': { animations: { idle, walk, leap } } });
  expect(profileOf(folder).entities).toMatchObject([
    { worst: { clip: 'animation/leap', opsPerFrame: 5 }, resting: { opsPerFrame: 4 } },
  ]);
});

test('every form of definition is counted, and found in its file', () => {
  const { entities } = profileOf(writeFiles(EVERY_FORM));
  const expressions = entities.flatMap((entity) => [...entity.expressions, ...entity.oneOff]);
  expect(expressions.length).toBeGreaterThan(5);
  for (const each of expressions) expect(lineOf(each)).toContain(each.source.slice(0, 8));
});

test('the example gives the same counts on every run, and its parts add up', () => {
  const args = [EXAMPLE, '--attach', 'menagerie:lantern=menagerie:capling'];
  const [first, second] = [0, 1].map(() =>
    profileOf(...args).entities.map((entity) => ({ ...entity, bakeMs: 0 })),
  );
  expect(second).toEqual(first);
  const total = (list) => list.reduce((sum, { opsPerFrame }) => sum + opsPerFrame, 0);
  for (const { worst, resting, expressions } of first) {
    expect(total(expressions)).toBeCloseTo(worst.molangOpsPerFrame, 1);
    for (const clip of [worst, resting]) expect(total(clip.breakdown)).toBeCloseTo(clip.opsPerFrame, 1);
  }
  expect(first.map(({ opsPerFrame }) => opsPerFrame)).toEqual(
    first.map(({ opsPerFrame }) => opsPerFrame).sort((a, b) => b - a),
  );
});

test('a branch on the pose is counted as the pose decides it', () => {
  const opsAfter = (degrees) => {
    const animations = {
      turn: { loop: true, bones: { head: { rotation: [degrees, 0, 0] } } },
      react: { loop: true, bones: { head: { rotation: ['this > 5 ? math.sin(q.life_time) : 0', 0, 0] } } },
    };
    return profileOf(packOf({ a: withScripts({}, { animations }) })).of('a').resting.molangOpsPerFrame;
  };
  expect(opsAfter(10) - opsAfter(1)).toBe(2);
});
