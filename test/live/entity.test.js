import { describe, expect, test, vi } from 'vitest';
import { exportProgram } from '../../src/export/program/index.js';
import { openProgram } from '../../src/live/index.js';
import { BONES, expectNear, loadRig, ramp, turning } from '../bake/rig.js';
import { compile, matricesOf, open, turnOf } from './support.js';

/** One entity whose head turns by this Molang. */
async function turningBy(molang, spec, options) {
  const program = await open({ animations: { a: turning(molang) }, ...spec }, options);
  const mob = program.spawn();
  return { program, mob, turn: () => (program.step(0.1), turnOf(mob)) };
}

describe('inputs', () => {
  test('rest until they are set, and go back to rest', async () => {
    const { mob, turn } = await turningBy('q.health');
    const turnAfter = (value) => (mob.set('query.health', value), turn());
    expect([turn(), ...[5, true, undefined].map(turnAfter)]).toEqual([20, 5, 1, 20]);
  });

  test('that rest on other inputs follow those, until they are set themselves', async () => {
    const { mob, turn } = await turningBy('math.round(q.tail_angle * 100)');
    const turnAfter = ([name, value]) => (mob.set(name, value), turn());
    const changes = [
      ['q.is_sitting', true],
      ['q.tail_angle', 3],
      ['q.tail_angle', undefined],
    ];
    expect([turn(), ...changes.map(turnAfter)]).toEqual([63, 170, 300, 170]);
  });

  test('outrank initialize, whose value is what they rest at', async () => {
    const scripts = { initialize: ['v.size = 4;', 'v.twice = v.size * 2 + q.variant;'] };
    const { mob, turn } = await turningBy('v.size + v.twice', { scripts });
    mob.set('variable.size', 10);
    expect(turn()).toBe(30);
    mob.set('variable.size', undefined);
    expect(turn()).toBe(24);
  });

  test('rest at what --set gave them, even if scripts assign them', async () => {
    const scripts = { pre_animation: ['v.lean = 99;'] };
    const { mob, turn } = await turningBy(
      'v.lean',
      { scripts },
      { set: { 'v.lean': '7 + q.life_time * 10' } },
    );
    expect([turn(), turn(), mob.set('v.lean', 2), turn()]).toEqual([7, 8, true, 2]);
  });

  test('take strings, also those that the pack does not know', async () => {
    const { mob, turn } = await turningBy(
      "(q.property('a:B') == 'glad') + 2 * (q.property('a:B') == q.get_name)",
    );
    const turnAfter = ([mood, name]) => (
      mob.set("Q.Property( 'a:B' )", mood),
      mob.set('query.get_name', name),
      turn()
    );
    expect(
      [
        ['glad', 'Rex'],
        ['Rex', 'Rex'],
        ['Rex', 'Max'],
      ].map(turnAfter),
    ).toEqual([1, 2, 0]);
  });

  test('are all set by a bare query name', async () => {
    const { mob, turn } = await turningBy("q.property('a:b') + q.property('a:c')");
    mob.set('query.property', 3);
    expect(turn()).toBe(6);
  });

  test('that the entity lacks are passed over, but what cannot be one is refused', async () => {
    const { mob } = await turningBy('q.variant + v.own', { scripts: { pre_animation: ['v.own = 1;'] } });
    expect(['query.variant', 'query.is_sitting', 'variable.own'].map((name) => mob.set(name, 1))).toEqual([
      true,
      false,
      false,
    ]);
    expect(() => mob.set('is_sitting', 1)).toThrow('"is_sitting" is not an input\'s name');
    for (const value of [NaN, 1e39, null, {}])
      expect(() => mob.set('query.variant', value)).toThrow('takes a finite number');
  });
});

describe('steps', () => {
  test("may have any length, and an entity's first is its first frame", async () => {
    const program = await open({ animations: { a: ramp() } });
    const early = program.spawn();
    program.step(5);
    program.step(0.25);
    const late = program.spawn();
    for (const seconds of [1000.125, 0, 0.5]) program.step(seconds);
    expect([early, late].map((mob) => [mob.time, turnOf(mob)])).toEqual([
      [1000.875, 87.5],
      [0.5, 50],
    ]);
    for (const seconds of [-1, NaN, undefined]) expect(() => program.step(seconds)).toThrow(RangeError);
  });

  test('have not begun for a new entity, which is at rest and draws nothing', async () => {
    const { mob } = await turningBy(30);
    expect([turnOf(mob), [...mob.pose().modelScale], mob.draws(), mob.states(), mob.events()]).toEqual([
      0,
      [1, 1, 1],
      [],
      {},
      [],
    ]);
  });

  test('draw different random numbers for each entity, unless their seeds are equal', async () => {
    const { program } = await turningBy('math.random(0, 100)');
    program.spawn();
    program.spawn({ seed: 1 });
    program.step(0);
    const [first, second, twin] = program.entities.map((mob) => turnOf(mob));
    expect([first === second, second === twin]).toEqual([false, true]);
  });
});

