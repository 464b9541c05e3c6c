import { boxRectangle } from '../../pack/box-uv.js';
import type { Cube, FaceMaterial, FaceName, FaceUv } from '../../pack/model.js';
import type { Vector3 } from '../../runtime/tables.js';
import { compose, place, rotate, toScene, turnAbout, type Placement } from '../space.js';
import { faceToward, GAP, type Face, type Uv } from './face.js';

const X = 1;
const Y = 2;
const Z = 4;

interface Side {
  readonly name: FaceName;
  /** The axes along which the face looks, u runs and v runs. */
  readonly axes: readonly [normal: number, u: number, v: number];
  /** The corner at which the image starts, as the set of axes on which it lies at `origin + size`. */
  readonly start: number;
}

const SIDES: readonly Side[] = [
  { name: 'north', axes: [2, 0, 1], start: Y },
  { name: 'east', axes: [0, 2, 1], start: Y | Z },
  { name: 'south', axes: [2, 0, 1], start: X | Y | Z },
  { name: 'west', axes: [0, 2, 1], start: X | Y },
  { name: 'up', axes: [1, 0, 2], start: Y | Z },
  { name: 'down', axes: [1, 0, 2], start: 0 },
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
  const placement = compose(settings.placement, turnAbout(cube.pivot, cube.rotation));
  const extent = cube.size.map((size) => size + 2 * cube.inflate);
  const signs = extent.map((length) => (length < 0 ? -1 : 1));
  const inside = settings.doubleSided ? 1 : signs[0] * signs[1] * signs[2];

  const coordinate = (corner: number, axis: number): number => {
    // The two sides of a flat cube part a little, so that they do not fight.
    const growth = cube.inflate + signs[axis] * (settings.lift + (extent[axis] === 0 ? GAP : 0));
    return cube.origin[axis] + (corner & (1 << axis) ? cube.size[axis] + growth : -growth);
  };
  const corners = Array.from({ length: 8 }, (_, corner) =>
    place(placement, toScene([coordinate(corner, 0), coordinate(corner, 1), coordinate(corner, 2)])),
  );

  const faces: Face[] = [];
  for (const side of SIDES) {
    const [normal, u, v] = side.axes;
    const rectangle = rectangleOf(cube, side.name);
    if (!rectangle || rectangle.material !== settings.faceMaterial || extent[u] === 0 || extent[v] === 0)
      continue;

    const way = (side.start & (1 << normal) ? 1 : -1) * signs[normal] * inside;
    const outward: Vector3 = [normal === 0 ? way : 0, normal === 1 ? way : 0, normal === 2 ? way : 0];
    const order = [0, 1 << v, (1 << u) | (1 << v), 1 << u];
    const face = faceToward(
      rotate(placement.rotation, toScene(outward)),
      order.map((flip) => corners[side.start ^ flip]),
      cornerUvs(rectangle, rectangle.size ?? [cube.size[u], cube.size[v]], settings.textureSize),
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
function cornerUvs({ uv, rotation }: FaceUv, [width, height]: Uv, textureSize: Uv): Uv[] {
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
  return uvs.map((_, corner) => uvs[(corner + rotation / 90) % 4]);
}
