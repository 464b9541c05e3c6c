import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveMaterial } from '../../src/export/material/pack-materials.js';
import { gatherPacks } from '../../src/pack/gather.js';
import { packMaterials } from '../../src/pack/materials.js';
import { bakeCli, mobFiles, readTree, writeFiles, writePack } from '../support/index.js';
import { png } from './support/models.js';

const fileOf = (materials) => ({
  'materials/entity.material': { materials: { version: '1.0.0', ...materials } },
});
const read = (...packs) => packMaterials(gatherPacks({ inputs: packs.map((files) => writePack(files)) }));
const resolve = (name, ...packs) => resolveMaterial(name, read(...packs.map(fileOf)).definitions);

test.each([
  [{ 'mine:entity': {} }, { alpha: 'opaque', doubleSided: false, colored: false }],
  [{ 'mine:entity_alphatest': { '-states': ['DisableCulling'] } }, { alpha: 'cutout', doubleSided: false }],
  [{ 'mine:entity_alphatest': { defines: [] } }, { alpha: 'opaque', doubleSided: true }],
  [{ 'mine:entity_nocull': { '+states': ['Blending'] } }, { alpha: 'blend', doubleSided: true }],
  [{ 'mine:entity_alphablend': { '+defines': ['USE_COLOR_MASK'] } }, { alpha: 'blend', colored: true }],
  [{ 'mine:entity_alphablend': { '+defines': ['USE_EMISSIVE'] } }, { alpha: 'blend-glow' }],
  [{ 'mine:entity_alphablend': { blendDst: 'One' } }, { alpha: 'add', unlit: true }],
  [{ 'mine:charged_creeper': { blendDst: 'OneMinusSrcAlpha' } }, { alpha: 'blend', unlit: false }],
  [{ 'mine:spider': { '+defines': ['USE_ONLY_EMISSIVE'] } }, { alpha: 'glow-only' }],
  [{ 'mine:entity': { '+defines': ['USE_COLOR_MASK', 'GLINT'] } }, { alpha: 'tint', layers: 'unused' }],
  [
    { 'Mine:a:b': {}, 'a:b:entity': { '+defines': ['USE_EMISSIVE'] }, 'mine:a': {}, 'a:spider': {} },
    { alpha: 'glow' },
  ],
  [{ 'mine:other': {}, 'other:mine': {} }, { alpha: 'cutout' }],
])('%j', (materials, traits) => expect(resolve('MINE', materials)).toMatchObject(traits));

test("the topmost pack's counts, and may extend the game's material that it replaces", () => {
  const upper = { 'spider:spider': { '-states': ['DisableCulling'] } };
  expect(resolve('spider', { 'spider:entity': {} }, upper)).toMatchObject({
    alpha: 'glow',
    doubleSided: false,
  });
});

test('a broken file is named', () => {
  expect(read({ 'materials/a.material': '{\n"materials": ]' }).warnings).toMatchObject([
    { severity: 'warning', file: expect.stringContaining('a.material'), line: 2 },
  ]);
});

test('any JSON gives a material', () => {
  const value = fc.oneof(fc.jsonValue(), fc.subarray(['Blending', 'USE_EMISSIVE', 7]));
  const entry = fc.dictionary(fc.constantFrom('defines', '+defines', '-states', 'states', 'blendDst'), value);
  const materials = fc.dictionary(fc.stringMatching(/^[ab:.]{0,4}$/), fc.oneof(entry, value));
  const check = (json) => void expect(resolve('a', json).alpha).toBeTypeOf('string');
  fc.assert(fc.property(materials, check), { numRuns: 60, seed: 1 });
});

test('a model is baked again when its material changes', () => {
  const description = { materials: { default: 'mine' }, textures: { default: 'textures/t' } };
  const pack = writePack({
    ...mobFiles('mob', { description }),
    'textures/t.png': png([[[1, 2, 3, 4]]]).bytes,
  });
  const { out } = bakeCli([pack, '--format', 'glb']);
  expect(readTree(out)['test-mob.glb'].includes('"MASK"')).toBe(true);
  writeFiles(fileOf({ 'mine:entity_alphablend': {} }), pack);
  bakeCli([pack, '--format', 'glb'], out);
  expect(readTree(out)['test-mob.glb'].includes('"BLEND"')).toBe(true);
});
