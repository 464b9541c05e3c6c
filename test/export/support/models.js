// What an exporter is given, made by hand.
import { encode } from 'fast-png';
import { loadExporter } from '../../../src/export/index.js';
import { cube as bareCube, bone as tableBone, clip as tableClip } from '../cache/entities.js';

export { channel, floats } from '../cache/entities.js';

export const GEOMETRY = 'geometry.test';

export const cube = (origin, size, more) =>
  bareCube(origin, size, { mirror: false, uv: { form: 'box', offset: [0, 0] }, ...more });

/** A bone of both the tables and the geometry. Unless told otherwise it has a small cube at its pivot. */
export function bone(name, parent, pivot, more) {
  const shapes = {
    bindPoseRotation: [0, 0, 0],
    textureMeshes: [],
    locators: [],
    cubes: [cube(pivot, [2, 2, 2])],
  };
  return tableBone(name, parent, pivot, { ...shapes, ...more });
}

const steps = (value) => (Array.isArray(value) ? value : [{ frame: 0, value }]);

/** A texture or a material may be a name, or a list of steps. */
export function draw({ textures = ['textures/skin'], material = 'entity_alphatest', ...more } = {}) {
  const materials = [{ bones: '*', material: steps(material) }];
  return { controller: 'controller.render.test', textures: textures.map(steps), materials, ...more };
}

export const pose = (tracks, draws = [draw()], geometry = GEOMETRY) => ({ geometry, tracks, draws });

/** Ten frames a second. */
export const clip = (name, frameCount, tracks, more) =>
  tableClip(name, frameCount, tracks, { poses: [pose(tracks)], ...more });

export const still = (name, ...poses) => clip(name, 1, [], { poses });

/** From rows of `[r, g, b, a]`. */
export function png(rows) {
  const bytes = encode({ width: rows[0].length, height: rows.length, data: Uint8Array.from(rows.flat(2)) });
  return { name: 'image.png', format: 'png', bytes };
}

/** `bones` is a list, or lists by geometry id. `textures` adds files by their paths. */
export function model(bones, clips = [clip('scenario/idle', 1, [])], textures = {}, id = 'test:rig') {
  const skeletons = new Map(Array.isArray(bones) ? [[GEOMETRY, bones]] : Object.entries(bones));
  const files = new Map(Object.entries({ 'textures/skin': png([[[200, 100, 50, 255]]]), ...textures }));
  const file = { name: 'entity/rig.json', text: '{}', molangVersion: 0 };
  const geometries = new Map(
    [...skeletons].map(([key, list]) => [key, { id: key, textureSize: [64, 32], bones: list }]),
  );
  return {
    baked: { id, kind: 'entity', skeletons, clips },
    entity: {
      id,
      place: { file },
      geometries,
      playables: new Map(),
      legacyControllers: [],
      textures: new Map([['default', 'textures/skin']]),
    },
    geometries,
    readTexture: (path) => files.get(path),
  };
}

export async function exported(format, source, options) {
  const exporter = await loadExporter(format);
  return exporter(source, { stem: 'rig', godotExtension: 'tscn', ...options });
}
