import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { openProgram } from '../../src/live/index.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { bakeAndTell, edit, herd } from '../batch/support.js';
import { EXAMPLE, realPack, runCli, scratch, SHARED } from '../support/index.js';
import { compile, expectCrowdToMatchBakes } from './support.js';

function entitiesOf(pack) {
  const catalog = readPacks({ inputs: [pack] });
  const loader = new PackLoader(catalog);
  return new Map(catalog.entities.map(({ id }, index) => [id, loader.load(index)]));
}

/** Three entities, which walk and switch a different third of the inputs that hold numbers. */
async function expectToMatchBakes(entity, attachments) {
  const { inputs } = await openProgram(compile(entity, { attachments }));
  // A bake leaves an attachable on its holder's first geometry, where a live one moves to the new one.
  const switchable = inputs
    .filter(({ name }) => !attachments || name !== 'query.is_baby')
    .filter(({ values }) => values.length > 1 && values.every((value) => Number.isFinite(Number(value))));
  const members = [0, 1, 2].map((seed) => {
    const own = switchable.filter((_, index) => index % 3 === seed);
    const changes = own.map(({ name, values }, index) => [
      name,
      [Number(values[0]), 2 + (index % 8), Number(values.at(-1))],
    ]);
    const isBaby = Number(seed === 2);
    return {
      seed,
      inputs: {
        'query.modified_move_speed': [0, 3, 0.5],
        'query.is_baby': [isBaby, 0, isBaby],
        ...Object.fromEntries(changes),
      },
    };
  });
  await expectCrowdToMatchBakes(entity, members, { frames: 12, attachments });
}

test('the example plays as it bakes, with the lantern on a holder too', async () => {
  const entities = entitiesOf(EXAMPLE);
  for (const entity of entities.values()) await expectToMatchBakes(entity);
  const [holder, lantern] = ['menagerie:capling', 'menagerie:lantern'].map((id) => entities.get(id));
  await expectToMatchBakes(holder, { worn: [lantern] });
  await expectToMatchBakes(lantern, { holder });
});

test.skipIf(!SHARED)(
  "so do the game's own entities",
  async () => {
    const entities = entitiesOf(realPack('vanilla'));
    for (const [id, entity] of entities) {
      await expectToMatchBakes(entity).catch((thrown) => {
        thrown.message = `${id}: ${thrown.message}`;
        throw thrown;
      });
    }
    await expectToMatchBakes(entities.get('minecraft:shield'), { holder: entities.get('minecraft:zombie') });
  },
  300_000,
);

test('--format program lists the inputs that `inputs` does, and is baked again only after a change', async () => {
  const [pack, out] = [herd('fox', 'owl'), scratch()];
  const bake = (...args) => bakeAndTell([pack, '--format', 'program', ...args], out);
  const fox = () => openProgram(fs.readFileSync(path.join(out, 'test-fox.bbprogram')));
  expect(bake().statuses).toEqual({ 'test:fox': 'baked', 'test:owl': 'baked' });
  edit(pack, 'entity/fox.entity.json', '"animate"', '"scale": "1 + q.is_baby", "animate"');
  expect(bake().statuses).toEqual({ 'test:fox': 'baked', 'test:owl': 'reused' });

  const [listed] = JSON.parse(runCli(['inputs', pack, '--json']).stdout).entities;
  expect(listed.inputs).toContainEqual(expect.objectContaining({ name: 'query.is_baby' }));
  expect((await fox()).inputs).toEqual(listed.inputs);
  bake('--set', 'q.is_baby=1');
  expect((await fox()).inputs).toContainEqual(
    expect.objectContaining({ name: 'query.is_baby', resting: '1' }),
  );
});
