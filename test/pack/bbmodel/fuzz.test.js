import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bakeEntity } from '../../../src/bake/bake-entity.js';
import { checkProject } from '../../../src/check/project.js';
import { readOwnTexture } from '../../../src/pack/textures.js';
import { DEFAULT_CLIP_OPTIONS } from '../../../src/plan/options.js';
import { exported } from '../../export/support/models.js';
import { expectSound, fuzz, mutated, mutation, position, spliced, splices } from '../fuzzing.js';
import { compressed, EVERYTHING, openProject } from './projects.js';

function expectResult(contents) {
  const { entity, diagnostics } = openProject(contents);
  expect(diagnostics.filter(({ file, message }) => !file || !message)).toEqual([]);
  if (!entity) return void expect(diagnostics).not.toEqual([]);
  expectSound(entity);
  checkProject(entity);
  return entity;
}

const FORMATS = ['free', 'bedrock', 'geckolib_model', 'java_block'];
const text = JSON.stringify(EVERYTHING);

test('the project that is mutated is itself clean', () => {
  expect(openProject(EVERYTHING)).toMatchObject({ ids: ['fox'], codes: [] });
});

fuzz(
  'a project with wrong values gives a sound model, which bakes and exports',
  fc.tuple(fc.array(mutation, { minLength: 1, maxLength: 8 }), fc.constantFrom(...FORMATS)),
  async ([mutations, model_format]) => {
    const original = { ...EVERYTHING, meta: { ...EVERYTHING.meta, model_format } };
    const entity = expectResult(mutated({ original }, mutations).original);
    if (!entity) return;
    const { baked, geometries } = bakeEntity(entity, { ...DEFAULT_CLIP_OPTIONS, fps: 5, duration: 1 });
    const readTexture = (path) =>
      readOwnTexture(entity.ownTextures.get(path), 'fox.bbmodel', () => undefined);
    expect((await exported('glb', { baked, entity, geometries, readTexture })).files).toHaveLength(1);
  },
);

fuzz(
  'a project with damaged text gives a sound model',
  fc.tuple(splices, fc.constantFrom('utf8', 'latin1', 'utf16le')),
  ([edits, encoding]) => void expectResult(Buffer.from(spliced(text, edits), encoding)),
);

const packed = [...compressed(text)];

fuzz(
  'a damaged compressed project gives a sound model',
  fc.array(fc.tuple(position, fc.nat(0x8003)), { minLength: 1, maxLength: 3 }),
  (changes) => {
    const damaged = [...packed];
    for (const [at, code] of changes) damaged[at % damaged.length] = String.fromCharCode(code);
    expectResult(damaged.join(''));
  },
);
