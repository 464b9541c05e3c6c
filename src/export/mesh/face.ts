import type { Vector3 } from '../../runtime/tables.js';
import { cross, dot, normalized, scaled, subtract } from '../space.js';

export type Uv = readonly [u: number, v: number];

/**
 * A convex polygon in the scene's space, anticlockwise from its front. Each corner is a point, a normal and a UV in
 * a row, since a pack has too many corners for an object each. UVs run from 0 to 1, v downwards.
 */
export type Face = readonly number[];

/** Where a corner's parts start, and the next corner. */
export const enum Corner {
  Point = 0,
  Normal = 3,
  Uv = 6,
  Size = 8,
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

export function faceOf(points: readonly Vector3[], normals: readonly Vector3[], uvs: readonly Uv[]): Face {
  const face: number[] = [];
  points.forEach((point, corner) => face.push(...point, ...normals[corner], ...uvs[corner]));
  return face;
}

/** A flat-shaded face, wound to look along `outward`. */
export function faceToward(
  outward: Vector3,
  points: readonly Vector3[],
  uvs: readonly Uv[],
): Face | undefined {
  const wound = facing(points);
  if (!wound) return undefined;
  const isBackwards = dot(wound, outward) < 0;
  const normals = new Array<Vector3>(points.length).fill(isBackwards ? scaled(wound, -1) : wound);
  return isBackwards ? faceOf(points.toReversed(), normals, uvs.toReversed()) : faceOf(points, normals, uvs);
}

export function withMovedUvs(face: Face, offset: Uv, scale: Uv): Face {
  if (offset[0] === 0 && offset[1] === 0 && scale[0] === 1 && scale[1] === 1) return face;
  return face.map((value, at) => {
    const axis = (at % Corner.Size) - Corner.Uv;
    return axis < 0 ? value : offset[axis] + value * scale[axis];
  });
}

/** The texels that a face covers along one axis of an image of that size: the first, and the one after the last. */
export function texelSpan(face: Face, axis: 0 | 1, size: number): [number, number] {
  let least = 1;
  let most = 0;
  for (let at = Corner.Uv + axis; at < face.length; at += Corner.Size) {
    least = Math.min(least, Math.max(face[at], 0));
    most = Math.max(most, Math.min(face[at], 1));
  }
  const first = Math.min(Math.floor(least * size + 1e-6), size - 1);
  return [first, Math.max(Math.ceil(most * size - 1e-6), first + 1)];
}
