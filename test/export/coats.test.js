import { validateBytes } from 'gltf-validator';
import { describe, expect, test } from 'vitest';
import { bakeEntity } from '../../src/bake/bake-entity.js';
import { bake } from '../../src/batch/bake.js';
import { DEFAULT_CLIP_OPTIONS } from '../../src/plan/options.js';
import { BONES, loadRig, turning } from '../bake/rig.js';
import { mobFiles, scratch, writePack } from '../support/index.js';
import { exported, png } from './support/models.js';

const NAMES = ['red', 'blue', 'green', 'angry', 'spots', 'stripes', 'young'];
const SKINS = { textures: { 'array.skins': ['texture.red', 'texture.blue', 'texture.green'] } };
const HORNED = [
  ...BONES,
  { name: 'horn', parent: 'head', cubes: [{ origin: [0, 16, 0], size: [1, 4, 1], uv: [0, 0] }] },
];

/** The JSON of a rig's glb, which the validator has passed. Each texture is one texel of a colour of its own. */
async function glbOf(spec, { formats, ...given } = {}, names = NAMES) {
  const textures = Object.fromEntries(names.map((name) => [name, name]));
  const entity = loadRig({
    ...spec,
    description: { textures, materials: { default: 'entity_alphatest', dyed: 'entity_change_color' } },
  });
  const options = { ...DEFAULT_CLIP_OPTIONS, ...given };
  const { baked, geometries, runs } = bakeEntity(entity, options);
  const readTexture = (path) => png([[[names.indexOf(path), 0, 0, 255]]]);
  const source = { baked, entity, geometries, readTexture, origin: { options, attachments: {}, runs } };
  const { files, diagnostics } = await exported('glb', source, { formats });
  const bytes = Buffer.from(files[0].bytes);
  expect(
    (await validateBytes(new Uint8Array(bytes))).issues.messages.filter(({ severity }) => severity < 2),
  ).toEqual([]);
  return {
    ...JSON.parse(bytes.subarray(20, 20 + bytes.readUInt32LE(12))),
    codes: diagnostics.map(({ code }) => code),
  };
}

describe('--variants', () => {
  /** For each variant's name, the material of each primitive. */
  async function variantsOf(spec, options) {
    const { extensions, meshes, materials } = await glbOf(spec, { variants: true, ...options });
    const materialIn = (variant) => (primitive) =>
      materials[
        primitive.extensions.KHR_materials_variants.mappings.find(({ variants }) =>
          variants.includes(variant),
        ).material
      ].name;
    const primitives = meshes.flatMap((mesh) => mesh.primitives);
    const names = extensions?.KHR_materials_variants.variants ?? [];
    return Object.fromEntries(
      names.map(({ name }, variant) => [name, primitives.map(materialIn(variant)).sort().join(' ')]),
    );
  }

  test('has each coat once, and leaves a clip the look that it is about', async () => {
    const states = {
      default: { transitions: [{ mad: 'q.is_angry' }] },
      mad: { transitions: [{ default: '!q.is_angry' }] },
    };
    const render = { arrays: SKINS, textures: ['q.is_angry ? texture.angry : array.skins[q.variant]'] };
    expect(await variantsOf({ controllers: { mood: { states } }, render })).toEqual({
      default: 'skin_angry skin_red',
      'angry (is_angry=1)': 'skin_angry skin_angry',
      'blue (variant=1)': 'skin_angry skin_blue',
      'green (variant=2)': 'skin_angry skin_green',
    });
  });

  test("holds a coat's own geometry, which the clips move, and hides it in the others", async () => {
    const cold = "q.property('test:climate') == 'cold'";
    const spec = {
      geometries: { default: BONES, horned: HORNED },
      animations: { nod: turning('math.sin(q.anim_time * 360) * 9') },
      render: {
        geometry: `${cold} ? geometry.horned : geometry.default`,
        textures: [`${cold} ? texture.blue : texture.red`],
      },
    };
    expect(await variantsOf(spec)).toEqual({
      default: 'invisible skin_red',
      'blue (climate=cold)': 'invisible skin_blue',
    });
    const { animations, nodes } = await glbOf(spec, { variants: true, tolerance: 0.05 });
    const turned = animations[0].channels.filter(({ target }) => target.path === 'rotation');
    expect(turned.map(({ target }) => nodes[target.node].extras.geometry)).toEqual([
      'geometry.default',
      'geometry.horned',
    ]);
  });

  test('varies a variable that is drawn at the start', async () => {
    const spec = {
      scripts: { initialize: ['v.skin = math.random_integer(0, 2);'] },
      render: { arrays: SKINS, textures: ['array.skins[v.skin]'] },
    };
    expect(Object.keys(await variantsOf(spec, { clips: ['scenario/idle'] }))).toHaveLength(3);
  });

  test('leaves out a baby, and what is set', async () => {
    const render = { arrays: SKINS, textures: ['q.is_baby ? texture.young : array.skins[q.variant]'] };
    expect(
      await variantsOf({ render, scripts: { scale: '1 - q.is_baby / 2' } }, { set: { 'q.variant': '1' } }),
    ).toEqual({});
  });
});

