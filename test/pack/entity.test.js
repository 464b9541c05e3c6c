import { describe, expect, test } from 'vitest';
import { missingBaseHint } from '../../src/pack/index.js';
import { mobFiles, writePack } from '../support/index.js';
import { animationFile, entityFile, manifest, open, openMob, plain } from './helpers.js';

test('scripts and tables are read, under lower-case names', () => {
  const { entity, codes } = openMob({
    description: {
      textures: { Default: 'textures/Mob' },
      materials: { Default: 'entity' },
      scripts: {
        initialize: ['v.a = 1;'],
        pre_animation: ['q.a ? {', '', '};'],
        parent_setup: 'v.b = 1;',
        scale: '1.2',
        scalex: 'v.x',
        scaleZ: 2,
        animate: [{ Nod: 'q.w' }],
      },
    },
  });
  expect(codes).toEqual([]);
  expect(plain(entity)).toMatchObject({
    textures: [['default', 'textures/Mob']],
    materials: [['default', 'entity']],
    initialize: ['v.a = 1;'],
    preAnimation: ['q.a ? {', '};'],
    parentSetup: ['v.b = 1;'],
    scale: 1.2,
    axisScale: ['v.x', 1, 2],
    animate: [{ name: 'Nod', weight: 'q.w' }],
  });
});

test('the old controller list is a namespace of its own, and yields to animate', () => {
  const legacy = (scripts) =>
    openMob({
      controllers: { c: { states: { default: {} } } },
      description: { scripts, animation_controllers: [{ nod: 'controller.animation.mob.c' }] },
    }).entity;
  expect(legacy({}).legacyControllers).toMatchObject([{ name: 'nod', definition: { kind: 'controller' } }]);
  expect(legacy({}).playables.get('nod').definition.kind).toBe('animation');
  expect(legacy({ animate: ['c'] }).legacyControllers).toEqual([]);
});

test('a render controller is read with its condition', () => {
  const controller = {
    arrays: { textures: { 'Array.Skins': ['Texture.a', 'Array.more'] } },
    geometry: 'Geometry.default',
    textures: 'Array.skins[q.variant]',
    materials: [{ '*': 'Material.default' }],
    part_visibility: [{ '*': false, head: 'q.a' }],
    is_hurt_color: { r: 1, a: 'q.b' },
    uv_anim: { offset: [0, 'q.c'] },
  };
  const { entity } = openMob(
    { description: { render_controllers: [{ 'controller.render.Mob': 'q.on' }] } },
    { 'render_controllers/mob.json': { render_controllers: { 'controller.render.mob': controller } } },
  );
  expect(plain(entity.renderControllers)).toEqual([
    {
      condition: 'q.on',
      definition: {
        id: 'controller.render.mob',
        arrays: [['array.skins', ['Texture.a', 'Array.more']]],
        geometry: 'Geometry.default',
        textures: ['Array.skins[q.variant]'],
        materials: [{ pattern: '*', value: 'Material.default' }],
        partVisibility: [
          { pattern: '*', value: 0 },
          { pattern: 'head', value: 'q.a' },
        ],
        colors: { hurtColor: [1, null, null, 'q.b'] },
        uvOffset: [0, 'q.c'],
      },
    },
  ]);
});

describe('dangling references', () => {
  const description = {
    geometry: { a: 'geometry.gone' },
    animations: { nod: 'animation.gone' },
    render_controllers: ['controller.render.gone'],
  };
  const pack = (files) => writePack({ ...mobFiles('mob', { description }), ...files });
  const hint = ({ catalog, diagnostics }) => missingBaseHint(catalog, diagnostics);

  test('are warnings with a place, and are left out', () => {
    const { entity, diagnostics } = open(pack());
    expect([entity.geometries.size, entity.playables.size, entity.renderControllers.length]).toEqual([
      0, 0, 0,
    ]);
    expect(diagnostics).toMatchObject([
      { severity: 'warning', code: 'missing-geometry', line: 7 },
      {
        severity: 'warning',
        code: 'missing-animation',
        path: '["minecraft:client_entity"].description.animations.nod',
      },
      { severity: 'warning', code: 'missing-render-controller' },
    ]);
  });

  test('leave a stand-in for a first render controller, beneath the layers that were found', () => {
    const { entity, codes } = openMob(
      { description: { textures: { default: 'a' }, render_controllers: ['gone', 'layer', 'lost'] } },
      { 'render_controllers/a.json': { render_controllers: { layer: {} } } },
    );
    expect(plain(entity.renderControllers)).toMatchObject([
      {
        definition: {
          id: 'gone',
          geometry: 'Geometry.default',
          textures: ['Texture.default'],
          materials: [],
        },
      },
      { definition: { id: 'layer' } },
    ]);
    expect(codes).toEqual(['missing-render-controller', 'missing-render-controller']);
  });

  test('point at a model whose id was never set', () => {
    const { diagnostics } = open(pack({ 'models/gone.geo.json': { 'geometry.unknown': {} } }));
    expect(diagnostics[0].message).toContain('gone.geo.json calls its model geometry.unknown');
  });

  test('bring advice on the base only where one could help', () => {
    expect(hint(open(pack())).message).toContain('Mojang/bedrock-samples');
    expect(hint(openMob())).toBeUndefined();
    expect(hint(open(pack(), { bases: [writePack(mobFiles('other'))] }))).toBeUndefined();
    expect(
      hint(open(pack({ 'manifest.json': manifest({ name: 'Vanilla Resource Pack' }) }))),
    ).toBeUndefined();
  });
});

