import { entityFile, manifest } from './helpers.js';

const corners = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
];

/** A small pack in which every form that the reader knows occurs once, for the fuzzer to damage. */
export const EVERY_FORM = {
  'manifest.json': manifest({}, { subpacks: [{ folder_name: 'a', name: 'A', memory_tier: 1 }] }),
  'entity/mob.json': entityFile('test:mob', {
    min_engine_version: '1.8.0',
    geometry: { default: 'geometry.mob', old: 'geometry.old' },
    textures: { default: 'textures/mob' },
    materials: { default: 'entity' },
    animations: { a: 'animation.mob.a', c: 'controller.animation.mob' },
    animation_controllers: [{ c: 'controller.animation.mob' }],
    render_controllers: [{ 'controller.render.mob': 'q.a' }],
    scripts: { animate: ['a', { c: 'q.a' }], initialize: ['v.a = 1;'], scale: '2', scaleX: 'v.a' },
  }),
  'entity/server.json': {
    'minecraft:entity': {
      description: { identifier: 'test:mob', properties: { 'a:b': { values: ['x'], default: 'x' } } },
      component_groups: { baby: { 'minecraft:is_baby': {}, 'minecraft:scale': { value: 0.5 } } },
    },
  },
  'animations/mob.json': {
    format_version: '1.8.0',
    animations: {
      'animation.mob.a': {
        loop: true,
        animation_length: 2,
        anim_time_update: 'q.a',
        bones: {
          body: {
            rotation: [{ y: 1 }, { x: 'q.a' }],
            position: [1, 'q.a', 3],
            relative_to: { rotation: 'entity' },
          },
          head: {
            scale: {
              0: 1,
              0.5: { pre: [2], post: 3, lerp_mode: 'catmullrom' },
              1: { post: { vector: [1, 2, 3] } },
            },
            position: { 0: [0, 0, 0], 1: { vector: [1, 2, 3], easing: 'step', easingArgs: [3] } },
          },
        },
        timeline: { 1: ['v.a = 1;'] },
        particle_effects: { 0: { effect: 'dust', locator: 'nose' } },
      },
    },
  },
  'animation_controllers/mob.json': {
    animation_controllers: {
      'controller.animation.mob': {
        initial_state: 'a',
        states: {
          a: {
            animations: [{ a: 'v.b' }],
            transitions: [{ b: 'q.a' }],
            variables: { b: { input: 'q.a', remap_curve: { 0: 1 } } },
            blend_transition: { 1: 0 },
          },
          b: {
            parameters: ['q.a'],
            animations: [{ a: [{ 0: 0, 1: 1 }] }],
            on_entry: ['v.a = 1;'],
            sound_effects: [{ effect: 'hum' }],
            blend_transition: 0.2,
          },
        },
      },
    },
  },
  'render_controllers/mob.json': {
    render_controllers: {
      'controller.render.mob': {
        arrays: { geometries: { 'array.a': ['geometry.default'] } },
        geometry: 'array.a[0]',
        textures: ['texture.default'],
        part_visibility: [{ '*': true }],
        color: { r: 1 },
        uv_anim: { offset: [0, 1], scale: [1, 1] },
      },
    },
  },
  'models/mob.json': {
    'geometry.old:geometry.mob': {
      texturewidth: 32,
      bones: [{ name: 'body', reset: true, bind_pose_rotation: [90, 0, 0] }],
    },
    'minecraft:geometry': [
      {
        description: { identifier: 'geometry.mob', texture_width: 16, texture_height: 16 },
        bones: [
          {
            name: 'head',
            parent: 'body',
            binding: 'q.a',
            locators: { nose: [0, 1, 0], ear: { offset: [1, 1, 0] } },
            texture_meshes: [{ texture: 'default' }],
          },
          {
            name: 'body',
            pivot: [0, 1, 0],
            cubes: [
              { origin: [0, 0, 0], size: [1, 1, 1], uv: [0, 0] },
              { inflate: 1, uv: { up: { uv: [0, 0], uv_size: [1, 1], uv_rotation: 90 } } },
            ],
            poly_mesh: {
              positions: corners,
              uvs: [[0, 0]],
              polys: [
                [
                  [0, 0, 0],
                  [1, 0, 0],
                  [2, 0, 0],
                ],
              ],
            },
          },
        ],
      },
    ],
  },
};