describe('controllers', () => {
  const controllers = {
    outer: {
      states: {
        default: { transitions: [{ default: 0 }, { busy: 'q.is_angry' }], blend_transition: 1 },
        busy: {
          animations: ['inner'],
          transitions: [{ default: '!q.is_angry' }],
          on_entry: ["v.mood = 'cross';"],
        },
      },
    },
    inner: { states: { default: { particle_effects: [{ effect: 'steam', locator: 'ear' }] } } },
  };

  test('are described as graphs', async () => {
    const [outer, inner] = (await open({ controllers })).controllers;
    expect(outer.states).toEqual([
      {
        name: 'default',
        plays: [],
        transitions: [
          { target: 0, condition: '0' },
          { target: 1, condition: 'q.is_angry' },
        ],
      },
      { name: 'busy', plays: ['inner'], transitions: [{ target: 0, condition: '!q.is_angry' }] },
    ]);
    expect(inner).toMatchObject({ name: 'inner', initialState: 0, parent: { controller: 0, state: 1 } });
  });

  test('tell their state, how they came there, and the variables', async () => {
    const program = await open({ controllers });
    const mob = program.spawn();
    program.step(0);
    mob.set('query.is_angry', true);
    program.step(0.5);
    expect(mob.inspect()).toEqual({
      controllers: [
        { state: 1, time: 0, fading: 0, transition: { from: 0, index: 1, justFired: true } },
        { state: 0, time: 0 },
      ],
      variables: { 'query.is_angry': 1, 'variable.mood': 'cross' },
    });
    expect(mob.events().at(-1)).toEqual({ time: 0.5, type: 'particle', name: 'steam', locator: 'ear' });

    program.step(2);
    expect(mob.inspect().controllers[0]).toEqual({
      state: 1,
      time: 2,
      transition: { from: 0, index: 1, justFired: false },
    });
    expect([mob.states(), mob.events()]).toEqual([{ outer: 'busy', inner: 'default' }, []]);
    mob.set('query.is_angry', false);
    program.step(0.1);
    expect(mob.states()).toEqual({ outer: 'default' });
  });
});

describe('draws', () => {
  const description = { textures: { default: 'textures/plain' }, materials: { default: 'entity_alphatest' } };

  test('of one geometry share its matrices, and come and go with their conditions', async () => {
    const program = await open({
      geometries: { default: BONES, hat: [{ name: 'brim' }] },
      renders: { main: { part_visibility: [{ 'T*': false }] }, glow: {}, hat: { geometry: 'geometry.hat' } },
      description: {
        render_controllers: [
          'controller.render.main',
          { 'controller.render.hat': 'q.is_tamed' },
          'controller.render.glow',
        ],
      },
    });
    const [wild, tame] = [program.spawn(), program.spawn()];
    tame.set('query.is_tamed', true);
    program.step(0);
    const placesOf = (mob) => mob.draws().map(({ geometry, firstMatrix }) => `${geometry} ${firstMatrix}`);
    expect(placesOf(wild)).toEqual(['geometry.default 0', 'geometry.default 0']);
    expect(placesOf(tame)).toEqual(['geometry.default 3', 'geometry.hat 6', 'geometry.default 3']);
    expect(wild.draws().map(({ visible }) => [...visible])).toEqual([
      [1, 1, 0],
      [1, 1, 1],
    ]);
    expect([program.matrixCount, program.matrices.length]).toEqual([7, 256 * 16]);
    expect(() => wild.pose('geometry.cap')).toThrow('It has geometry.default, geometry.hat.');
  });

  test('fall back on the defaults where there is no render controller', async () => {
    const { mob, turn } = await turningBy(0, { renders: {}, description });
    turn();
    expect(mob.draws()).toMatchObject([
      {
        controller: '',
        geometry: 'geometry.default',
        textures: ['textures/plain'],
        materials: [{ bones: '*', material: 'entity_alphatest' }],
      },
    ]);
  });
});

