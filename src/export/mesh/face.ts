import type { Vector3 } from '../../runtime/tables.js';
import { cross, dot, normalized, scaled, subtract } from '../space.js';

export type Uv = readonly [u: number, v: number];

/** A convex polygon in the scene's space, anticlockwise from its front. UVs run from 0 to 1, v downwards. */
export interface Face {
  readonly points: readonly Vector3[];
  readonly normals: readonly Vector3[];
  readonly uvs: readonly Uv[];
}

/**
 * Model units between surfaces that the game draws in one plane. At 0.6 mm it is too little to see, and
 * enough for a 24-bit depth buffer twenty metres away with a near plane at 0.05.
 */
export const GAP = 0.01;

/** The direction that a polygon faces, or nothing if it has no area. */
export function facing(points: readonly Vector3[]): Vector3 | undefined {
  // The diagonals still give the answer for a triangle that is written as a quad with a repeated corner.
  return normalized(cross(subtract(points[2], points[0]), subtract(points[3 % points.length], points[1])));
}

/** A flat-shaded face, wound to look along `outward`. */
export function faceToward(
  outward: Vector3,
  points: readonly Vector3[],
  uvs: readonly Uv[],
): Face | undefined {
  const normal = facing(points);
  if (!normal) return undefined;
  const face = { points, normals: points.map(() => normal), uvs };
  return dot(normal, outward) < 0 ? turnedOver(face) : face;
}

function turnedOver({ points, normals, uvs }: Face): Face {
  return {
    points: points.toReversed(),
    normals: normals.toReversed().map((normal) => scaled(normal, -1)),
    uvs: uvs.toReversed(),
  };
}

/** The texels that a face covers along one axis of an image of that size: the first, and the one after the last. */
export function texelSpan({ uvs }: Face, axis: 0 | 1, size: number): [number, number] {
  const texels = uvs.map((uv) => Math.min(Math.max(uv[axis], 0), 1) * size);
  const first = Math.min(Math.floor(Math.min(...texels) + 1e-6), size - 1);
  return [first, Math.max(Math.ceil(Math.max(...texels) - 1e-6), first + 1)];
}
