/**
 * The space of the exported scenes, which is that of `bonebake/runtime`: metres, Y up, and the files' x axis
 * mirrored to make it right-handed. There a model faces -Z, until a half turn at its root makes that +Z.
 */
import { RADIANS_PER_DEGREE, UNITS_PER_METRE } from '../runtime/matrices.js';
import type { Vector3 } from '../runtime/tables.js';
import { add, scaled, subtract } from '../util/vectors.js';

export * from '../util/vectors.js';

export type Quaternion = readonly [x: number, y: number, z: number, w: number];

/** A turn followed by a move. */
export interface Placement {
  readonly translation: Vector3;
  readonly rotation: Quaternion;
}

export const ORIGIN: Vector3 = [0, 0, 0];
export const IN_PLACE: Placement = { translation: ORIGIN, rotation: [0, 0, 0, 1] };
export const HALF_TURN: Placement = { translation: ORIGIN, rotation: [0, 1, 0, 0] };

// Parameters are taken apart by index, since `[x, y, z]` runs an iterator, which is much slower.

/** A point or an offset of the files, in the scene. */
export function toScene({ 0: x, 1: y, 2: z }: Vector3): Vector3 {
  return [-x / UNITS_PER_METRE, y / UNITS_PER_METRE, z / UNITS_PER_METRE];
}

export function fromScene({ 0: x, 1: y, 2: z }: Vector3): Vector3 {
  return [-x * UNITS_PER_METRE, y * UNITS_PER_METRE, z * UNITS_PER_METRE];
}

/** The files' Euler degrees as a turn of the scene: `Rz(z) * Ry(-y) * Rx(-x)`. */
export function fromEuler({ 0: x, 1: y, 2: z }: Vector3): Quaternion {
  if (x === 0 && y === 0 && z === 0) return IN_PLACE.rotation;
  const half = RADIANS_PER_DEGREE / 2;
  const sx = Math.sin(-x * half);
  const cx = Math.cos(x * half);
  const sy = Math.sin(-y * half);
  const cy = Math.cos(y * half);
  const sz = Math.sin(z * half);
  const cz = Math.cos(z * half);
  return [
    sx * cy * cz - cx * sy * sz,
    cx * sy * cz + sx * cy * sz,
    cx * cy * sz - sx * sy * cz,
    cx * cy * cz + sx * sy * sz,
  ];
}

/** The inverse of `fromEuler`. It works on half angles, which stay exact where y is a quarter turn. */
export function toEuler([x, y, z, w]: Quaternion): Vector3 {
  const sum = Math.atan2(z + x, w - y);
  const difference = Math.atan2(z - x, w + y);
  const pitch = 2 * Math.atan2(Math.hypot(z - x, w + y), Math.hypot(z + x, w - y)) - Math.PI / 2;
  return scaled([difference - sum, -pitch, sum + difference], 1 / RADIANS_PER_DEGREE);
}

/** `b`, then `a`. */
function multiply(
  { 0: ax, 1: ay, 2: az, 3: aw }: Quaternion,
  { 0: bx, 1: by, 2: bz, 3: bw }: Quaternion,
): Quaternion {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

export function rotate({ 0: qx, 1: qy, 2: qz, 3: qw }: Quaternion, { 0: x, 1: y, 2: z }: Vector3): Vector3 {
  const tx = 2 * (qy * z - qz * y);
  const ty = 2 * (qz * x - qx * z);
  const tz = 2 * (qx * y - qy * x);
  return [x + qw * tx + qy * tz - qz * ty, y + qw * ty + qz * tx - qx * tz, z + qw * tz + qx * ty - qy * tx];
}

export function place({ translation, rotation }: Placement, point: Vector3): Vector3 {
  return add(rotate(rotation, point), translation);
}

/** `inner`, then `outer`. */
export function compose(outer: Placement, inner: Placement): Placement {
  if (inner === IN_PLACE) return outer;
  return { translation: place(outer, inner.translation), rotation: multiply(outer.rotation, inner.rotation) };
}

export function invert({ translation, rotation: { 0: x, 1: y, 2: z, 3: w } }: Placement): Placement {
  const rotation: Quaternion = [-x, -y, -z, w];
  return { translation: rotate(rotation, scaled(translation, -1)), rotation };
}

/** A turn about a pivot, both as the files give them. */
export function turnAbout(pivot: Vector3, degrees: Vector3): Placement {
  const rotation = fromEuler(degrees);
  if (rotation === IN_PLACE.rotation) return IN_PLACE;
  const centre = toScene(pivot);
  return { translation: subtract(centre, rotate(rotation, centre)), rotation };
}

/** Where a placement sends the three axes: the columns of its matrix. */
export function axes({ rotation }: Placement): [Vector3, Vector3, Vector3] {
  return [rotate(rotation, [1, 0, 0]), rotate(rotation, [0, 1, 0]), rotate(rotation, [0, 0, 1])];
}
