import path from 'node:path';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { writeFiles } from '../support/files.js';
import { HAS_BLENDER, NO_BLENDER, probeInBlender } from './support/blender.js';
import { crane, CRANE_AT_END, HOOK_AT_REST } from './support/crane.js';
import { openGlb } from './support/gltf.js';
import { bone, clip, draw, exported, floats, GEOMETRY, model, pose, still } from './support/models.js';
import { near } from './support/near.js';

/** A body with a part that blinks, a coat over it, and a baby that takes the place of both. */
function family() {
  const bones = {
    [GEOMETRY]: [bone('body', -1, [0, 8, 0]), bone('head', 0, [0, 16, -8], { rotation: [20, 0, 0] })],
    'geometry.coat': [bone('body', -1, [0, 24, 0])],
    'geometry.baby': [bone('body', -1, [4, 4, -4])],
  };
  const turn = [{ bone: 0, rotation: floats([0, 0, 0], [0, 40, 10], [0, 80, 20]) }];
  const dressed = (tracks) => [pose(tracks), pose(turn, [draw({ controller: 'coat' })], 'geometry.coat')];
  return model(bones, [
    clip('scenario/idle', 3, [], { poses: dressed(turn) }),
    clip('blink', 3, [], { poses: dressed([{ bone: 1, visible: Uint8Array.of(1, 0, 1) }]) }),
    { ...still('baby', pose([], [draw()], 'geometry.baby')), scale: floats(0.5, 0.5, 0.5) },
  ]);
}

const SAMPLES = [
  { clip: 'scenario/idle', time: 0.1 },
  { clip: 'baby', time: 0 },
  { clip: 'blink', time: 0.1 },
  { clip: 'blink', time: 0.2 },
];

describe('in Blender', () => {
  let lifted, dressed, thinned, familyGlb, thinnedGlb;

  beforeEach(({ skip }) => skip(!HAS_BLENDER, NO_BLENDER));
  beforeAll(async () => {
    if (!HAS_BLENDER) return;
    const bytesOf = async (source, options) => (await exported('glb', source, options)).files[0].bytes;
    familyGlb = await bytesOf(family());
    thinnedGlb = await bytesOf(crane(), { tolerance: 0.05 });
    const folder = writeFiles({
      'crane.glb': await bytesOf(crane()),
      'family.glb': familyGlb,
      'thinned.glb': thinnedGlb,
    });
    [lifted, dressed, thinned] = probeInBlender([
      { file: path.join(folder, 'crane.glb'), samples: [{ clip: 'animation/lift', time: 1 }] },
      { file: path.join(folder, 'family.glb'), samples: SAMPLES },
      { file: path.join(folder, 'thinned.glb'), samples: [{ clip: 'animation/lift', time: 1 }] },
    ]);
  });

  test('the rest pose faces the way that the clips do', () => {
    expect(lifted.rest.bones.hook).toEqual(near(HOOK_AT_REST));
    expect(Math.max(...lifted.rest.corners.map(([, , z]) => z))).toBeGreaterThan(HOOK_AT_REST[2] - 0.1);
  });

  test('the rig worked out by hand agrees', () => {
    for (const name of ['mast', 'boom', 'hook']) {
      expect(lifted.samples[0].bones[name], name).toEqual(near(CRANE_AT_END[name]));
    }
  });

  test('so it does with rotations in 16 bits', async () => {
    expect((await openGlb(thinnedGlb)).json.accessors.map(({ componentType }) => componentType)).toContain(
      5122,
    );
    expect(thinned.samples[0].bones.hook).toEqual(near(CRANE_AT_END.hook, 2.5));
  });

  test('several geometries are one armature, with one action for each clip', () => {
    expect(dressed).toMatchObject({ armatures: 1, meshes: 3 });
    expect(dressed.actions.toSorted()).toEqual(['baby_rig', 'blink_rig', 'scenario/idle_rig']);
  });

  test('each action shows the triangles that three.js shows', async () => {
    const player = await openGlb(familyGlb);
    SAMPLES.forEach(({ clip, time }, index) => {
      const corners = player
        .seek(clip, time)
        .triangles()
        .flatMap((triangle) => triangle.corners);
      const inBlender = dressed.samples[index].corners;
      expect(inBlender, clip).toHaveLength(corners.length);
      for (const corner of corners) expect(inBlender, clip).toContainEqual(near(corner.toArray()));
    });
  });
});
