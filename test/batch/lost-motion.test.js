import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { bake } from '../../src/batch/bake.js';
import { MANIFEST, mobFiles, readJson, scratch, writeFiles, writePack } from '../support/index.js';

const ENTITY = 'entity/mob.entity.json';
const ANIMATIONS = 'animations/mob.animation.json';
const run = (input, options) => bake({ inputs: [input], out: scratch(), config: false, jobs: 1, ...options });
const codesOf = async (files, options) =>
  (await run(writePack(files), options)).diagnostics.map(({ code }) => code);

describe('a bake names a key that is misspelt', () => {
  const FILES = mobFiles('mob', {
    animations: {
      nod: {
        loop: true,
        animation_length: 1,
        bones: { head: { rotation: { 0: 0, 1: { post: 9, pre: 9, lerp_mode: 'linear' } } } },
      },
    },
    controllers: { main: { states: { default: { animations: ['nod'], transitions: [] } } } },
  });

  it.each([
    ['rotation', 'rotaton'],
    ['rotation', 'Rotation'],
    ['rotation', 'rot'],
    ['lerp_mode', 'lerpMode'],
    ['animation_length', 'length'],
    ['bones', 'Bones'],
    ['transitions', 'transition'],
    ['animate', 'animations'],
    ['scripts', 'script'],
    ['parent', 'parnet'],
    ['animation_controllers', 'animation_controller'],
    ['minecraft:client_entity', 'minecraft:client_entitiy'],
  ])('%s as %s', async (key, slip) => {
    const files = JSON.parse(JSON.stringify(FILES).replace(`"${key}":`, `"${slip}":`));
    const { diagnostics } = await run(writePack({ ...files, ...mobFiles('other') }));
    expect(diagnostics.filter(({ code }) => code === 'unknown-key')).toMatchObject([
      { message: expect.stringMatching(`"${slip}".*did you mean "${key}"`), line: expect.any(Number) },
    ]);
  });

  it("and passes over an author's note", async () => {
    const nod = { loop: true, comment: 'x', bones: { head: { scale: 2, note: 'x' } } };
    expect(await codesOf(mobFiles('mob', { animations: { nod } }))).toEqual([]);
  });
});

describe('a bake names a file that the game does not read', () => {
  const { [ENTITY]: entity, ...rest } = { ...mobFiles('mob'), ...mobFiles('other') };

  it.each(['entities/mob.json', 'mob.entity.json', 'entity/mob.json.txt'])('%s', async (name) => {
    const { diagnostics } = await run(writePack({ ...rest, [name]: entity }));
    expect(diagnostics).toMatchObject([{ code: 'misplaced-file', file: expect.stringContaining(name) }]);
  });

  it('unless it is a copy, or was put aside', async () => {
    expect(await codesOf({ ...rest, [ENTITY]: entity, 'entities/mob.json': entity })).toEqual([]);
    expect(await codesOf({ ...rest, 'unused/mob.json': entity })).toEqual([]);
  });
});

describe('motion between two frames', () => {
  const moving = (position, bone = 'head') =>
    mobFiles('mob', { animations: { a: { animation_length: 1, bones: { [bone]: { position } } } } });
  const SPIKE = { 0.51: 0, 0.515: 9, 0.52: 0 };

  it.each([[SPIKE], [{ 0.51: { pre: 0, post: 9 }, 0.52: { pre: 9, post: 0 } }]])(
    'is said, with a rate that shows it: %j',
    async (keys) => {
      const [{ code, message }] = (await run(writePack(moving(keys)))).diagnostics;
      expect(code).toBe('between-frames');
      expect(await codesOf(moving(keys), { fps: Number(/--fps to (\d+)/.exec(message)[1]) })).toEqual([]);
    },
  );

  it.each([
    ['a jump', moving({ 0.51: 0, 0.515: 9 })],
    ['a peak on a frame', moving({ 0.49: 0, 0.5: 9, 0.51: 0 })],
    ['a tremor', moving({ 0.51: 0, 0.515: 0.1, 0.52: 0 })],
    ['a bone that is not there', moving(SPIKE, 'tail')],
  ])('is not %s', async (_, files) => {
    expect(await codesOf(files)).toEqual([]);
  });
});

describe('earlier output is kept', () => {
  it.each(['', ' \n', '{}', '{ "format_version": "1.10.0" }', '{ "minecraft:client_entit', '[]'])(
    'while an entity file holds %j, and goes with the file',
    async (text) => {
      const [pack, out] = [writePack({ ...mobFiles('mob'), ...mobFiles('other') }), scratch()];
      await run(pack, { out });
      const { removed, diagnostics } = await run(writeFiles({ [ENTITY]: text }, pack), { out });
      expect([removed, diagnostics.length]).toEqual([0, 1]);
      expect(readJson(out, 'index.json').entities[0]).toMatchObject({ id: 'test:mob', stale: true });
      fs.rmSync(path.join(pack, ENTITY));
      expect((await run(pack, { out })).removed).toBe(1);
    },
  );

  it("while a mod's model is empty", async () => {
    const { 'models/entity/mob.geo.json': model, [ANIMATIONS]: animations } = mobFiles('mob');
    const [mod, out] = [
      writeFiles({ 'assets/a/geo/mob.json': model, [`assets/a/${ANIMATIONS}`]: animations }),
      scratch(),
    ];
    expect((await run(mod, { out })).diagnostics).toEqual([]);
    const [before] = readJson(out, 'index.json').entities;
    expect(before.sources).toEqual(['assets/a/geo/mob.json', `assets/a/${ANIMATIONS}`]);
    await run(writeFiles({ 'assets/a/geo/mob.json': '' }, mod), { out });
    expect(readJson(out, 'index.json').entities).toEqual([{ ...before, stale: true }]);
  });
});

describe('no false alarm', () => {
  const naming = (name, animate) =>
    mobFiles(name, { description: { animations: { gone: 'animation.gone' }, scripts: { animate } } });

  it('for an id that dangles in the base too, unless it is played', async () => {
    const bases = [writePack(naming('player', []))];
    expect(await codesOf(naming('mob', []), { bases })).toEqual([]);
    expect(await codesOf(naming('mob', ['gone']), { bases })).toEqual(['missing-animation']);
    expect(await codesOf(naming('mob', []), { bases: [writePack(mobFiles('cow'))] })).toEqual([
      'missing-animation',
    ]);
  });

  it("about the game's own pack, for a syntax error", async () => {
    expect(await codesOf({ ...mobFiles('mob'), [ANIMATIONS]: '{ "animations' })).toEqual([
      'invalid-json',
      'missing-animation',
    ]);
  });

  it("for the schemas beside Mojang's sample packs", async () => {
    const samples = writeFiles({
      'resource_pack/manifest.json': MANIFEST,
      'metadata/client/entity/a.json': '{',
    });
    expect(await codesOf(mobFiles('mob'), { bases: [samples] })).toEqual([]);
  });
});
