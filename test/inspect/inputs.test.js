import { describe, expect, test } from 'vitest';
import { reportInputs } from '../../src/inspect/inputs.js';
import { mobFiles, runCli, writePack } from '../support/index.js';

const turn = (x) => ({ loop: true, bones: { head: { rotation: [x, 0, 0] } } });

function packOf({ render = {}, scripts, animations = { still: turn(1) }, controllers } = {}) {
  const animate = Object.keys(controllers ?? animations);
  const description = {
    textures: { a: 'a', b: 'b', c: 'c' },
    render_controllers: ['controller.render.mob'],
    scripts: { animate, ...scripts },
  };
  const arrays = { textures: { 'array.skins': ['texture.a', 'texture.b', 'texture.c'] } };
  return writePack({
    ...mobFiles('mob', { animations, controllers, description }),
    'render_controllers/mob.json': {
      format_version: '1.8.0',
      render_controllers: { 'controller.render.mob': { geometry: 'geometry.default', arrays, ...render } },
    },
  });
}

async function inputsOf(pack, options) {
  const { entities } = await reportInputs({ inputs: [packOf(pack)], config: false, ...options });
  return Object.fromEntries(entities[0].inputs.map(({ name, ...input }) => [name, input]));
}

const valuesIn = async (molang) =>
  (await inputsOf({ animations: { a: turn(molang) } }))['query.skin_id'].values;

describe('what an input changes', () => {
  test('follows it through variables', async () => {
    const inputs = await inputsOf({
      scripts: {
        pre_animation: ['v.coat = q.variant;', 'v.unused = q.health;'],
        scale: 'q.is_baby ? 0.5 : 1',
      },
      animations: { look: turn('q.target_x_rotation * q.life_time') },
      render: { textures: ['array.skins[v.coat]'], part_visibility: [{ head: '!q.is_baby' }] },
    });
    expect(inputs).toEqual({
      'query.health': { resting: '20', values: [], isAmount: true, changes: [] },
      'query.is_baby': { resting: '0', values: ['0', '1'], isAmount: false, changes: ['parts', 'size'] },
      'query.target_x_rotation': { resting: '0', values: [], isAmount: true, changes: ['motion'] },
      'query.variant': { resting: '0', values: ['0', '1', '2'], isAmount: false, changes: ['coat'] },
    });
  });

  test("follows it through a state's script", async () => {
    const states = { default: { transitions: [{ on: 'q.is_angry' }] }, on: { on_entry: ['v.coat = 1;'] } };
    const inputs = await inputsOf({
      controllers: { mood: { states } },
      render: { textures: ['array.skins[v.coat]'] },
    });
    expect(inputs['query.is_angry'].changes).toEqual(['coat', 'motion']);
  });

  test('follows it through a resting value', async () => {
    const inputs = await inputsOf({ animations: { a: turn('q.tail_angle') } });
    expect(inputs['query.is_tamed'].changes).toEqual(['motion']);
  });
});

describe('the values that matter', () => {
  test.each([
    ['q.skin_id == 7', ['0', '7']],
    ['(q.skin_id > 2) + (q.skin_id > 5)', ['0', '3', '6']],
    ['(q.skin_id > 0.2) + (q.skin_id > 0.4)', ['0', '0.3', '1']],
    ['q.skin_id * 2 - 1 == 39', ['0', '20']],
    ['(q.is_baby ? q.skin_id : 0) == 4', ['0', '4']],
    ["q.skin_id == 'red' || q.skin_id == 'blue'", ["''", "'red'", "'blue'"]],
    ['q.skin_id * 3', []],
  ])('in %s', async (molang, values) => expect(await valuesIn(molang)).toEqual(values));

  test('are all found among thousands of cases', async () => {
    const pre_animation = Array.from({ length: 3000 }, (_, at) => `v.sum = v.sum + (q.skin_id == ${at});`);
    const inputs = await inputsOf({ scripts: { pre_animation }, animations: { a: turn('v.sum') } });
    expect(inputs['query.skin_id'].values.length).toBeGreaterThanOrEqual(3000);
  });
});

test('a variable is an input unless the pack computes it', async () => {
  const pack = {
    scripts: {
      initialize: ['v.fixed = 2;', 'v.drawn = math.random(0, 3);', 'v.derived = q.variant;'],
      pre_animation: ['v.live = 1;'],
    },
    animations: { a: turn('v.fixed + v.drawn + v.derived + v.live') },
  };
  const restingValues = async (options) =>
    Object.entries(await inputsOf(pack, options)).map(([name, { resting }]) => `${name}=${resting}`);
  expect(await restingValues()).toEqual([
    'query.variant=0',
    'variable.drawn=math.random(0, 3)',
    'variable.fixed=2',
  ]);
  expect(await restingValues({ set: { 'v.live': 5 } })).toContain('variable.live=5');
});

test('the command fits 80 columns, and prints JSON', () => {
  const names = Array.from(
    { length: 12 },
    (_, at) => `q.property('test:a_rather_long_name') == 'choice_${at}'`,
  );
  const pack = packOf({
    animations: { a: turn(names.join(' || ')) },
    render: { textures: ['array.skins[q.variant]'] },
  });
  const { stdout, status } = runCli(['inputs', pack], { env: { ...process.env, NO_COLOR: '1' } });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^ {2}query\.variant +coat +\*0, 1, 2$/m);
  expect(stdout).toContain("'choice_11'");
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  expect(JSON.parse(runCli(['inputs', pack, '--json']).stdout).entities[0].inputs).toHaveLength(2);
});
