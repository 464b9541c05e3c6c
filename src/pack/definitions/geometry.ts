import type { Bone, Cube, Geometry } from '../model.js';
import { childPlace } from '../place.js';
import { lostBindPoses, restoreBindPoses } from './bind-poses.js';
import { withDeferredCubes } from './deferred-cubes.js';
import { isDragon, restoreDragonRig } from './dragon-rig.js';
import type { BoneDraft, GeometryLayer } from './geometry-layer.js';
import { ZERO, type Item, type Reader } from './reader.js';
import { readCube, readLocator, readPolyMesh, readTextureMesh } from './shapes.js';

/** Whether a geometry that is or inherits from this one is mended by what its cubes show. */
export const isMendedByCubes = (id: string): boolean => lostBindPoses(id) || isDragon(id);

/**
 * Merges a geometry with those that it inherits from. `layers` starts with the geometry itself. If cubes were left
 * out of them, `readWhole` gives the geometry with its cubes, once a bone is asked for those.
 */
export function readGeometry(
  reader: Reader,
  layers: readonly GeometryLayer[],
  readWhole?: () => Geometry,
): Geometry {
  const drafts = new Map<string, BoneDraft>();
  let width: number | undefined;
  let height: number | undefined;
  for (const layer of layers.toReversed()) {
    width = readTextureSide(reader, layer, 'width') ?? width;
    height = readTextureSide(reader, layer, 'height') ?? height;
    for (const bone of reader.items(layer.json.bones, layer.place, 'bones'))
      mergeBone(reader, bone, layer, drafts);
  }
  for (const { id } of layers) restoreDragonRig(id, drafts);
  const ordered = linkBones(reader, drafts);
  for (const { id } of layers) restoreBindPoses(id, drafts);

  const indices = new Map<BoneDraft | undefined, number>(ordered.map((draft, index) => [draft, index]));
  let whole: Geometry | undefined;
  const bones = ordered.map((draft, index): Bone => {
    const bone = finishBone(draft, indices.get(draft.parent) ?? -1);
    if (!readWhole) return Object.assign(bone, { cubes: settleCubes(draft) });
    return withDeferredCubes(bone, () => (whole ??= readWhole()).bones[index].cubes);
  });
  const side = width ?? height;
  const { id, place } = layers[0];
  return { id, place, textureSize: side === undefined ? undefined : [side, height ?? side], bones };
}

function readTextureSide(reader: Reader, { json, place }: GeometryLayer, side: string): number | undefined {
  const description = childPlace(place, 'description');
  const size =
    reader.number(
      reader.object(json.description, description)[`texture_${side}`],
      description,
      `texture_${side}`,
    ) ?? reader.number(json[`texture${side}`], place, `texture${side}`);
  return size !== undefined && size > 0 ? size : undefined;
}

/** With every field, so that all drafts have one shape. */
function newDraft(name: string, layer: GeometryLayer): BoneDraft {
  return {
    name,
    layer,
    parentName: undefined,
    parent: undefined,
    pivot: undefined,
    rotation: undefined,
    bindPoseRotation: undefined,
    neverRender: undefined,
    inflate: undefined,
    mirror: undefined,
    binding: undefined,
    cubes: [],
    polyMesh: undefined,
    textureMeshes: [],
    locators: [],
  };
}

