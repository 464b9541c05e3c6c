import { writeFiles } from './files.js';

const uuid = (n) => `00000000-0000-4000-8000-00000000000${n}`;

export const MANIFEST = {
  format_version: 2,
  header: { name: 'test', uuid: uuid(1), version: [1, 0, 0], min_engine_version: [1, 21, 0] },
  modules: [{ type: 'resources', uuid: uuid(2), version: [1, 0, 0] }],
};

/** Writes a pack into a scratch folder and returns the folder. It gets a manifest unless `files` has that key. */
export function writePack(files, folder) {
  return writeFiles({ 'manifest.json': MANIFEST, ...files }, folder);
}

const BONES = [
  { name: 'body', pivot: [0, 8, 0], cubes: [{ origin: [-2, 4, -4], size: [4, 4, 8], uv: [0, 0] }] },
  {
    name: 'head',
    parent: 'body',
    pivot: [0, 8, -4],
    cubes: [{ origin: [-1, 8, -6], size: [2, 2, 2], uv: [0, 12] }],
  },
];
const NOD = { loop: true, bones: { head: { rotation: ['math.sin(q.anim_time * 360) * 20', 0, 0] } } };

/**
 * The files of one small entity, `test:<name>`, for `writePack`. Animations and controllers are given by
 * short name, and `description` adds to the entity's own. Without them it has one animation, `nod`.
 */
export function mobFiles(name, options = {}) {
  const { id = `test:${name}`, bones = BONES, animations = { nod: NOD }, controllers = {} } = options;
  const byId = (prefix, items) =>
    Object.fromEntries(Object.entries(items).map(([key, item]) => [`${prefix}.${name}.${key}`, item]));
  const shortNames = (prefix, items) => Object.keys(items).map((key) => [key, `${prefix}.${name}.${key}`]);
  const hasControllers = Object.keys(controllers).length > 0;
  return {
    [`entity/${name}.entity.json`]: {
      format_version: '1.10.0',
      'minecraft:client_entity': {
        description: {
          identifier: id,
          geometry: { default: `geometry.${name}` },
          animations: Object.fromEntries([
            ...shortNames('animation', animations),
            ...shortNames('controller.animation', controllers),
          ]),
          scripts: { animate: Object.keys(hasControllers ? controllers : animations) },
          ...options.description,
        },
      },
    },
    [`models/entity/${name}.geo.json`]: {
      format_version: '1.12.0',
      'minecraft:geometry': [
        { description: { identifier: `geometry.${name}`, texture_width: 32, texture_height: 32 }, bones },
      ],
    },
    [`animations/${name}.animation.json`]: {
      format_version: '1.8.0',
      animations: byId('animation', animations),
    },
    ...(hasControllers && {
      [`animation_controllers/${name}.json`]: {
        format_version: '1.10.0',
        animation_controllers: byId('controller.animation', controllers),
      },
    }),
  };
}
