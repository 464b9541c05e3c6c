import { boxRectangle } from '../../pack/box-uv.js';
import type { Cube, FaceMaterial, FaceName, FaceUv } from '../../pack/model.js';
import { UNITS_PER_METRE } from '../../runtime/matrices.js';
import type { Vector3 } from '../../runtime/tables.js';
import { compose, place, rotate, toScene, turnAbout, type Placement } from '../space.js';
import { Corner, GAP, type Face, type Uv } from './face.js';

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

/** A cube in the rest pose. The lists go by the files' axes. */
interface Box {
  /** The corner at the cube's origin. */
  readonly origin: Vector3;
  readonly directions: readonly Vector3[];
  /** In metres, and negative where the cube's size is. */
  readonly lengths: readonly number[];
}

/** In square metres. A smaller face has no direction to speak of. */
const LEAST_AREA = 5e-13;

export function cubeFaces(cube: Cube, settings: CubeSettings): Face[] {
  const { origin, size, inflate } = cube;
  const placement = compose(settings.placement, turnAbout(cube.pivot, cube.rotation));
  const extent = [size[0] + 2 * inflate, size[1] + 2 * inflate, size[2] + 2 * inflate];
  const signs = extent.map((length) => (length < 0 ? -1 : 1));
  const inside = settings.doubleSided ? 1 : signs[0] * signs[1] * signs[2];
  // The two sides of a flat cube part a little, so that they do not fight.
  const growth = extent.map(
    (length, axis) => inflate + signs[axis] * (settings.lift + (length === 0 ? GAP : 0)),
  );
  const box: Box = {
    origin: place(placement, toScene([origin[0] - growth[0], origin[1] - growth[1], origin[2] - growth[2]])),
    directions: AXES.map((axis) => rotate(placement.rotation, axis)),
    lengths: growth.map((grown, axis) => (size[axis] + 2 * grown) / UNITS_PER_METRE),
  };

  const faces: Face[] = [];
  for (let index = 0; index < SIDES.length; index++) {
    const side = SIDES[index];
    const { normal, u, v } = side;
    if (extent[u] === 0 || extent[v] === 0 || Math.abs(box.lengths[u] * box.lengths[v]) <= LEAST_AREA)
      continue;
    const rectangle = rectangleOf(cube, side.name);
    if (!rectangle || rectangle.material !== settings.faceMaterial) continue;
    const uvs = cornerUvs(rectangle, rectangle.size ?? [size[u], size[v]], settings.textureSize);
    faces.push(sideOf(box, side, signs[normal] * inside, uvs, rectangle.rotation / 90));
  }
  return faces;
}

/** `outward` is -1 for a face that looks the other way than its side does on a plain cube. */
function sideOf(
  { origin, directions, lengths }: Box,
  { normal, u, v, start }: Side,
  outward: number,
  uvs: readonly number[],
  quarterTurns: number,
): Face {
  const face = new Array<number>(4 * Corner.Size);
  const facing = (start & (1 << normal) ? 1 : -1) * outward;
  const isBackwards = lengths[u] * lengths[v] * outward < 0;
  // Top left, bottom left, bottom right, top right: anticlockwise on a plain cube.
  for (let corner = 0, ends = start; corner < 4; ends ^= 1 << (corner++ % 2 === 0 ? v : u)) {
    const at = (isBackwards ? 3 - corner : corner) * Corner.Size;
    for (let part = 0; part < 3; part++) {
      let point = origin[part];
      for (let axis = 0; axis < 3; axis++)
        if (ends & (1 << axis)) point += directions[axis][part] * lengths[axis];
      face[at + Corner.Point + part] = point;
      face[at + Corner.Normal + part] = directions[normal][part] * facing;
    }
    face[at + Corner.Uv] = uvs[2 * ((corner + quarterTurns) % 4)];
    face[at + Corner.Uv + 1] = uvs[2 * ((corner + quarterTurns) % 4) + 1];
  }
  return face;
}

function rectangleOf({ uv, size, mirror }: Cube, face: FaceName): FaceUv | undefined {
  if (uv.form === 'faces') return uv.faces[face];
  const rectangle = boxRectangle(face, size, uv.offset, mirror);
  return { uv: rectangle.uv, size: rectangle.size, rotation: 0 };
}

/** U and v for the rectangle's top left, bottom left, bottom right and top right corners. */
function cornerUvs({ uv }: FaceUv, { 0: width, 1: height }: Uv, textureSize: Uv): number[] {
  const left = (uv[0] + (width === 0 ? NUDGE : 0)) / textureSize[0];
  const top = (uv[1] + (height === 0 ? NUDGE : 0)) / textureSize[1];
  const right = left + width / textureSize[0];
  const bottom = top + height / textureSize[1];
  return [left, top, left, bottom, right, bottom, right, top];
}
