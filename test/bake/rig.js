// Writes a one-entity pack from its parts and plays it in this process.
import { expect } from 'vitest';
import { bakeEntity } from '../../src/bake/bake-entity.js';
import { DEFAULT_LIMITS } from '../../src/diagnostics/limits.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { DEFAULT_CLIP_OPTIONS } from '../../src/plan/options.js';
import { MANIFEST, mobFiles, scratch, writePack } from '../support/index.js';

export const BONES = [
  { name: 'body', pivot: [0, 10, 2], cubes: [{ origin: [-3, 6, -4], size: [6, 8, 12], uv: [0, 0] }] },
  { name: 'head', parent: 'body', pivot: [0, 14, -4] },
  { name: 'tail', parent: 'body', pivot: [0, 12, 8], rotation: [30, 0, 0] },
];
export const FPS = 20;

const folder = scratch();
const mapKeys = (items, rename) =>
  Object.fromEntries(Object.entries(items).map(([key, item]) => [rename(key), item]));
const shortNames = (prefix, items) =>
  Object.fromEntries(Object.keys(items).map((key) => [key, prefix + key]));

/**
 * Definitions go by their short names. Without `scripts.animate` the entity plays its first controller, or
 * else all its animations. `render` is one render controller, and `renders` several by name.
 */
export function rigFiles(spec) {
  const { animations = {}, controllers = {}, legacyControllers, scripts, engineVersion = [1, 21, 0] } = spec;
  const {
    geometries = { default: spec.bones ?? BONES },
    renders = { main: spec.render },
    description,
  } = spec;
  const [first] = Object.keys(controllers);
  const animate = legacyControllers ? undefined : first ? [first] : Object.keys(animations);
  const files = mobFiles('rig', {
    animations,
    controllers,
    description: {
      geometry: shortNames('geometry.', geometries),
      scripts: { animate, ...scripts },
      animation_controllers: legacyControllers && [
        shortNames('controller.animation.rig.', legacyControllers),
      ],
      render_controllers: Object.keys(renders).map((name) => `controller.render.${name}`),
      ...description,
    },
  });
  const drawers = Object.entries(renders).map(([name, parts]) => [
    `controller.render.${name}`,
    { geometry: 'Geometry.default', ...parts },
  ]);
  return {
    ...files,
    'manifest.json': { ...MANIFEST, header: { ...MANIFEST.header, min_engine_version: engineVersion } },
    'models/entity/rig.geo.json': {
      format_version: '1.12.0',
      'minecraft:geometry': Object.entries(geometries).map(([name, bones]) => ({
        description: { identifier: `geometry.${name}` },
        bones,
      })),
    },
    'animation_controllers/rig.json': {
      format_version: '1.10.0',
      animation_controllers: mapKeys(
        { ...controllers, ...legacyControllers },
        (name) => `controller.animation.rig.${name}`,
      ),
    },
    'render_controllers/rig.json': {
      format_version: '1.8.0',
      render_controllers: Object.fromEntries(drawers),
    },
  };
}

/** `spec.files` replaces whole files. */
export function loadRig(spec) {
  writePack({ ...rigFiles(spec), ...spec.files }, folder);
  return new PackLoader(readPacks({ inputs: [folder] })).load(0);
}

const AT_REST = { position: [0, 0, 0], rotation: [0, 0, 0], scale: [1, 1, 1], visible: [1] };

/** One frame of a table that holds either every frame or a single one. */
export function frameOf(values, width, frame) {
  return [...(values.length === width ? values : values.subarray(frame * width, (frame + 1) * width))];
}

/** Bakes one clip: by default two seconds of `scenario/idle`, from the entity's first frame. */
export function play(spec, { clip: name = 'scenario/idle', limits, ...options } = {}) {
  const entity = loadRig(spec);
  const { baked, diagnostics, stats } = bakeEntity(entity, {
    ...DEFAULT_CLIP_OPTIONS,
    fps: FPS,
    duration: 2,
    warmup: 0,
    clips: [name].flat(),
    limits: { ...DEFAULT_LIMITS, ...limits },
    ...options,
  });
  const [clip] = baked.clips;
  const frameAt = (time) => time && Math.round((time / clip.duration) * (clip.frameCount - 1));
  const at = (bone, channel, time, pose = clip.poses[0]) => {
    const index = baked.skeletons.get(pose.geometry).findIndex((one) => one.name === bone);
    const values = pose.tracks.find((track) => track.bone === index)?.[channel] ?? AT_REST[channel];
    return frameOf(values, AT_REST[channel].length, frameAt(time));
  };
  const all = [...entity.diagnostics, ...diagnostics];
  return {
    ...{ baked, clip, stats, at, frameAt },
    diagnostics: all,
    codes: all.map(({ code }) => code),
    /** A bone's rotation about x at each of these times. */
    turns: (times, bone = 'head') => times.map((time) => at(bone, 'rotation', time)[0]),
    /** The events of one type, as `name@time`. */
    events: (type) =>
      clip.events
        .filter((event) => event.type === type)
        .map(({ name, time }) => `${name}@${Number(time.toFixed(4))}`),
  };
}

export function expectNear(actual, expected, within = 1e-3) {
  const snapped = [...actual].map((value, index) =>
    Math.abs(value - expected[index]) <= within ? expected[index] : value,
  );
  expect(snapped).toEqual([...expected]);
}

/** A looping animation that turns one bone about x, by a number or by Molang. */
export const turning = (x, more, bone = 'head') => ({
  loop: true,
  bones: { [bone]: { rotation: [x, 0, 0] } },
  ...more,
});

/** A looping animation that turns one bone about x, from 0 to 100 in one second. */
export const ramp = (more, bone = 'head') => ({
  loop: true,
  bones: { [bone]: { rotation: { '0.0': [0, 0, 0], '1.0': [100, 0, 0] } } },
  ...more,
});

/** Molang that holds from the frame at `time` on. */
export const from = (time) => `q.life_time > ${time - 0.01}`;
