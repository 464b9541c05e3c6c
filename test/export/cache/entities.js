// Small baked entities, made by hand, for the tests of the cache and the runtime.
import { exportCache } from '../../../src/export/cache.js';

export const floats = (...values) => Float32Array.from(values.flat());

/** A channel from a function of the frame that gives `[x, y, z]`. */
export const channel = (frameCount, valueAt) =>
  Float32Array.from(Array.from({ length: frameCount }, (_, frame) => valueAt(frame)).flat());

export const bone = (name, parent, pivot, more) => ({ name, parent, pivot, rotation: [0, 0, 0], ...more });

export function clip(name, frameCount, tracks, more) {
  return {
    name,
    duration: (frameCount - 1) / 10,
    frameCount,
    loop: 'hold_on_last_frame',
    timing: 'given',
    warmup: 0,
    inputs: {},
    scale: floats(1, 1, 1),
    poses: [{ geometry: 'geometry.test', tracks, draws: [] }],
    events: [],
    ...more,
  };
}

export function entity(bones, clips) {
  return { id: 'test:rig', kind: 'entity', skeletons: new Map([['geometry.test', bones]]), clips };
}

export function cube(origin, size, more) {
  const pivot = origin.map((low, axis) => low + size[axis] / 2);
  return { origin, size, pivot, rotation: [0, 0, 0], inflate: 0, ...more };
}

/** What an exporter is given. `shapes` adds cubes and the like to the bones of that name. */
export function source(baked, shapes = {}) {
  const withShapes = (bone) => ({
    bindPoseRotation: [0, 0, 0],
    cubes: [],
    textureMeshes: [],
    locators: [],
    ...bone,
    ...(Object.hasOwn(shapes, bone.name) && shapes[bone.name]),
  });
  const geometries = new Map(
    [...baked.skeletons].map(([id, bones]) => [id, { id, bones: bones.map(withShapes) }]),
  );
  return { baked, geometries };
}

export function cacheBytes(baked, tolerance, shapes) {
  return exportCache(source(baked, shapes), { stem: 'test', tolerance }).files[0].bytes;
}

export const CRANE_SHAPES = {
  base: { cubes: [cube([-4, 0, -4], [8, 8, 8])] },
  arm: { cubes: [cube([-1, 8, -1], [2, 16, 2])] },
  hook: { cubes: [cube([-1, 24, -6], [2, 2, 6])] },
};

/** Uses every field of the tables. The frozen fixtures hold it, so it must never change. */
export function crane() {
  const bones = [
    bone('base', -1, [0, 0, 0]),
    bone('arm', 0, [0, 8, 0], { rotation: [0, 0, 22.5] }),
    bone('hook', 1, [0, 24, 1 / 3], {
      locators: [{ name: 'tip', offset: [0, 25, -6], rotation: [0, 90, 0] }],
    }),
  ];
  const swing = () => channel(41, (frame) => [(frame * (40 - frame)) / 10, 0, -5]);
  const steps = (...values) => values.map((value, index) => ({ frame: index * 2, value }));
  const spin = clip(
    'animation/spin',
    41,
    [
      { bone: 0, rotation: channel(41, (frame) => [0, (frame * 18) % 360, 0]) },
      { bone: 1, position: floats(0, 1, 0), rotation: swing() },
      {
        bone: 2,
        rotation: swing(),
        scale: channel(41, (frame) => [1, 1 + Math.min(frame, 40 - frame) / 40, 1]),
      },
    ],
    {
      loop: true,
      timing: 'period',
      seamless: true,
      warmup: 0.5,
      events: [
        { time: 0, type: 'sound', name: 'creak' },
        { time: 3.5, type: 'particle', name: 'dust', locator: 'tip' },
      ],
    },
  );
  const draw = {
    controller: 'controller.render.crane',
    active: Uint8Array.of(1, 1, 0),
    textures: [steps('textures/crane', 'textures/grúa 🏗'), steps('')],
    materials: [{ bones: '*', material: steps('entity_alphatest') }],
    hiddenBones: [0, 2],
    color: floats(1, 0.5, 0.25, 1),
    overlayColor: floats([1, 0, 0, 0], [1, 0, 0, 0.5], [1, 0, 0, 1]),
    hurtColor: floats(1, 0, 0, 0.25),
    fireColor: floats(1, 0.5, 0, 0.25),
    uvOffset: floats([0, 0], [0, 0.5], [0, 1]),
    uvScale: floats(1, 0.5),
  };
  const fold = clip('controller/work/fold', 3, [], {
    loop: true,
    timing: 'main-period',
    seamless: false,
    seam: { bone: 'hook', channel: 'position', gap: 4 },
    inputs: { 'query.is_sitting': '1', "query.property('a:b')": "'x'" },
    reached: false,
    unreachedBecause: 'no transition leads to it',
    scale: floats([1, 1, 1], [1.5, 1.5, 1.5], [2, 2, 2]),
    poses: [
      {
        geometry: 'geometry.test',
        tracks: [
          { bone: 2, position: floats([0, 0, 0], [0, -2, 0], [0, -4, 0]), visible: Uint8Array.of(1, 0, 1) },
        ],
        draws: [draw],
      },
      { geometry: 'geometry.crate', tracks: [{ bone: 0, visible: Uint8Array.of(0) }], draws: [] },
    ],
    events: [{ time: 0, type: 'state', name: 'work/fold' }],
  });
  const rest = clip('controller/work/default', 1, [], { loop: false, timing: 'still', reached: true });
  const baked = entity(bones, [spin, fold, rest]);
  baked.skeletons.set('geometry.crate', [bone('crate', -1, [0, -1.5, 0])]);
  return { ...baked, id: 'test:crane' };
}