function mergeBone(
  reader: Reader,
  { value, place }: Item,
  layer: GeometryLayer,
  drafts: Map<string, BoneDraft>,
): void {
  const json = reader.object(value, place);
  const name = typeof json.name === 'number' ? String(json.name) : json.name;
  if (typeof name !== 'string') {
    reader.warn('invalid-value', 'this bone has no name; it is ignored', place);
    return;
  }
  const key = name.toLowerCase();
  let bone = drafts.get(key);
  if (!bone) drafts.set(key, (bone = newDraft(name, layer)));
  // A bone's `inflate` and `mirror` reach the cubes that it inherits, but not those of a namesake beside it.
  else if (bone.layer === layer) {
    settleCubes(bone);
    bone.inflate = bone.mirror = undefined;
  }
  bone.layer = layer;

  if (reader.boolean(json.reset, place, 'reset')) {
    bone.cubes = [];
    bone.textureMeshes = [];
    bone.polyMesh = undefined;
  }
  const parent = reader.string(json.parent, place, 'parent');
  if (parent !== undefined)
    bone.parentName = parent ? { value: parent, place: childPlace(place, 'parent') } : undefined;
  bone.pivot = reader.vector(json.pivot, place, 'pivot') ?? bone.pivot;
  bone.rotation = reader.vector(json.rotation, place, 'rotation') ?? bone.rotation;
  bone.bindPoseRotation =
    reader.vector(json.bind_pose_rotation, place, 'bind_pose_rotation') ?? bone.bindPoseRotation;
  bone.neverRender = reader.boolean(json.neverRender, place, 'neverRender') ?? bone.neverRender;
  bone.inflate = reader.number(json.inflate, place, 'inflate') ?? bone.inflate;
  bone.mirror = reader.boolean(json.mirror, place, 'mirror') ?? bone.mirror;
  if (json.binding !== undefined) bone.binding = reader.strings(json.binding, place, 'binding').at(0);
  if (json.poly_mesh) bone.polyMesh = readPolyMesh(reader, json.poly_mesh, childPlace(place, 'poly_mesh'));

  if (json.cubes !== undefined && json.cubes !== null)
    for (const cube of reader.items(json.cubes, place, 'cubes')) bone.cubes.push(readCube(reader, cube));
  if (json.texture_meshes !== undefined)
    for (const mesh of reader.items(json.texture_meshes, place, 'texture_meshes')) {
      bone.textureMeshes.push(readTextureMesh(reader, mesh));
    }
  if (json.locators !== undefined) {
    const own = reader
      .members(json.locators, childPlace(place, 'locators'))
      .map((each) => readLocator(reader, each));
    bone.locators = [
      ...new Map([...bone.locators, ...own].map((locator) => [locator.name, locator])).values(),
    ];
  }
}

/** Resolves parents and breaks cycles. The bones keep their order, but for parents moved ahead of a child. */
function linkBones(reader: Reader, drafts: ReadonlyMap<string, BoneDraft>): BoneDraft[] {
  const placed = new Set<BoneDraft>();
  for (const start of drafts.values()) {
    // Nearly always the parent has come before.
    const known = start.parentName && drafts.get(start.parentName.value.toLowerCase());
    if (!start.parentName || (known && placed.has(known) && !placed.has(start))) {
      start.parent = known;
      placed.add(start);
      continue;
    }
    const chain = new Set<BoneDraft>();
    for (let bone: BoneDraft | undefined = start; bone && !placed.has(bone); bone = bone.parent) {
      chain.add(bone);
      if (!bone.parentName) break;
      const { value: name, place } = bone.parentName;
      const parent = drafts.get(name.toLowerCase());
      if (!parent)
        reader.warn(
          'missing-parent-bone',
          `there is no bone "${name}"; "${bone.name}" becomes a root`,
          place,
        );
      else if (chain.has(parent))
        reader.warn('bone-cycle', `"${bone.name}" is its own ancestor; it becomes a root`, place);
      else bone.parent = parent;
    }
    for (const bone of [...chain].reverse()) placed.add(bone);
  }
  return [...placed];
}

function settleCubes({ cubes, inflate = 0, mirror = false }: BoneDraft): Cube[] {
  for (const cube of cubes) {
    cube.inflate ??= inflate;
    cube.mirror ??= mirror;
  }
  return cubes as Cube[];
}

function finishBone(draft: BoneDraft, parent: number): Omit<Bone, 'cubes'> {
  return {
    name: draft.name,
    parent,
    pivot: draft.pivot ?? ZERO,
    rotation: draft.rotation ?? ZERO,
    bindPoseRotation: draft.bindPoseRotation ?? ZERO,
    neverRender: draft.neverRender ?? false,
    binding: draft.binding,
    polyMesh: draft.polyMesh,
    textureMeshes: draft.textureMeshes,
    locators: draft.locators,
  };
}
