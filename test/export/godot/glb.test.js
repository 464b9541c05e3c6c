import { expect, test } from 'vitest';
import { openGlb } from '../support/gltf.js';
import { projectOf } from '../support/godot.js';
import { GODOT_4 } from '../support/godot4.js';
import { bone, clip, exported, floats, model } from '../support/models.js';

function withLoops() {
  const nod = [{ bone: 0, rotation: floats([0, 0, 0], [20, 0, 0], [0, 0, 0]) }];
  const modes = {
    'scenario/walk': true,
    bite: false,
    sit: 'hold_on_last_frame',
    run: true,
    'run-loop': true,
  };
  const clips = Object.entries(modes).map(([name, loop]) => clip(name, 3, nod, { loop }));
  return exported('glb', model([bone('head', -1, [0, 0, 0])], clips), { loopSuffix: true });
}

test("--loop-suffix marks each loop once, and keeps the clip's own name beside it", async () => {
  const { json } = await openGlb((await withLoops()).files[0].bytes);
  expect(json.animations.map(({ name, extras }) => [name, extras.clip])).toEqual([
    ['scenario/walk-loop', 'scenario/walk'],
    ['bite', undefined],
    ['sit', undefined],
    ['run_2-loop', 'run'],
    ['run-loop', undefined],
  ]);
});

test("Godot 4's importer loops just those", async ({ skip }) => {
  skip(!GODOT_4.isPresent, GODOT_4.absence);
  const [{ animations }] = await GODOT_4.probe(projectOf(await withLoops()), [{ glb: 'models/rig.glb' }]);
  const looping = Object.keys(animations).filter((name) => animations[name].loop);
  expect(looping.toSorted()).toEqual(['run-loop', 'run_2-loop', 'scenario_walk-loop']);
  expect(Object.keys(animations)).toHaveLength(5);
});
