// Mixed mobs on one thread: a full step of bonebake/live, with inputs and matrices, beside three.js playing one baked
// clip of the same models, and beside molangjs running the same Molang.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { liveCrowd } from '../crowd/live.js';
import { mixerCrowd } from '../crowd/mixers.js';
import { molangJsCrowd } from '../crowd/molangjs.js';
import { entitiesOf } from '../internals.js';
import { openModel } from '../models.js';
import { bake, cacheOf } from '../processes.js';
import { row } from '../report.js';
import { race, timed } from '../timing.js';

const CLIP = 'scenario/walk';
const TICK = 1 / 60;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** The entities whose walk is a loop that moves. */
async function mobsOf(pack, scratch) {
  const [models, programs] = [scratch(), scratch()];
  const { entities } = bake(pack, models, ['--clip', CLIP, '--format', 'cache,glb']);
  // Baked apart, since a model that is baked with its program holds more than its clip needs.
  const compiled = bake(pack, programs, ['--clip', CLIP, '--format', 'program']).entities;
  const mobs = [];
  for (const [index, entity] of entities.entries()) {
    const { loop, frameCount } = cacheOf(models, entity).clip(CLIP);
    if (entity.kind !== 'entity' || loop !== true || frameCount === 1) continue;
    mobs.push({
      id: entity.id,
      program: fs.readFileSync(path.join(programs, compiled[index].files.program)),
      model: await openModel(path.join(models, entity.files.glb), CLIP),
    });
  }
  assert(mobs.length > 0, 'no entity walks');
  return mobs;
}

/** Buffers are freed some time after a collection, and unused bytecode only after several. */
async function bytesInUse() {
  for (let round = 0; round < 8; round++) {
    collectGarbage();
    await sleep(10);
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** What `make` gives, and the bytes that it keeps. Node does not count WebAssembly memory among them. */
async function weighed(make) {
  const before = await bytesInUse();
  const crowd = await make();
  crowd.step();
  const kept = (await bytesInUse()) - before;
  assert(kept > 0, 'earlier garbage was freed while a crowd was weighed');
  return [crowd, kept];
}

/** The crowd's matrices against those that the runtime works out from each entity's pose. */
function checkMatrices({ programs }) {
  for (const { id, entities, matrices } of programs) {
    for (const entity of [entities[0], entities.at(-1)]) {
      assert(!entity.error, `one ${id} has stopped`);
      for (const { geometry, firstMatrix } of entity.draws()) {
        const expected = entity.pose(geometry).computeMatrices();
        const isNear = (value, at) =>
          Math.abs(matrices[firstMatrix * 16 + at] - value) < 1e-3 * Math.max(1, Math.abs(value));
        assert(expected.every(isNear), `the matrices of ${id} differ from its pose`);
      }
    }
  }
}

export async function measure({ packs: [pack], scratch, repeats, smoke }) {
  const size = smoke ? 100 : 10_000;
  const mobs = await mobsOf(pack, scratch);
  const counts = mobs.map((_, index) => Math.ceil((size - index) / mobs.length));
  const loaded = new Map(
    [...entitiesOf(pack)].filter(({ kind }) => kind === 'entity').map((one) => [one.id, one]),
  );

  const [live, liveHeap] = await weighed(() =>
    liveCrowd(
      mobs.map(({ program }) => program),
      counts,
      TICK,
    ),
  );
  const [three, threeHeap] = await weighed(() =>
    mixerCrowd(
      mobs.map(({ model }) => model),
      counts,
      TICK,
    ),
  );
  const molangJs = molangJsCrowd(
    mobs.map(({ id }) => loaded.get(id)),
    counts,
  );
  for (let step = 0; step < live.stepsToSettle; step++) live.step();
  const vmBytes = live.programs[0].matrices.buffer.byteLength;

  const ms = race({ live: () => timed(live.step), three: () => timed(three.step) }, repeats * 15);
  Object.assign(ms, race({ molangjs: molangJs.time }, repeats * 3));
  checkMatrices(live);

  const matrices = live.programs.reduce((sum, { matrixCount }) => sum + matrixCount, 0);
  return [
    row(`Crowd: a live step of ${size} mobs, against three.js's mixers`, ms.live / ms.three, 'times', {
      target: { atMost: 1.5, aim: 0.5 },
      detail: {
        liveMs: ms.live,
        threeMs: ms.three,
        kinds: mobs.length,
        matrices,
        threeMatrices: three.matrices.length / 16,
      },
    }),
    row('Crowd: their Molang alone under molangjs, against the live step', ms.molangjs / ms.live, 'times', {
      detail: { molangjsMs: ms.molangjs, expressions: molangJs.expressions },
    }),
    row(
      'Crowd: memory for each entity, with programs and matrices',
      (vmBytes + liveHeap) / size / 1024,
      'KiB',
      {
        detail: { inVm: vmBytes / size / 1024, threeKiB: threeHeap / size / 1024 },
      },
    ),
  ];
}