describe('a model that is baked with its program', () => {
  const formats = ['glb', 'program'];
  const listed = ({ extras }) =>
    extras.program.map(
      ({ controller, geometry, coats }) =>
        `${controller} ${geometry}: ${coats.map(({ textures }) => textures.join('+')).sort()}`,
    );

  test('holds each geometry with just the coats that it can have', async () => {
    const marks = { 'array.marks': ['texture.spots', 'texture.stripes'] };
    const renders = {
      body: {
        arrays: { textures: { ...SKINS.textures, ...marks } },
        geometry: 'q.is_baby ? geometry.horned : geometry.default',
        textures: ['q.is_baby ? texture.young : array.skins[q.variant]', 'array.marks[q.mark_variant]'],
      },
    };
    const glb = await glbOf({ geometries: { default: BONES, horned: HORNED }, renders }, { formats });
    expect(listed(glb).sort()).toEqual([
      'controller.render.body geometry.default: blue+spots,blue+stripes,green+spots,green+stripes,red+spots,red+stripes',
      'controller.render.body geometry.horned: young+spots,young+stripes',
    ]);
  });

  test('holds a part that no clip shows, and a texture that a script picks', async () => {
    const render = { textures: ['v.skin'], part_visibility: [{ horn: 'q.is_saddled' }] };
    const scripts = { pre_animation: ['v.skin = q.is_angry ? texture.angry : texture.red;'] };
    const { extras, meshes, accessors } = await glbOf({ bones: HORNED, render, scripts }, { formats });
    expect(extras.program[0].coats.map(({ textures }) => textures[0])).toEqual(
      expect.arrayContaining(['angry', 'red']),
    );
    expect(accessors[meshes[extras.program[0].mesh].primitives[0].attributes._BONE].count).toBe(48);
  });

  test("leaves a controller's colour to the live entity", async () => {
    const render = {
      textures: ['texture.red'],
      materials: [{ '*': 'material.dyed' }],
      color: { r: 'q.variant', g: 0, b: 0, a: 1 },
    };
    expect((await glbOf({ render }, { formats })).extras.program[0].coats[0].dyeMask).toBeTypeOf('number');
  });

  test('grows with the sum of its layers where their product is too large, and says so', async () => {
    const names = Array.from({ length: 12 }, (_, at) => `t${at}`);
    const arrays = { textures: { 'array.all': names.map((name) => `texture.${name}`) } };
    const textures = ['variant', 'mark_variant', 'skin_id'].map((query) => `array.all[q.${query}]`);
    const { extras, codes } = await glbOf({ render: { arrays, textures } }, { formats }, names);
    expect([extras.program[0].coats.length, codes]).toEqual([3 * 11 + 1, ['too-many-coats']]);
  });
});

test.each([
  [{ bones: [{ name: 'body' }] }, ['nothing-drawn']],
  [{ render: { textures: ['texture.red'], part_visibility: [{ '*': 'q.is_saddled' }] } }, ['nothing-drawn']],
  [{ render: { textures: ['texture.red'] } }, []],
])('a model that draws nothing says so: %j', async (spec, codes) =>
  expect((await glbOf(spec)).codes).toEqual(codes),
);

test('--variants and --dye say so when no format shows them', async () => {
  const options = { inputs: [writePack(mobFiles('mob'))], out: scratch(), config: false, jobs: 1 };
  const { diagnostics } = await bake({ ...options, variants: true, dye: 'red' });
  expect(diagnostics.map(({ message }) => message.split(' ')[0]).sort()).toEqual(['--dye', '--variants']);
});
