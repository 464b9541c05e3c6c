import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeFiles } from '../support/index.js';
import { open, prefixed } from './helpers.js';
import { zip } from './zip.js';

const [BEAST, BIRD] = ['body head tail paw ear', 'body head wing beak claw'];

const model = (bones = BEAST, size = 64, identifier = 'geometry.unknown') => ({
  format_version: '1.12.0',
  'minecraft:geometry': [
    {
      description: { identifier, texture_width: size, texture_height: size },
      bones: bones.split(' ').map((name) => ({ name, cubes: [{ origin: [0, 0, 0], size: [1, 1, 1] }] })),
    },
  ],
});

function moves(bones = BEAST, ...ids) {
  const animation = {
    loop: true,
    bones: Object.fromEntries(bones.split(' ').map((name) => [name, { scale: 2 }])),
  };
  return { animations: Object.fromEntries((ids.length > 0 ? ids : ['walk']).map((id) => [id, animation])) };
}

/** Pairing reads only the header. */
function png(width = 64, height = width) {
  const header = Buffer.alloc(24).fill('\x89PNG', 0, 4, 'latin1');
  header.writeUInt32BE(width, 16);
  header.writeUInt32BE(height, 20);
  return header;
}

const ROOT = 'src/main/resources/assets/mod/';
const openMod = (files, options) => open(writeFiles(prefixed(ROOT, files)), options);

/** By entity: its animation files and its texture. */
function pairs({ catalog }) {
  const fileOf = ([, definition]) => catalog.files[catalog.definitions[definition].file].path;
  const partsOf = ({ playables, texture }) => [...new Set(playables.map(fileOf)), texture ?? '-'];
  return Object.fromEntries(
    catalog.entities.map(({ id, loose }) => [id, partsOf(loose).join(' ').replaceAll(ROOT, '')]),
  );
}

/** Enough that no folder is about one model alone. */
const CROWD = Object.fromEntries(
  ['anvil', 'crate', 'lamp', 'pump', 'vat'].flatMap((name) => [
    [`geo/${name}.geo.json`, model(name, 16)],
    [`textures/block/${name}.png`, png(16)],
  ]),
);

describe('an animation file finds its model', () => {
  test.each([
    ['with affixes', 'RedFoxModel', 'red_fox_animations', moves()],
    ['with its words in another order', 'foxarctic', 'arctic_fox', moves()],
    ['with an addition', 'fox', 'fox_attacks', moves()],
    ['with a slip', 'jackalope', 'jackelope', moves()],
    ['by its ids', 'fox', 'misc', moves('body', 'animation.fox.walk')],
    ['by its folder', 'fox', 'fox/walk', moves('body')],
    ['by its bones', 'fox', 'canine', moves()],
  ])('%s', (_, name, file, contents) => {
    const files = { [`geo/${name}.json`]: model(), [`animations/${file}.json`]: contents };
    const opened = openMod({ ...CROWD, ...files, 'geo/owl.geo.json': model(BIRD) });
    expect(pairs(opened)).toMatchObject({ [name]: `animations/${file}.json -`, owl: '-' });
  });

  test('and forms of one creature share it, unless they have their own or other bones', () => {
    const opened = openMod({
      ...Object.fromEntries(
        ['male', 'female', 'alpine'].map((form) => [`geo/vole_${form}.geo.json`, model()]),
      ),
      'geo/vole_trap.geo.json': model('jaw spring'),
      'animations/vole.json': moves(),
      'animations/vole_alpine.json': moves(),
    });
    expect(pairs(opened)).toEqual({
      vole_male: 'animations/vole.json -',
      vole_female: 'animations/vole.json -',
      vole_alpine: 'animations/vole_alpine.json -',
      vole_trap: '-',
    });
  });

  test('and one for many models is split by its ids', () => {
    const { entities } = openMod({
      'geo/fox.geo.json': model(),
      'geo/wolf.geo.json': model(),
      'animations/all.json': moves(BEAST, 'animation.fox.dig', 'animation.wolf.howl'),
    });
    expect(entities.map(({ playables }) => [...playables.keys()])).toEqual([['dig'], ['howl']]);
  });

  test('and a further file keeps its clips without renaming those of the first', () => {
    const { entity } = openMod({
      'geo/fox.geo.json': model(),
      'animations/a_fox_extra.json': moves('tail', 'walk', 'wag'),
      'animations/fox.json': moves(),
    });
    expect([...entity.playables.keys()]).toEqual(['walk', 'a_fox_extra.walk', 'wag']);
  });
});

