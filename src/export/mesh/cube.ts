import { boxRectangle } from '../../pack/box-uv.js';
import type { Cube, FaceMaterial, FaceName, FaceUv } from '../../pack/model.js';
import { UNITS_PER_METRE } from '../../runtime/matrices.js';
import type { Vector3 } from '../../runtime/tables.js';
import {
  add,
  compose,
  place,
  rotate,
  scaled,
  subtract,
  toScene,
  turnAbout,
  type Placement,
} from '../space.js';
import { faceToward, GAP, type Face, type Uv } from './face.js';

const X = 1;
const Y = 2;
const Z = 4;
/** The files' axes, in the scene. */
const AXES: readonly Vector3[] = [
  [-1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

interface Side {
  readonly name: FaceName;
  /** The axes along which the face looks, u runs and v runs. */
  readonly normal: number;
  readonly u: number;
  readonly v: number;
  /** The corner at which the image starts, as the set of axes on which it lies at `origin + size`. */
  readonly start: number;
}

const SIDES: readonly Side[] = [
  { name: 'north', normal: 2, u: 0, v: 1, start: Y },
  { name: 'east', normal: 0, u: 2, v: 1, start: Y | Z },
  { name: 'south', normal: 2, u: 0, v: 1, start: X | Y | Z },
  { name: 'west', normal: 0, u: 2, v: 1, start: X | Y },
  { name: 'up', normal: 1, u: 0, v: 2, start: Y | Z },
  { name: 'down', normal: 1, u: 0, v: 2, start: 0 },
];

/** Texels. Moves a rectangle without width off the border between two texels, where it would flicker. */
const NUDGE = 0.01;

export interface CubeSettings {
  /** From the files' unposed model, once in the scene's space, to the rest pose. */
  readonly placement: Placement;
  readonly textureSize: Uv;
  /** Model units by which every side moves outwards, to lie over another surface. */
  readonly lift: number;
  /** Whether back faces are drawn. If not, a negative size turns the cube inside out, as in the game. */
  readonly doubleSided: boolean;
  /** Only the faces that have this material of their own are made; if absent, those that have none. */
  readonly faceMaterial?: FaceMaterial;
}

export function cubeFaces(cube: Cube, settings: CubeSettings): Face[] {
  const { size, inflate } = cube;
  const placement = compose(settings.placement, turnAbout(cube.pivot, cube.rotation));
  const extent = [size[0] + 2 * inflate, size[1] + 2 * inflate, size[2] + 2 * inflate];
  const signs = extent.map((length) => (length < 0 ? -1 : 1));
  const inside = settings.doubleSided ? 1 : signs[0] * signs[1] * signs[2];
  // The two sides of a flat cube part a little, so that they do not fight.
  const growth = extent.map(
    (length, axis) => inflate + signs[axis] * (settings.lift + (length === 0 ? GAP : 0)),
  );
  const directions = AXES.map((axis) => rotate(placement.rotation, axis));

  // Each edge doubles the corners so far.
  const corners = [place(placement, toScene(subtract(cube.origin, [growth[0], growth[1], growth[2]])))];
  for (let axis = 0; axis < 3; axis++) {
    const edge = scaled(directions[axis], (size[axis] + 2 * growth[axis]) / UNITS_PER_METRE);
    for (let corner = 0; corner < 1 << axis; corner++) corners.push(add(corners[corner], edge));
  }

  const faces: Face[] = [];
  for (const { name, normal, u, v, start } of SIDES) {
    if (extent[u] === 0 || extent[v] === 0) continue;
    const rectangle = rectangleOf(cube, name);
    if (!rectangle || rectangle.material !== settings.faceMaterial) continue;
    const face = faceToward(
      scaled(directions[normal], (start & (1 << normal) ? 1 : -1) * signs[normal] * inside),
      [
        corners[start],
        corners[start ^ (1 << v)],
        corners[start ^ (1 << u) ^ (1 << v)],
        corners[start ^ (1 << u)],
      ],
      cornerUvs(rectangle, rectangle.size ?? [size[u], size[v]], settings.textureSize),
    );
    if (face) faces.push(face);
  }
  return faces;
}

function rectangleOf({ uv, size, mirror }: Cube, face: FaceName): FaceUv | undefined {
  if (uv.form === 'faces') return uv.faces[face];
  const rectangle = boxRectangle(face, size, uv.offset, mirror);
  return { uv: rectangle.uv, size: rectangle.size, rotation: 0 };
}

/** For the face's top left, bottom left, bottom right and top right corners. */
function cornerUvs({ uv, rotation }: FaceUv, { 0: width, 1: height }: Uv, textureSize: Uv): Uv[] {
  const left = (uv[0] + (width === 0 ? NUDGE : 0)) / textureSize[0];
  const top = (uv[1] + (height === 0 ? NUDGE : 0)) / textureSize[1];
  const right = left + width / textureSize[0];
  const bottom = top + height / textureSize[1];
  const uvs: Uv[] = [
    [left, top],
    [left, bottom],
    [right, bottom],
    [right, top],
  ];
  return rotation === 0 ? uvs : uvs.map((_, corner) => uvs[(corner + rotation / 90) % 4]);
}
