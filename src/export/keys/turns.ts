import { RADIANS_PER_DEGREE } from '../../runtime/matrices.js';
import type { Vector3 } from '../../runtime/tables.js';
import { add, fromEuler, subtract, toEuler, type Quaternion } from '../space.js';
import { cosine, SPHERICAL, STRAIGHT, type Blend, type Curve } from './listed-curve.js';
import type { FrameTimes } from './frame-times.js';

/** How a format keys a bone's rotation. */
export interface TurnForm<Value> {
  readonly blend: Blend<Value>;
  /** Radians in one unit of `blend.distance`. */
  readonly radians: number;
  /** From the table's degrees, which add to `rest`. */
  fromTable(curve: Curve<Vector3>, rest: Vector3, timing: FrameTimes): Curve<Value>;
  toTable(value: Value, rest: Vector3): Vector3;
}

/** The table's own terms. */
export const EULER: TurnForm<Vector3> = {
  blend: STRAIGHT,
  radians: RADIANS_PER_DEGREE,
  fromTable: (curve) => curve,
  toTable: (value) => value,
};

/** The bone's whole turn in its parent, rest included, in the scene's space. */
export const QUATERNION: TurnForm<Quaternion> = {
  blend: SPHERICAL,
  radians: 1,
  fromTable: quaternionCurve,
  toTable: (value, rest) => subtract(toEuler(value), rest),
};

/** Degrees, over all three axes, between two keys. A player takes the shorter way round. */
const WIDEST_STEP = 90;
/** Radians by which the arc between two keys may leave the path of the Euler angles: 1 mm in a metre. */
const LARGEST_DETOUR = 1e-3;
const MOST_PIECES = 64;

function quaternionCurve(curve: Curve<Vector3>, rest: Vector3, { instant }: FrameTimes): Curve<Quaternion> {
  const times = [0];
  const values = [fromEuler(add(rest, curve.values[0]))];
  for (let key = 1; key < curve.times.length; key++) {
    const from = curve.values[key - 1];
    const to = curve.values[key];
    const span = curve.times[key] - curve.times[key - 1];
    // No piece is shorter than a jump, so a jump itself stays in one piece.
    const pieces = Math.max(1, Math.min(piecesFor(subtract(to, from)), Math.round(span / instant)));
    for (let piece = 1; piece <= pieces; piece++) {
      const turn = fromEuler(add(rest, piece === pieces ? to : STRAIGHT.between(from, to, piece / pieces)));
      const flipped = cosine(turn, values[values.length - 1]) < 0;
      times.push(curve.times[key] - span * (1 - piece / pieces));
      values.push(flipped ? [-turn[0], -turn[1], -turn[2], -turn[3]] : turn);
    }
  }
  return { times, values };
}

function piecesFor(step: Vector3): number {
  const [x, y, z] = step.map(Math.abs);
  // Turning by a about one axis and by b about another leaves the arc by about ab/8, halfway along.
  const detour = ((x * y + y * z + z * x) * RADIANS_PER_DEGREE ** 2) / 8;
  const pieces = Math.max((x + y + z) / WIDEST_STEP, Math.sqrt(detour / LARGEST_DETOUR));
  return Math.min(Math.ceil(pieces), MOST_PIECES);
}