describe('a model finds its texture', () => {
  test.each([
    ['not an icon', { 'item/fox': 16, 'entity/fox_red': 64 }, 'entity/fox_red'],
    ['not a picture of its size', { 'hud/fox': 64, 'uv/fox': 64 }, 'uv/fox'],
    ['not a glow layer', { fox_e: 64, fox_glowmask: 64, fox_snowy: 64 }, 'fox_snowy'],
    ['the plain coat', { fox_blue: 64, fox_default: 64 }, 'fox_default'],
    ['a finer one', { 'a/fox': 32, 'b/fox': 128 }, 'b/fox'],
    ['in a folder of its name', { 'fox/red': 64, 'fox/den': 16 }, 'fox/red'],
  ])('%s', (_, images, expected) => {
    const files = Object.entries(images).map(([name, size]) => [`textures/${name}.png`, png(size)]);
    const opened = openMod({ ...CROWD, 'geo/fox.geo.json': model(), ...Object.fromEntries(files) });
    expect([pairs(opened).fox, opened.codes]).toEqual([`textures/${expected}.png`, []]);
  });

  test('a strip of frames', () => {
    const strip = { 'textures/b/fox.png': png(64, 256), 'textures/b/fox.png.mcmeta': { animation: {} } };
    const opened = openMod({ 'geo/fox.geo.json': model(), 'textures/a/fox.png': png(128), ...strip });
    expect(pairs(opened).fox).toBe('textures/b/fox.png');
  });

  test("but never another model's", () => {
    const opened = openMod({
      'geo/fox.geo.json': model(),
      'geo/fox_totem.geo.json': model('pole'),
      'geo/fox_totem_cap.geo.json': model('cap'),
      'textures/fox_totem.png': png(),
    });
    expect(pairs(opened)).toEqual({ fox: '-', fox_totem: 'textures/fox_totem.png', fox_totem_cap: '-' });
  });

  test('in another input', () => {
    const folder = writeFiles({ 'geo/fox.geo.json': model(), 'skins/fox.png': png() });
    const opened = open(['geo', 'skins'].map((name) => path.join(folder, name)));
    expect([opened.loader.readTexture('fox.png', 0).bytes, opened.codes]).toEqual([png(), []]);
  });
});

