import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { UsageError } from '../../src/diagnostics/diagnostic.js';
import { PackLoader } from '../../src/pack/index.js';
import { mobFiles, scratch, writeFiles, writePack } from '../support/index.js';
import {
  animationFile,
  entityFile,
  geometryFile,
  lengthOf,
  manifest,
  open,
  plain,
  prefixed,
} from './helpers.js';
import { zip, zip64 } from './zip.js';

const PACK = { 'manifest.json': manifest(), ...mobFiles('mob'), 'textures/mob.png': 'pixels' };
const nod = (length, file = 'animations/mob.animation.json') => ({
  [file]: animationFile({ 'animation.mob.nod': length }),
});
const renamed = (rename) =>
  Object.fromEntries(Object.entries(PACK).map(([name, json]) => [rename(name), json]));
const textureText = ({ loader }, texture, index) => loader.readTexture(texture, index)?.bytes.toString();

describe('one pack reads the same', () => {
  test.each([
    ['in upper-case folders', renamed((name) => name.toUpperCase()), ''],
    ['in deeper folders', renamed((name) => name.replace(/^(animations|entity)\//, '$1/a b/c/')), ''],
    ['without a manifest', { ...PACK, 'manifest.json': undefined }, ''],
    ['by its manifest', PACK, 'manifest.json'],
    [
      'in a project',
      { ...prefixed('packs/RP/', PACK), 'tsconfig.json': '{oops', 'node_modules/x/entity/a.json': '{' },
      '',
    ],
    [
      'in a world template',
      { ...prefixed('resource_packs/a/', PACK), 'manifest.json': { modules: [{ type: 'world_template' }] } },
      '',
    ],
    ['as a .mcpack', { 'a.mcpack': zip(PACK) }, 'a.mcpack'],
    [
      'zipped in its folder on a Mac',
      {
        'a.zip': zip({
          ...prefixed('a/', PACK),
          '__MACOSX/a/entity/._x.json': '\0',
          'a/entity/._x.json': '\0',
        }),
      },
      'a.zip',
    ],
    ['zipped with backslashes', { 'a.zip': zip(renamed((name) => name.replaceAll('/', '\\'))) }, 'a.zip'],
    [
      'in nested archives',
      { 'a.zip': zip({ 'b.mcaddon': zip({ 'c.mcpack': zip(PACK) }, { level: 0 }) }) },
      'a.zip',
    ],
    ['as an archive in a folder', { 'downloads/a.mcpack': zip(PACK) }, ''],
  ])('%s', (_, files, input) => {
    const opened = open(path.join(writeFiles(files), input));
    expect(opened.codes).toEqual([]);
    expect(plain(opened.entities)).toEqual(plain(open(writeFiles(PACK)).entities));
    // A worker gets a clone of the catalog.
    const loader = new PackLoader(structuredClone(opened.catalog));
    expect(plain(loader.load(0))).toEqual(plain(opened.entity));
    expect(textureText({ loader }, 'textures/mob')).toBe('pixels');
  });
});

test('a zip64 archive is read', () => {
  const folder = writeFiles({ 'a.zip': zip64('entity/a.json', JSON.stringify(entityFile('test:big'))) });
  expect(open(path.join(folder, 'a.zip'))).toMatchObject({ ids: ['test:big'], codes: [] });
});

test('a wrong path is a wrong call, and an input that holds nothing is an error', () => {
  expect(() => open(path.join(scratch(), 'gone'))).toThrow(UsageError);
  expect(open(writeFiles({ 'package.json': {} })).diagnostics).toMatchObject([
    { severity: 'error', code: 'empty-input' },
  ]);
});

test('a broken manifest is an error that loses nothing else', () => {
  expect(open(writeFiles({ ...PACK, 'manifest.json': '{' }))).toMatchObject({
    ids: ['test:mob'],
    codes: ['invalid-json'],
  });
});

test('an ignored folder is not read', () => {
  const folder = writeFiles({
    ...prefixed('pack/', PACK),
    'out/old.animation.json': animationFile({ a: 1 }),
  });
  expect(open(folder).ids).toEqual(['old', 'test:mob']);
  expect(open(folder, { ignore: [path.join(folder, 'out')] }).ids).toEqual(['test:mob']);
});

describe('stacking', () => {
  test('a base supplies definitions and textures, and its entities only on request', () => {
    const input = writePack({
      'entity/a.json': entityFile('test:a', { animations: { nod: 'animation.mob.nod' } }),
    });
    const opened = open(input, { bases: [writeFiles({ ...PACK, ...nod(1) })] });
    expect([opened.ids, lengthOf(opened.entity, 'nod'), textureText(opened, 'textures/mob')]).toEqual([
      ['test:a'],
      1,
      'pixels',
    ]);
    expect(opened.catalog.baseEntities).toEqual([{ id: 'test:mob', kind: 'entity' }]);
    expect(opened.loader.load(1).id).toBe('test:mob');
  });

  test('later inputs override earlier ones, loose files too', () => {
    const lower = writeFiles({ ...PACK, ...nod(1) });
    const upper = writePack({ ...nod(2, 'animations/a.json'), 'textures/mob.tga': 'newer' });
    const both = open([lower, upper]);
    expect([both.ids, both.codes, lengthOf(both.entity, 'nod')]).toEqual([['test:mob'], [], 2]);
    expect(both.loader.readTexture('textures/mob').format).toBe('tga');
    expect(lengthOf(open([upper, lower]).entity, 'nod')).toBe(1);
    const loose = open([lower, path.join(upper, 'animations/a.json')]);
    expect([loose.ids, lengthOf(loose.entity, 'nod')]).toEqual([['test:mob'], 2]);
  });

  test('packs within one input each keep their own definitions and textures', () => {
    const pack = (name, length) =>
      prefixed(`${name}/`, {
        'manifest.json': manifest(),
        'entity/a.json': entityFile(name, { animations: { nod: 'animation.mob.nod' } }),
        'textures/t.png': name,
        ...nod(length),
      });
    const opened = open(writeFiles({ ...pack('a', 1), ...pack('b', 2) }));
    expect(
      opened.entities.map((entity, index) => [
        lengthOf(entity, 'nod'),
        textureText(opened, 'textures/t', index),
      ]),
    ).toEqual([
      [1, 'a'],
      [2, 'b'],
    ]);
  });

  test('within a pack the later path wins, with a warning if the two differ', () => {
    const twice = (length) => open(writeFiles({ ...PACK, ...nod(1), ...nod(length, 'animations/z.json') }));
    expect([lengthOf(twice(2).entity, 'nod'), twice(2).codes]).toEqual([2, ['duplicate-definition']]);
    expect(twice(1).codes).toEqual([]);
  });

  test('a geometry may inherit from the one that it overrides', () => {
    const upper = writePack({
      'models/a.json': { 'geometry.mob:geometry.mob': { bones: [{ name: 'hat', parent: 'head' }] } },
    });
    const { entity, codes } = open([writeFiles(PACK), upper]);
    expect([entity.geometries.get('default').bones.map(({ name }) => name), codes]).toEqual([
      ['body', 'head', 'hat'],
      [],
    ]);
  });
});

describe('subpacks', () => {
  const subpacks = [
    { folder_name: 'high', name: 'Fancy', memory_tier: 2 },
    { folder_name: 'low', name: '§aPlain§r', memory_tier: 0 },
  ];
  const files = {
    ...PACK,
    ...nod(1),
    'manifest.json': manifest({}, { subpacks }),
    'subpacks/high/textures/mob.png': 'fancy',
    ...prefixed('subpacks/high/', nod(3, 'animations/a.json')),
    ...prefixed('subpacks/low/', nod(2)),
  };

  test.each([
    [undefined, 3, 'fancy'],
    ['low', 2, 'pixels'],
    ['plain', 2, 'pixels'],
    ['none', 1, 'pixels'],
  ])('%s gives the animation of length %i', (subpack, length, texture) => {
    const opened = open(writeFiles(files), { subpack });
    expect([lengthOf(opened.entity, 'nod'), textureText(opened, 'textures/mob'), opened.codes]).toEqual([
      length,
      texture,
      [],
    ]);
  });

  test('an unknown one is a wrong call that lists the others', () => {
    expect(() => open(writeFiles(files), { subpack: 'ultra' })).toThrow(/"high", "low"/);
  });
});

describe('models without an entity file', () => {
  const model = (bone) => geometryFile('geometry.unknown', [{ name: bone }]);
  const summary = (opened) =>
    opened.entities.map(({ id, geometries, playables, textures }, index) => [
      id,
      geometries.get('default')?.bones[0].name,
      [...playables.keys()].join(),
      textures.has('default') ? textureText(opened, textures.get('default'), index) : undefined,
    ]);

  test('two files make an entity, with the image beside them', () => {
    const folder = writeFiles({
      'fox.geo.json': model('tail'),
      'moves.json': animationFile({ 'animation.model.walk': 1, idle: 2 }),
      'Fox.png': 'fur',
      'other.geo.json': model('x'),
    });
    const opened = open(['fox.geo.json', 'moves.json'].map((name) => path.join(folder, name)));
    expect([summary(opened), opened.codes]).toEqual([[['fox', 'tail', 'walk,idle', 'fur']], []]);
    expect(plain(opened.entity.animate)).toEqual([
      { name: 'idle', weight: '!query.is_moving' },
      { name: 'walk', weight: 'query.is_moving' },
    ]);
  });

  test('a folder pairs by name, whatever the ids', () => {
    const files = {
      'geo/entity/fox.geo.json': model('tail'),
      'geo/owl.geo.json': model('wing'),
      'geo/rock.geo.json': model('lump'),
      'animations/entity/fox.animation.json': animationFile({ 'animation.model.run': 1 }),
      'animations/owl.animation.json': animationFile({ 'animation.model.run': 2 }),
      'animations/extra.animation.json': animationFile({ 'animation.owl.hoot': 3 }),
      'animations/ghost.animation.json': animationFile({ 'animation.a.boo': 1, 'animation.b.boo': 1 }),
      'textures/entity/fox.png': 'fur',
    };
    const opened = open(writeFiles(prefixed('assets/mod/', files)));
    expect(summary(opened)).toEqual([
      ['fox', 'tail', 'run', 'fur'],
      ['ghost', undefined, 'a.boo,b.boo', undefined],
      ['owl', 'wing', 'run,hoot', undefined],
      ['rock', 'lump', '', undefined],
    ]);
    expect([lengthOf(opened.entities[0], 'run'), lengthOf(opened.entities[2], 'run'), opened.codes]).toEqual([
      1,
      2,
      ['unpaired-animation'],
    ]);
  });

  test('namesakes in different inputs stay apart', () => {
    const fox = (name) =>
      prefixed(`${name}/fox`, {
        '.geo.json': model(name),
        '.animation.json': animationFile({ [name]: 1 }),
        '.png': name,
      });
    const folder = writeFiles({ ...fox('red'), ...fox('snow') });
    expect(summary(open(['red', 'snow'].map((name) => path.join(folder, name))))).toEqual([
      ['red/fox', 'red', 'red', 'red'],
      ['snow/fox', 'snow', 'snow', 'snow'],
    ]);
  });

  test('an image may be given as an input', () => {
    const folder = writeFiles({
      'fox.geo.json': model('tail'),
      'fox.png': 'fur',
      'skins/winter.png': 'snow',
    });
    const opened = open(['fox.geo.json', 'skins/winter.png'].map((name) => path.join(folder, name)));
    expect([summary(opened), opened.codes]).toEqual([[['fox', 'tail', '', 'snow']], []]);
  });

  test('a half-saved entity file does not set its model loose', () => {
    expect(open(writeFiles({ ...PACK, 'entity/mob.entity.json': '{' }))).toMatchObject({
      ids: [],
      codes: ['invalid-json'],
    });
  });
});
