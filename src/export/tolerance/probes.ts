import type { Bone as Shapes, Cube, Geometry } from '../../pack/model.js';
import { offsetFrom } from '../../runtime/matrices.js';
import type { Bone, Vector3 } from '../../runtime/tables.js';
import { fromEuler, rotate } from '../space.js';

/** A texture mesh is as large as its picture. This stands in where the geometry declares no size. */
const USUAL_TEXTURE_SIZE = 64;
/** A bone that draws nothing may hold an item, so its turning counts: points 4 units out along each axis. */
const HELD_ITEM = [-4, 0, 0, 0, 4, 0, 0, 0, 4];

/**
 * The points at which a bone's error is measured: its pivot, its locators, and the corners of whatever it
 * draws. Any other point of it lies between these. They are x, y, z each, in model units from the pivot, with
 * x mirrored as in the scene.
 */
export function probesOf(
  bone: Bone,
  shapes: Shapes | undefined,
  textureSize: Geometry['textureSize'],
): number[] {
  const points = [0, 0, 0];
  for (const { offset } of bone.locators ?? []) addPoint(points, offsetFrom(bone.pivot, offset));
  if (!shapes || (shapes.cubes.length === 0 && !shapes.polyMesh && shapes.textureMeshes.length === 0))
    return points.concat(HELD_ITEM);

  const firstDrawn = points.length;
  for (const cube of shapes.cubes) addCube(points, cube, bone.pivot);
  for (const position of shapes.polyMesh?.positions ?? []) addPoint(points, offsetFrom(bone.pivot, position));
  turn(points, firstDrawn, shapes.bindPoseRotation);

  for (const { position, localPivot, scale } of shapes.textureMeshes) {
    // A box that holds the mesh however it is turned and wherever its position is counted from.
    const picture = Math.hypot(...(textureSize ?? [USUAL_TEXTURE_SIZE, USUAL_TEXTURE_SIZE]));
    const extent = (picture + Math.hypot(...localPivot)) * Math.max(1, ...scale.map(Math.abs));
    const reach = extent + Math.hypot(...position) + Math.hypot(...bone.pivot);
    addBox(points, [-reach, -reach, -reach], [reach, reach, reach]);
  }
  return points;
}

function addPoint(points: number[], point: Vector3): void {
  points.push(-point[0], point[1], point[2]);
}

function addBox(points: number[], low: readonly number[], high: readonly number[]): void {
  for (let corner = 0; corner < 8; corner++)
    points.push(-(corner & 1 ? high : low)[0], (corner & 2 ? high : low)[1], (corner & 4 ? high : low)[2]);
}

function addCube(
  points: number[],
  { origin, size, inflate, pivot, rotation }: Cube,
  bonePivot: Vector3,
): void {
  const [low, high]: number[][] = [[], []];
  for (let axis = 0; axis < 3; axis++) {
    // A negative size swaps the two ends; inflating outwards either way covers both readings.
    const growth = size[axis] < 0 ? Math.abs(inflate) : inflate;
    low.push(origin[axis] - pivot[axis] + Math.min(size[axis], 0) - growth);
    high.push(origin[axis] - pivot[axis] + Math.max(size[axis], 0) + growth);
  }
  const first = points.length;
  addBox(points, low, high);
  turn(points, first, rotation);
  for (let at = first; at < points.length; at += 3) {
    points[at] -= pivot[0] - bonePivot[0];
    points[at + 1] += pivot[1] - bonePivot[1];
    points[at + 2] += pivot[2] - bonePivot[2];
  }
}

/** Turns the points from `first` on about the origin. */
function turn(points: number[], first: number, degrees: Vector3): void {
  if (degrees[0] === 0 && degrees[1] === 0 && degrees[2] === 0) return;
  const rotation = fromEuler(degrees);
  for (let at = first; at < points.length; at += 3) {
    const turned = rotate(rotation, [points[at], points[at + 1], points[at + 2]]);
    for (let axis = 0; axis < 3; axis++) points[at + axis] = turned[axis];
  }
}