describe('a mod', () => {
  test('with a folder for each model pairs within those', () => {
    const player = (name) =>
      prefixed(`custom/${name}/`, {
        'main.json': model(),
        'arm.json': model('paw'),
        'main.animation.json': moves(),
        'extra.animation.json': moves(BEAST, 'wave'),
        'blue.png': png(),
      });
    const opened = openMod({ ...player('ada'), ...player('bo') });
    expect(pairs(opened)).toMatchObject({
      'bo/main': 'custom/bo/main.animation.json custom/bo/extra.animation.json custom/bo/blue.png',
      'bo/arm': 'custom/bo/blue.png',
    });
    expect(opened.codes).toEqual([]);
  });

  const MISLEADING = prefixed(ROOT, {
    ...CROWD,
    'geo/fox.geo.json': model(),
    'animations/shared.json': moves('body'),
    'textures/entity/fox.png': png(),
    'textures/entity/vixen.png': png(),
  });
  const PATHS = ['geo/fox.geo.json', 'animations/shared.json', 'textures/entity/vixen.png'];

  test.each([
    ['src/main/java/FoxModel.java', `// id("geo/old.geo.json");\n${PATHS.map((each) => `id("${each}");`)}`],
    ['demo/FoxModel.class', PATHS.map((each) => `\x01\0${String.fromCharCode(each.length)}${each}`).join('')],
    [
      `${ROOT}display/a.json`,
      { looks: [{ model: 'mod:fox.geo', texture: 'mod:entity/vixen', animation: 'mod:shared' }] },
    ],
  ])('is believed where %s names the files', (name, contents) => {
    const files = { ...MISLEADING, 'build.gradle': '', [name]: contents };
    const jar = path.join(writeFiles({ 'mod.jar': zip(files) }), 'mod.jar');
    for (const input of [writeFiles(files), jar])
      expect(pairs(open(input)).fox).toBe(PATHS.slice(1).join(' '));
  });

  test("is read without Gradle's copies, and without a word on other JSON", () => {
    const assets = {
      'geo/fox.geo.json': model(),
      'textures/fox.png': png(),
      'entity/fox.json': { luminance: 9 },
      'models/item/broken.json': '{ "parent": ',
      'animations/java.json': { animations: [{ bones: [] }] },
    };
    const opened = open(
      writeFiles({ 'build.gradle': '', ...prefixed(ROOT, assets), ...prefixed('build/assets/mod/', assets) }),
    );
    expect([opened.ids, opened.codes]).toEqual([['fox'], []]);
  });

  test('has its broken model reported, whatever that is called', () => {
    const opened = openMod({ 'geo_models/gun_geo.json': JSON.stringify(model()).slice(0, 90) });
    expect(opened.codes).toEqual(['invalid-json']);
  });
});

describe('what stays open', () => {
  const FILES = {
    ...CROWD,
    'geo/fox.geo.json': model(),
    'geo/wolf.geo.json': model(),
    'animations/canine.json': moves(),
    'animations/dragon.json': moves('horn'),
    'textures/fox_red.png': png(),
    'textures/fox_silver.png': png(),
  };

  test('is said, with the entry that settles it', () => {
    const { diagnostics } = openMod(FILES);
    expect(
      diagnostics.map(({ code, message }) => [code, /"pairings": (.*) in the config/.exec(message)[1]]),
    ).toEqual([
      ['unpaired-animation', '{ "<model file>": { "animations": ["animations/dragon.json"] } }'],
      ['uncertain-pairing', '{ "geo/fox.geo.json": { "animations": ["animations/canine.json"] } }'],
      ['uncertain-texture', '{ "geo/fox.geo.json": { "texture": "textures/fox_red.png" } }'],
      ['unpaired-model', '{ "geo/wolf.geo.json": { "texture": "<image>" } }'],
    ]);
  });

  test('names a model by enough of its path to tell it from its namesakes', () => {
    const { diagnostics } = openMod({ 'ada/models/main.json': model(), 'bo/models/main.json': model() });
    expect(diagnostics[1].message).toContain('{ "bo/models/main.json": {');
  });

  test('is settled by the config file', () => {
    const pairings = {
      'geo/fox.geo.json': { animations: ['canine.json'], texture: 'fox_silver.png' },
      wolf: { animations: [], texture: false },
    };
    const opened = openMod(FILES, { pairings });
    expect(pairs(opened)).toMatchObject({ fox: 'animations/canine.json textures/fox_silver.png', wolf: '-' });
    expect(opened.codes).toEqual(['unpaired-animation']);
  });

  test('includes a path in the config file that matches nothing', () => {
    const { diagnostics } = openMod(FILES, { pairings: { fox: { texture: 'fox_sliver.png' } } });
    expect(diagnostics[0]).toMatchObject({
      code: 'no-match',
      message: expect.stringContaining('"fox_silver.png"?'),
    });
  });

  test('includes a namesake that moves none of the bones', () => {
    const opened = openMod({
      'geo/fox.geo.json': model(),
      'animations/fox.json': moves('horn'),
      'fox.png': png(),
    });
    expect(opened.codes).toEqual(['uncertain-pairing']);
  });
});