test('the default geometry stands in for one that is missing, but not for a controller that is off', async () => {
  const drawnBy = async (spec) => {
    const program = await open(spec);
    const [adult, baby] = [program.spawn(), program.spawn()];
    baby.set('query.is_baby', true);
    program.step(0);
    return [adult, baby].map((mob) => mob.draws().map(({ controller }) => controller));
  };
  const main = 'controller.render.main';
  expect(await drawnBy({ render: { geometry: 'q.is_baby ? geometry.lost : geometry.default' } })).toEqual([
    [main],
    [''],
  ]);
  expect(await drawnBy({ description: { render_controllers: [{ [main]: '!q.is_baby' }] } })).toEqual([
    [main],
    [],
  ]);
});

test('a program that would play none of its animations is warned of', () => {
  const codesOf = (animate) =>
    exportProgram(
      { entity: loadRig({ animations: { a: ramp() }, scripts: { animate } }) },
      { stem: 'rig' },
    ).diagnostics.map(({ code }) => code);
  expect([codesOf([]), codesOf(['a'])]).toEqual([['nothing-played'], []]);
});

describe('a runaway script', () => {
  const RUNAWAY = 't.x = 0; loop(q.variant, { loop(1000, { t.x = t.x + 1; }); }); return q.life_time * 10;';

  test.each([
    [
      'pre_animation',
      { scripts: { pre_animation: [RUNAWAY] }, animations: { a: turning('q.life_time * 10') } },
    ],
    ['head.rotation', { animations: { a: turning(RUNAWAY) } }],
  ])('in %s stops its entity, once, and the others go on', async (place, spec) => {
    const onError = vi.fn();
    const program = await open(spec, { limits: { frameSteps: 20_000 }, onError });
    const crowd = Array.from({ length: 4 }, () => program.spawn());
    for (const seconds of [0, 1]) program.step(seconds);
    for (const index of [1, 2]) crowd[index].set('query.variant', 1000);
    for (const seconds of [1, 1]) program.step(seconds);

    expect(crowd.map((mob) => [turnOf(mob), mob.error?.code])).toEqual([
      [30, undefined],
      [10, 'runaway'],
      [10, 'runaway'],
      [30, undefined],
    ]);
    expect(onError.mock.calls).toEqual([1, 2].map((index) => [crowd[index].error, crowd[index]]));
    expect(crowd[1].error.message).toMatch(new RegExp(`test:rig has stopped.*${place}.* 20000 instructions`));
    expect(program.matrixCount).toBe(4 * BONES.length);
  });

  test('is printed if nothing listens', async () => {
    const print = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { mob, turn } = await turningBy(
      RUNAWAY,
      {},
      { limits: { frameSteps: 100 }, set: { 'q.variant': '9' } },
    );
    expect([turn(), mob.draws(), print.mock.calls]).toEqual([0, [], [[mob.error]]]);
    print.mockRestore();
  });
});

describe('disposing', () => {
  const spec = { animations: { a: turning('q.variant', { timeline: { 0: 'v.x = 1;' } }) } };

  test('of an entity leaves the others as they were', async () => {
    const program = await open(spec);
    const crowd = [10, 20, 30].map((variant) => {
      const mob = program.spawn();
      mob.set('query.variant', variant);
      return mob;
    });
    crowd[0].dispose();
    crowd[0].dispose();
    const fresh = program.spawn();
    program.step(0);
    expect(program.entities.map((mob) => [turnOf(mob), mob.events().length])).toEqual([
      [30, 1],
      [20, 1],
      [0, 1],
    ]);
    expectNear(matricesOf(fresh, fresh.draws()[0]), fresh.pose().computeMatrices());
    expect(crowd[0].draws()).toEqual([]);
    expect(() => crowd[0].set('query.variant', 1)).toThrow('has been disposed of');
  });

  test('of programs frees their memory, which hundreds of them share', async () => {
    const bytes = compile(loadRig(spec));
    const memoryOfRound = async () => {
      const programs = await Promise.all(Array.from({ length: 200 }, () => openProgram(bytes)));
      for (const program of programs) for (let count = 0; count < 20; count++) program.spawn();
      for (const program of programs) program.step(0);
      const memories = new Set(programs.map(({ matrices }) => matrices.buffer));
      for (const program of programs) program.dispose();
      expect(() => programs[0].step(0)).toThrow('has been disposed of');
      return [...memories].map(({ byteLength }) => byteLength);
    };
    const [size] = await memoryOfRound();
    for (let round = 0; round < 3; round++) expect(await memoryOfRound()).toEqual([size]);
  });
});