describe('of several definitions of one entity', () => {
  function choose(engine, versions) {
    const files = versions.map((version, scale) => [
      `entity/${scale}.json`,
      entityFile('test:mob', { min_engine_version: version, scripts: { scale } }),
    ]);
    const { entities, codes } = open(
      writePack({ 'manifest.json': manifest({ min_engine_version: engine }), ...Object.fromEntries(files) }),
    );
    return [...entities.map(({ scale }) => scale), ...codes];
  }

  test('the newest that the manifest allows wins, compared by number', () => {
    expect(choose([1, 21, 0], ['1.17.10', '1.2.6', undefined])).toEqual([0]);
    expect(choose('1.16', ['1.17.10', '1.2.6', undefined])).toEqual([1]);
    expect(choose([1, 2, 0], ['1.17.10', '1.2.6', undefined])).toEqual([2]);
  });
  test('the last wins a tie', () =>
    expect(choose([1, 21, 0], ['1.8.0', '1.8'])).toEqual([1, 'duplicate-definition']));
  test('the oldest stands in if all are too new', () =>
    expect(choose([1, 2, 0], ['1.9', '1.8'])).toEqual([1, 'entity-too-new']));
});

test('Molang follows the greater of the manifest version and the format version', () => {
  const { entity } = openMob(
    {},
    {
      'manifest.json': manifest({ min_engine_version: [1, 16, 0] }),
      'animations/mob.animation.json': {
        format_version: '1.20.5',
        ...animationFile({ 'animation.mob.nod': 1 }),
      },
    },
  );
  expect(entity.place.file.molangVersion).toBe(1_016_000);
  expect(entity.playables.get('nod').definition.place.file.molangVersion).toBe(1_020_005);
});

describe('a behaviour pack', () => {
  const behavior = {
    'entities/mob.json': {
      'minecraft:entity': {
        description: {
          identifier: 'test:mob',
          properties: {
            'a:enum': { type: 'enum', values: ['x', 'y'], default: 'y' },
            'a:bool': { type: 'bool', default: true },
            'a:int': { type: 'int', range: [3, 9] },
            'a:molang': { type: 'float', default: 'math.random(0, 1)' },
          },
        },
        components: { 'minecraft:scale': { value: 1.5 } },
        component_groups: {
          big: { 'minecraft:scale': { value: 9 } },
          young: { 'minecraft:is_baby': {}, 'minecraft:scale': { value: 0.5 } },
        },
      },
    },
    'animations/server.json': animationFile({ 'animation.mob.nod': 99 }),
  };

  test.each([
    ['with a manifest', manifest({}, { modules: [{ type: 'data' }] })],
    ['without one', undefined],
  ])('%s gives property defaults and scales, and nothing else', (_, json) => {
    const { entities, catalog } = open([
      writePack(mobFiles('mob')),
      writePack({ ...behavior, 'manifest.json': json }),
    ]);
    expect(entities).toHaveLength(1);
    expect(Object.fromEntries(entities[0].properties)).toEqual({
      'a:enum': { initial: "'y'", values: ['x', 'y'] },
      'a:bool': { initial: '1' },
      'a:int': { initial: '3' },
      'a:molang': { initial: 'math.random(0, 1)' },
    });
    expect(entities[0].behaviorScale).toEqual({ adult: 1.5, baby: 0.5 });
    expect(entities[0].playables.get('nod').definition.length).toBe(0);
    expect(catalog.lacksBase).toBe(true);
  });
});

test('odd names just work', () => {
  const named = (value) => ({ ['__proto__']: value, constructor: value });
  const { entities, codes } = open(
    writePack({
      'entity/a b (1).json': entityFile('__proto__', {
        animations: named('__proto__'),
        geometry: named('geometry.a (1)'),
      }),
      'entity/upper.json': entityFile('test:Mob'),
      'entity/lower.json': entityFile('test:mob'),
      'animations/a.json': `// lenient\n${JSON.stringify({ animations: named({ loop: true, bones: named({ scale: 2 }) }) })}`,
      'models/a.json': {
        'geometry.a (1)': { bones: [{ name: '__proto__' }, { name: 'a', parent: '__proto__' }] },
      },
    }),
  );
  expect(codes).toEqual([]);
  expect(entities.map(({ id }) => id)).toEqual(['__proto__', 'test:Mob', 'test:mob']);
  expect(entities[0].playables.get('__proto__').definition.bones.map(({ name }) => name)).toEqual([
    '__proto__',
    'constructor',
  ]);
  expect(entities[0].geometries.get('constructor').bones[1].parent).toBe(0);
});

test('short names that differ only in case get a warning, and the later one plays', () => {
  const lasting = (seconds) => ({ loop: true, animation_length: seconds });
  const { entity, diagnostics } = openMob({ animations: { wave: lasting(1), Wave: lasting(2) } });
  expect(diagnostics).toMatchObject([
    { code: 'duplicate-definition', path: expect.stringMatching(/\.Wave$/) },
  ]);
  expect(entity.playables.get('wave').definition.length).toBe(2);
});

test('the advice to pass a base waits until every file can be read', () => {
  const hintFor = (text) => {
    const { catalog, diagnostics } = openMob({}, { 'animations/mob.animation.json': text });
    return missingBaseHint(catalog, diagnostics)?.message;
  };
  expect(hintFor('{ "animations": ')).toBeUndefined();
  expect(hintFor('{ "animations": {} }')).toContain('--base bedrock-samples');
});
