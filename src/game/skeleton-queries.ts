import { bareName, type Argument } from '../molang/names.js';
import { queryFormOf } from '../molang/shapes.js';
import type { Bone, Geometry, Vector3 } from '../pack/model.js';

type Reader = (geometry: Geometry, name: string, path: readonly string[]) => Vector3 | undefined;

function boneNamed(geometry: Geometry, name: string): Bone | undefined {
  return geometry.bones.find((bone) => bone.name.toLowerCase() === name);
}

const pivot: Reader = (geometry, name) => boneNamed(geometry, name)?.pivot;
const rotation: Reader = (geometry, name) => boneNamed(geometry, name)?.rotation;

const locator: Reader = ({ bones }, name) => {
  for (const { locators } of bones)
    for (const found of locators) if (found.name.toLowerCase() === name) return found.offset;
  return undefined;
};

const bounds: Reader = (geometry, name, [corner]) => {
  const cubes = boneNamed(geometry, name)?.cubes ?? [];
  if (cubes.length === 0) return undefined;
  const [x, y, z] = [0, 1, 2].map((axis) =>
    cubes
      .flatMap(({ origin, size }) => [origin[axis], origin[axis] + size[axis]])
      .reduce((a, b) => (corner === 'min' ? Math.min(a, b) : Math.max(a, b))),
  );
  return [x, y, z];
};

/** The game answers this from the moving pose; we give the rest pose. */
const orientation: Reader = (geometry, name, path) =>
  path[0] === 's' ? [1, 1, 1] : (path[0] === 'r' ? rotation : pivot)(geometry, name, path);

const READERS = new Map<string, Reader>([
  ['query.bone_origin', pivot],
  ['query.bone_rotation', rotation],
  ['query.bone_aabb', bounds],
  ['query.bone_orientation_trs', orientation],
  ['query.get_default_bone_pivot', pivot],
  ['query.get_locator_offset', locator],
  ['query.get_root_locator_offset', locator],
]);

export const readsSkeleton = (name: string): boolean => READERS.has(bareName(name));

/** The answer to a query about the geometry, such as `query.bone_origin('leg').y`. */
export function skeletonValue(name: string, models: Models): number | undefined {
  const read = READERS.get(bareName(name));
  const form = read && queryFormOf(name);
  const geometry = name.startsWith('query.get_root_') ? models.root : models.own;
  if (!form || !geometry || typeof form.args[0] !== 'string') return undefined;
  const path = form.member.split('.').slice(1);
  return read(geometry, form.args[0].toLowerCase(), path)?.[axisOf(form.args[1] ?? path.at(-1))];
}

/** Every form in which a skeleton query has an answer. Names come as the model spells them, and in lower case. */
export function skeletonForms(query: string, geometries: readonly Geometry[]): string[] {
  const read = READERS.get(query);
  if (!read) return [];
  const parts = geometries.flatMap(({ bones }) =>
    (read === locator ? bones.flatMap((bone) => bone.locators) : bones).map(({ name }) => name),
  );
  const groups = read === bounds ? ['.min', '.max'] : read === orientation ? ['.t', '.r', '.s'] : [''];
  const endings = query.startsWith('query.get_')
    ? [', 0)', ', 1)', ', 2)']
    : groups.flatMap((group) => ['x', 'y', 'z'].map((axis) => `)${group}.${axis}`));
  return parts
    .flatMap((name) => [name, name.toLowerCase()])
    .flatMap((name) => endings.map((ending) => `${query}('${name}'${ending}`));
}

function axisOf(axis: Argument | undefined): number {
  return typeof axis === 'number' ? axis : ['x', 'y', 'z'].indexOf(axis ?? '');
}

/** The models that the skeleton's queries read: the entity's own, and its holder's. */
export interface Models {
  readonly own?: Geometry;
  readonly root?: Geometry;
}
