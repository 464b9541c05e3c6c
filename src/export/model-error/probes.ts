import type { Bone as Shapes, Geometry } from '../../pack/model.js';
import { fixedMatrix, offsetFrom } from '../../runtime/matrices.js';
import type { Bone, Vector3 } from '../../runtime/tables.js';
import { ORIGIN, toScene } from '../space.js';

/** A texture mesh is as large as its picture. This stands in where the geometry declares no size. */
const USUAL_TEXTURE_SIZE = 64;
/** A bone that draws nothing may hold an item, so its turning counts: points 4 units out along each axis. */
const HELD_ITEM: readonly Vector3[] = [toScene([4, 0, 0]), toScene([0, 4, 0]), toScene([0, 0, 4])];

/**
 * The points at which a bone's error is measured, in the space that its matrix moves: its pivot, its
 * locators, and the corners of whatever it draws. Any other point of it lies between these.
 */
export function probesOf(
  bone: Bone,
  shapes: Shapes | undefined,
  textureSize: Geometry['textureSize'],
): Vector3[] {
  const fromPivot = (point: Vector3): Vector3 => toScene(offsetFrom(bone.pivot, point));
  const probes = [ORIGIN, ...(bone.locators ?? []).map(({ offset }) => fromPivot(offset))];
  if (!shapes || (shapes.cubes.length === 0 && !shapes.polyMesh && shapes.textureMeshes.length === 0)) {
    return [...probes, ...HELD_ITEM];
  }

  const bindPose = fixedMatrix(ORIGIN, shapes.bindPoseRotation);
  for (const { origin, size, inflate, pivot, rotation } of shapes.cubes) {
    const placing = fixedMatrix(offsetFrom(bone.pivot, pivot), rotation);
    // A negative size swaps the two ends; inflating outwards either way covers both readings.
    const ends = (axis: number): number[] => [
      origin[axis] - pivot[axis] + Math.min(size[axis], 0) - (size[axis] < 0 ? Math.abs(inflate) : inflate),
      origin[axis] - pivot[axis] + Math.max(size[axis], 0) + (size[axis] < 0 ? Math.abs(inflate) : inflate),
    ];
    for (const corner of corners(ends)) probes.push(apply(bindPose, apply(placing, toScene(corner))));
  }
  for (const position of shapes.polyMesh?.positions ?? []) probes.push(apply(bindPose, fromPivot(position)));
  for (const { position, localPivot, scale } of shapes.textureMeshes) {
    // A box that holds the mesh however it is turned and wherever its position is counted from.
    const picture = Math.hypot(...(textureSize ?? [USUAL_TEXTURE_SIZE, USUAL_TEXTURE_SIZE]));
    const extent = (picture + Math.hypot(...localPivot)) * Math.max(1, ...scale.map(Math.abs));
    const reach = extent + Math.hypot(...position) + Math.hypot(...bone.pivot);
    probes.push(...corners(() => [-reach, reach]).map(toScene));
  }
  return probes;
}

function corners(ends: (axis: number) => number[]): Vector3[] {
  const [xs, ys, zs] = [ends(0), ends(1), ends(2)];
  return Array.from({ length: 8 }, (_, corner) => [xs[corner & 1], ys[(corner >> 1) & 1], zs[corner >> 2]]);
}

function apply(matrix: Float64Array, [x, y, z]: Vector3): Vector3 {
  const row = (at: number): number =>
    matrix[at] * x + matrix[at + 4] * y + matrix[at + 8] * z + matrix[at + 12];
  return [row(0), row(1), row(2)];
}
