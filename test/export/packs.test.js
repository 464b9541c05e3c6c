// Whole packs, baked by the command, in the programs that people open them with.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openCache } from '../../src/runtime/index.js';
import { bakeCli, EXAMPLE, realPack, SHARED } from '../support/index.js';
import { complaints, openGlb } from './support/gltf.js';
import { GODOTS } from './support/godot.js';
import { gap, MILLIMETRE } from './support/near.js';

/** Frames from the start to the end. Between frames a step key holds here, and slides in the runtime. */
function timesOf({ duration, frameCount }) {
  const last = frameCount - 1;
  return [...new Set([0, 0.3, 0.7, 1].map((share) => (duration * Math.round(share * last)) / (last || 1)))];
}

/** Each moment to compare, with every bone's matrix as the runtime has it. */
function momentsOf(cacheBytes) {
  const cache = openCache(cacheBytes);
  const poses = new Map([...cache.skeletons.keys()].map((id) => [id, cache.createPose(id)]));
  return cache.clips.flatMap((clip) =>
    timesOf(clip).map((time) => ({
      clip: clip.name,
      time,
      bones: clip.poses.flatMap(({ geometry }) => {
        const pose = cache.sample(clip, time, poses.get(geometry), 'hold_on_last_frame');
        const matrices = pose.computeMatrices();
        return pose.bones.map(({ name }, index) => ({
          geometry,
          name,
          index,
          matrix: matrices.slice(16 * index, 16 * index + 16),
        }));
      }),
    })),
  );
}

/** The bones that are over a millimetre out. `seek(moment, index)` gives a way to look up a bone's matrix. */
function strays(id, moments, seek) {
  return moments.flatMap((moment, index) => {
    const matrixOf = seek(moment, index);
    const far = moment.bones.filter((bone) => !(gap(bone.matrix, matrixOf(bone)) < MILLIMETRE));
    return far.map(({ name }) => `${id} ${moment.clip} at ${moment.time}: ${name}`);
  });
}

const SOME_MOBS = ['cow', 'wolf', 'spider', 'warden', 'player', 'villager_v2', 'bow'];

describe.for([
  ['the example', EXAMPLE, true, 4, ['*']],
  ['the vanilla pack (skipped without the real packs)', realPack('vanilla'), SHARED, 180, SOME_MOBS],
])('%s', ([, pack, present, fewestEntities, inGodot]) => {
  let out, entities;
  const read = (entity, format) => fs.readFileSync(path.join(out, entity.files[format]));

  beforeAll(() => {
    if (!present) return;
    const baked = bakeCli([pack, '--format', 'cache,glb']);
    expect(baked.status, baked.stderr).toBe(0);
    ({
      out,
      index: { entities },
    } = baked);
    expect(entities.length).toBeGreaterThanOrEqual(fewestEntities);
  });

  test.skipIf(!present)('every glb passes the Khronos validator', async () => {
    for (const entity of entities) expect(await complaints(read(entity, 'glb')), entity.id).toEqual([]);
  });

  test.skipIf(!present)('three.js puts every bone within 1 mm of the runtime', async () => {
    for (const entity of entities) {
      const player = await openGlb(read(entity, 'glb'));
      const found = strays(entity.id, momentsOf(read(entity, 'cache')), ({ clip, time }) => {
        player.seek(clip, time);
        return ({ name, geometry }) => player.bone(name, geometry).matrixWorld.elements;
      });
      expect(found).toEqual([]);
    }
  });

  test.skipIf(!present).for(GODOTS)(
    '$name puts every bone within 1 mm of the runtime',
    async (godot, { skip }) => {
      skip(!godot.isPresent, godot.absence);
      const scenes = bakeCli([
        pack,
        '--format',
        `cache,${godot.format}`,
        ...inGodot.flatMap((glob) => ['--entity', glob]),
      ]);
      const chosen = scenes.index.entities;
      expect(chosen.length).toBeGreaterThanOrEqual(4);
      const moments = chosen.map(({ files }) =>
        momentsOf(fs.readFileSync(path.join(scenes.out, files.cache))),
      );
      const jobs = chosen.map((entity, at) => ({
        scene: entity.files[godot.format],
        samples: moments[at].map(({ clip, time }) => ({ animation: clip.replaceAll('/', '.'), time })),
      }));
      const answers = await godot.probe(scenes.out, jobs);
      answers.forEach(({ samples, meshes }, at) => {
        const seek = (_, moment) => (bone) => samples[moment][bone.geometry].matrices[bone.index];
        expect(strays(chosen[at].id, moments[at], seek)).toEqual([]);
        expect(
          meshes.flat().some(({ texture }) => texture),
          chosen[at].id,
        ).toBe(true);
      });
    },
  );
});
