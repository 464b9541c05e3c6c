// A pack of any size, made of what real ones hold most: waves, keyframes, and a controller with cross-fades.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { cacheOf } from './processes.js';

const MANIFEST = {
  format_version: 2,
  header: {
    name: 'generated',
    uuid: '00000000-0000-4000-8000-000000000001',
    version: [1, 0, 0],
    min_engine_version: [1, 21, 0],
  },
  modules: [{ type: 'resources', uuid: '00000000-0000-4000-8000-000000000002', version: [1, 0, 0] }],
};

const STATES = {
  default: {
    animations: ['idle'],
    transitions: [{ walking: 'q.modified_move_speed > 0.1' }],
    blend_transition: 0.2,
  },
  walking: {
    animations: ['walk'],
    transitions: [{ default: 'q.modified_move_speed <= 0.1' }],
    blend_transition: 0.2,
  },
};

// `n` differs for each bone of each entity, so that no two texts or tables are the same.
const swingOf = (n) => 5 + (n % 9973) / 400;
const phaseOf = (n) => (n * 37) % 360;

const CHANNELS = {
  idle: (n) => ({
    rotation: [
      `math.sin(q.anim_time * 180 - ${phaseOf(n)}) * ${swingOf(n)}`,
      0,
      `${n % 7} + math.cos(q.anim_time * 90 - ${phaseOf(n)}) * 2`,
    ],
  }),
  walk: (n) => ({
    rotation: [`math.cos(q.anim_time * 360 + ${phaseOf(n)}) * ${swingOf(n)} * q.modified_move_speed`, 0, 0],
    position: [0, `math.clamp(math.sin(q.anim_time * 720 + ${phaseOf(n)}) * ${swingOf(n)}, 0, 9) / 8`, 0],
  }),
  dance: (n) => ({
    rotation: Object.fromEntries(
      [0, 1, -0.5, 0.25, 0].map((reach, key) => [
        (key / 2).toFixed(1),
        { post: [reach * swingOf(n), reach * 9, 0], lerp_mode: 'catmullrom' },
      ]),
    ),
  }),
};

function filesOf(entity, boneCount) {
  const name = `mob${entity}`;
  const bones = Array.from({ length: boneCount }, (_, bone) => ({
    name: `bone${bone}`,
    parent: bone > 0 ? `bone${(bone - 1) >> 1}` : undefined,
    pivot: [bone % 5, bone % 17, 0],
    cubes: [{ origin: [bone % 5, bone % 17, 0], size: [2, 3, 2], uv: [0, 0] }],
  }));
  const animations = Object.entries(CHANNELS).map(([kind, channels]) => [
    `animation.${name}.${kind}`,
    {
      loop: true,
      bones: Object.fromEntries(
        bones.map((bone, index) => [bone.name, channels(entity * boneCount + index)]),
      ),
    },
  ]);
  const description = {
    identifier: `bench:${name}`,
    geometry: { default: `geometry.${name}` },
    animations: {
      ...Object.fromEntries(animations.map(([id]) => [id.split('.')[2], id])),
      move: `controller.animation.${name}`,
    },
    scripts: { animate: ['move'] },
  };
  return {
    [`entity/${name}.json`]: { format_version: '1.10.0', 'minecraft:client_entity': { description } },
    [`animations/${name}.json`]: { format_version: '1.8.0', animations: Object.fromEntries(animations) },
    [`animation_controllers/${name}.json`]: {
      format_version: '1.10.0',
      animation_controllers: { [`controller.animation.${name}`]: { states: STATES } },
    },
    [`models/entity/${name}.geo.json`]: {
      format_version: '1.12.0',
      'minecraft:geometry': [
        { description: { identifier: `geometry.${name}`, texture_width: 16, texture_height: 16 }, bones },
      ],
    },
  };
}

export function generatePack(folder, { entities, bones = 24 }) {
  const write = (name, json) => {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), JSON.stringify(json, null, 2));
  };
  write('manifest.json', MANIFEST);
  for (let entity = 0; entity < entities; entity++)
    for (const [name, json] of Object.entries(filesOf(entity, bones))) write(name, json);

  /** Holds the last bone of the last entity to its formula. */
  function checkBake(out, baked, degrees = 0.01) {
    assert.equal(baked.length, entities, 'entities are missing');
    const cache = cacheOf(
      out,
      baked.find(({ id }) => id === `bench:mob${entities - 1}`),
    );
    const pose = cache.sample('animation/idle', 1.5);
    const actual = pose.rotation[pose.bones.findIndex(({ name }) => name === `bone${bones - 1}`) * 3];
    const n = entities * bones - 1;
    const expected = Math.sin(((270 - phaseOf(n)) * Math.PI) / 180) * swingOf(n);
    assert(Math.abs(actual - expected) < degrees, `a bone is at ${actual} and should be at ${expected}`);
  }
  return { name: 'generated', inputs: [folder], bases: [], checkBake };
}
