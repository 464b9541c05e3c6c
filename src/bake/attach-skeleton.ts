import { emptyBone } from '../link/actors.js';
import type { Bone, Geometry, Vector3 } from '../pack/model.js';
import type { Pose } from '../runtime/tables.js';

/** The point of a bound model that lands on its target's pivot. */
const BINDING_POINT: Vector3 = [0, 24, 0];
const ZERO: Vector3 = [0, 0, 0];

const minus = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const plus = (a: Vector3, b: Vector3): Vector3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export interface AttachedSkeleton {
  readonly geometry: Geometry;
  /** The holder's bone that each of the attachable's hangs from, if any. */
  readonly hosts: readonly (number | undefined)[];
}

/**
 * An attachable's geometry on its holder's, as one plain hierarchy: first the holder's bones without their
 * cubes, then the attachable's, moved into place. `targets` holds the name that each bone's `binding` gave.
 */
export function attachSkeleton(
  attachable: Geometry,
  holder: Geometry,
  targets: readonly (string | undefined)[],
): AttachedSkeleton {
  const holderIndex = new Map(holder.bones.map(({ name }, index) => [name.toLowerCase(), index]));
  const taken = new Set(holderIndex.keys());
  const shifts: Vector3[] = [];
  const hosts: (number | undefined)[] = [];

  const bones = attachable.bones.map((bone, index): Bone => {
    const bound = holderIndex.get(targets[index]?.toLowerCase() ?? '');
    const namesake = bound === undefined ? holderIndex.get(bone.name.toLowerCase()) : undefined;
    const host = bound ?? namesake;
    hosts.push(host);
    const anchor = bound === undefined ? bone.pivot : BINDING_POINT;
    shifts.push(host === undefined ? (shifts[bone.parent] ?? ZERO) : minus(holder.bones[host].pivot, anchor));
    let { name } = bone;
    while (taken.has(name.toLowerCase())) name += '_attached';
    taken.add(name.toLowerCase());
    return {
      ...shifted(bone, shifts[index]),
      name,
      parent: host ?? (bone.parent < 0 ? -1 : holder.bones.length + bone.parent),
      // A bone of the same name takes over the holder's transform, rest rotation and all.
      rotation: namesake === undefined ? bone.rotation : ZERO,
    };
  });

  const scaffold = holder.bones.map(({ name, parent, pivot, rotation }) => ({
    ...emptyBone(name),
    parent,
    pivot,
    rotation,
  }));
  const id = [`${attachable.id}@${holder.id}`, ...new Set(targets.filter(Boolean))].join('/');
  return { geometry: { ...attachable, id, bones: [...scaffold, ...bones] }, hosts };
}

function shifted(bone: Bone, shift: Vector3): Bone {
  const { pivot, cubes, locators, polyMesh } = bone;
  return {
    ...bone,
    pivot: plus(pivot, shift),
    cubes: cubes.map((cube) => ({
      ...cube,
      origin: plus(cube.origin, shift),
      pivot: plus(cube.pivot, shift),
    })),
    locators: locators.map((locator) => ({ ...locator, offset: plus(locator.offset, shift) })),
    polyMesh: polyMesh && {
      ...polyMesh,
      positions: polyMesh.positions.map((position) => plus(position, shift)),
    },
  };
}

/** An attachable's own pose as one of its attached geometry, in which the holder's bones come first. */
export function onHolder({ geometry, tracks, draws }: Pose, holder: Pose, holderBones: number): Pose {
  const moved = (bone: number): number => bone + holderBones;
  const carried = holder.tracks.filter(({ position, rotation, scale }) => position ?? rotation ?? scale);
  return {
    geometry,
    tracks: [
      ...carried.map((track) => ({ ...track, visible: undefined })),
      ...tracks.map((track) => ({ ...track, bone: moved(track.bone) })),
    ],
    draws: draws.map((draw) =>
      draw.hiddenBones ? { ...draw, hiddenBones: draw.hiddenBones.map(moved) } : draw,
    ),
  };
}
