// The same models as Blockbench projects and as Bedrock files, each written out as Blockbench writes it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { bake, cacheOf } from '../processes.js';
import { row } from '../report.js';
import { race } from '../timing.js';

const BONES = 24;
const CUBES_IN_A_BONE = 3;
const ANIMATIONS = ['idle', 'walk', 'run', 'attack', 'hurt', 'die'];
const TIMES = [0, 0.25, 0.5, 0.75, 1];
const FACES = ['north', 'east', 'south', 'west', 'up', 'down'];

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const uuidOf = (...numbers) => `${numbers.join('a').padStart(8, '0')}-0000-4000-8000-000000000000`;
const anglesOf = (model, animation, bone, key) =>
  times(3, (axis) => ((model + 7 * animation + 13 * bone + 29 * key * (axis + 1)) % 90) - 45.5);
const tabbed = (json) =>
  JSON.stringify(json, null, '\t').replace(
    /\[\s+([^[\]{}"]*?)\s+\]/g,
    (_, numbers) => `[${numbers.replace(/\s+/g, ' ')}]`,
  );

function projectOf(model) {
  const cube = (bone, index) => ({
    ...{
      name: 'cube',
      box_uv: false,
      rescale: false,
      locked: false,
      render_order: 'default',
      autouv: 0,
      color: 1,
    },
    ...{
      from: [-index - 2, bone, 0],
      to: [-index, bone + 2, 2],
      origin: [0, 0, 0],
      type: 'cube',
      uuid: uuidOf(1, bone, index),
    },
    faces: Object.fromEntries(FACES.map((face) => [face, { uv: [0, 0, 2, 2], texture: 0 }])),
  });
  const animator = (animation, bone) => ({
    name: `bone${bone}`,
    type: 'bone',
    keyframes: TIMES.map((time, key) => {
      const [x, y, z] = anglesOf(model, animation, bone, key).map(String);
      const uuid = uuidOf(animation, bone, key);
      return {
        channel: 'rotation',
        data_points: [{ x, y, z }],
        uuid,
        time,
        color: -1,
        interpolation: 'linear',
      };
    }),
  });
  return {
    meta: { format_version: '4.10', model_format: 'bedrock', box_uv: false },
    resolution: { width: 64, height: 64 },
    elements: times(BONES, (bone) => times(CUBES_IN_A_BONE, (index) => cube(bone, index))).flat(),
    outliner: times(BONES, (bone) => ({
      ...{
        name: `bone${bone}`,
        origin: [0, bone, 0],
        uuid: uuidOf(bone),
        export: true,
        isOpen: false,
        visibility: true,
      },
      children: times(CUBES_IN_A_BONE, (index) => uuidOf(1, bone, index)),
    })),
    animations: ANIMATIONS.map((name, animation) => ({
      ...{ name, loop: 'loop', length: 1, override: false, snapping: 24 },
      animators: Object.fromEntries(times(BONES, (bone) => [uuidOf(bone), animator(animation, bone)])),
    })),
  };
}

function bedrockFilesOf(model) {
  const uv = Object.fromEntries(FACES.map((face) => [face, { uv: [0, 0], uv_size: [2, 2] }]));
  const bones = times(BONES, (bone) => ({
    name: `bone${bone}`,
    pivot: [0, bone, 0],
    cubes: times(CUBES_IN_A_BONE, (index) => ({ origin: [index, bone, 0], size: [2, 2, 2], uv })),
  }));
  const keysOf = (animation, bone) =>
    TIMES.map((time, key) => [time.toFixed(2), anglesOf(model, animation, bone, key)]);
  const animations = ANIMATIONS.map((name, animation) => {
    const channels = times(BONES, (bone) => [
      `bone${bone}`,
      { rotation: Object.fromEntries(keysOf(animation, bone)) },
    ]);
    return [name, { loop: true, animation_length: 1, bones: Object.fromEntries(channels) }];
  });
  return {
    'geo.json': {
      format_version: '1.12.0',
      'minecraft:geometry': [{ description: { identifier: 'geometry.unknown' }, bones }],
    },
    'animation.json': { format_version: '1.8.0', animations: Object.fromEntries(animations) },
  };
}

export function measure({ scratch, repeats, smoke }) {
  const count = smoke ? 2 : 200;
  const out = scratch();
  let expected;
  const baking = (filesOf) => {
    const folder = scratch();
    for (let model = 0; model < count; model++) {
      for (const [suffix, json] of Object.entries(filesOf(model)))
        fs.writeFileSync(path.join(folder, `mob${model}.${suffix}`), tabbed(json));
    }
    return () => {
      const { ms, entities } = bake({ inputs: [folder] }, out);
      assert.equal(entities.length, count);
      const pose = [...cacheOf(out, entities.at(-1)).sample('animation/run', 0.4).computeMatrices()];
      assert.deepEqual(pose, (expected ??= pose));
      return ms;
    };
  };
  const projectsMs = baking((model) => ({ bbmodel: projectOf(model) }));
  const detail = race({ projectsMs, bedrockMs: baking(bedrockFilesOf) }, repeats);
  const share = detail.bedrockMs / detail.projectsMs;
  return [
    row('Speed of .bbmodel files, against the same models as Bedrock files', share, 'x', {
      target: { atLeast: 0.5 },
      detail,
    }),
  ];
}
