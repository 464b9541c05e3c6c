import { Lanes, squaredLength } from './lanes';
import { Kind } from './table';

/** Where a channel's values are read from. */
@unmanaged
export class Source {
  rows: usize;
  /** 0 for a constant. */
  stride: i32;
  holdsQuaternions: bool;
}

/** Three rows of a matrix's column, for four frames. */
const COLUMN_BYTES = 48;
export const MATRIX_BYTES = 4 * COLUMN_BYTES;
const SOURCE_BYTES = 16;

/** A bone's matrices on four frames, in its parent and in the model, and its three sources. */
export const PLACEMENT_BYTES = 2 * MATRIX_BYTES + 3 * SOURCE_BYTES;

export function localOf(placement: usize): usize {
  return placement;
}

export function worldOf(placement: usize): usize {
  return placement + MATRIX_BYTES;
}

export function sourceOf(placement: usize, kind: Kind): Source {
  return changetype<Source>(placement + 2 * MATRIX_BYTES + kind * SOURCE_BYTES);
}

function setColumn(matrix: usize, column: i32, x: v128, y: v128, z: v128): void {
  v128.store(matrix + column * COLUMN_BYTES, x);
  v128.store(matrix + column * COLUMN_BYTES, y, 16);
  v128.store(matrix + column * COLUMN_BYTES, z, 32);
}

/** Sets the last column of the local matrix. It is in model units, with x mirrored as in the scene. */
export function placeOrigin(placement: usize, restOffset: v128, frame: i32): void {
  const position = sourceOf(placement, Kind.Position);
  Lanes.load(position.rows + frame * position.stride, position.stride);
  setColumn(
    localOf(placement),
    3,
    f32x4.neg(f32x4.add(Lanes.x, f32x4.splat(f32x4.extract_lane(restOffset, 0)))),
    f32x4.add(Lanes.y, f32x4.splat(f32x4.extract_lane(restOffset, 1))),
    f32x4.add(Lanes.z, f32x4.splat(f32x4.extract_lane(restOffset, 2))),
  );
}

/** Sets the first three columns of the local matrix. */
export function placeAxes(placement: usize, restAngles: v128, frame: i32): void {
  const rotation = sourceOf(placement, Kind.Rotation);
  Lanes.load(rotation.rows + frame * rotation.stride, rotation.stride);
  if (!rotation.holdsQuaternions) Lanes.toQuaternions(restAngles);
  const twiceX = f32x4.add(Lanes.x, Lanes.x);
  const twiceY = f32x4.add(Lanes.y, Lanes.y);
  const twiceZ = f32x4.add(Lanes.z, Lanes.z);
  const xx = f32x4.mul(Lanes.x, twiceX);
  const xy = f32x4.mul(Lanes.x, twiceY);
  const xz = f32x4.mul(Lanes.x, twiceZ);
  const yy = f32x4.mul(Lanes.y, twiceY);
  const yz = f32x4.mul(Lanes.y, twiceZ);
  const zz = f32x4.mul(Lanes.z, twiceZ);
  const wx = f32x4.mul(Lanes.w, twiceX);
  const wy = f32x4.mul(Lanes.w, twiceY);
  const wz = f32x4.mul(Lanes.w, twiceZ);

  const scale = sourceOf(placement, Kind.Scale);
  Lanes.load(scale.rows + frame * scale.stride, scale.stride);
  const local = localOf(placement);
  const one = f32x4.splat(1);
  setScaled(local, 0, Lanes.x, f32x4.sub(one, f32x4.add(yy, zz)), f32x4.add(xy, wz), f32x4.sub(xz, wy));
  setScaled(local, 1, Lanes.y, f32x4.sub(xy, wz), f32x4.sub(one, f32x4.add(xx, zz)), f32x4.add(yz, wx));
  setScaled(local, 2, Lanes.z, f32x4.add(xz, wy), f32x4.sub(yz, wx), f32x4.sub(one, f32x4.add(xx, yy)));
}

function setScaled(matrix: usize, column: i32, scale: v128, x: v128, y: v128, z: v128): void {
  setColumn(matrix, column, f32x4.mul(x, scale), f32x4.mul(y, scale), f32x4.mul(z, scale));
}

/** `out = parent * local`. */
export function multiply(out: usize, parent: usize, local: usize): void {
  for (let row = 0; row < COLUMN_BYTES; row += 16) {
    const x = v128.load(parent + row);
    const y = v128.load(parent + row, COLUMN_BYTES);
    const z = v128.load(parent + row, 2 * COLUMN_BYTES);
    const origin = v128.load(parent + row, 3 * COLUMN_BYTES);
    v128.store(out + row, dotColumn(x, y, z, local));
    v128.store(out + row, dotColumn(x, y, z, local + COLUMN_BYTES), COLUMN_BYTES);
    v128.store(out + row, dotColumn(x, y, z, local + 2 * COLUMN_BYTES), 2 * COLUMN_BYTES);
    v128.store(out + row, f32x4.add(dotColumn(x, y, z, local + 3 * COLUMN_BYTES), origin), 3 * COLUMN_BYTES);
  }
}

function dotColumn(x: v128, y: v128, z: v128, column: usize): v128 {
  const ofXAndY = f32x4.add(f32x4.mul(x, v128.load(column)), f32x4.mul(y, v128.load(column, 16)));
  return f32x4.add(ofXAndY, f32x4.mul(z, v128.load(column, 32)));
}

/** `out = a - b`. */
export function subtract(out: usize, a: usize, b: usize): void {
  for (let at = 0; at < MATRIX_BYTES; at += 16)
    v128.store(out + at, f32x4.sub(v128.load(a + at), v128.load(b + at)));
}

/** No point within `radius` of the origin is sent further from it than this. */
export function furthestWithin(matrix: usize, radius: f32): v128 {
  const ofXAndY = f32x4.add(squaredColumn(matrix), squaredColumn(matrix + COLUMN_BYTES));
  const stretch = f32x4.sqrt(f32x4.add(ofXAndY, squaredColumn(matrix + 2 * COLUMN_BYTES)));
  return f32x4.add(
    f32x4.sqrt(squaredColumn(matrix + 3 * COLUMN_BYTES)),
    f32x4.mul(stretch, f32x4.splat(radius)),
  );
}

function squaredColumn(column: usize): v128 {
  return squaredLength(v128.load(column), v128.load(column, 16), v128.load(column, 32));
}

/** How far from the origin the furthest of these points is sent. A point is three floats. */
export function furthestOf(matrix: usize, points: usize, count: i32): v128 {
  let furthest = f32x4.splat(0);
  for (let point = points, end = points + count * 12; point < end; point += 12) {
    const x = v128.load32_splat(point);
    const y = v128.load32_splat(point, 4);
    const z = v128.load32_splat(point, 8);
    const squared = squaredLength(
      dotRow(matrix, x, y, z),
      dotRow(matrix + 16, x, y, z),
      dotRow(matrix + 32, x, y, z),
    );
    furthest = f32x4.pmax(furthest, squared);
  }
  return f32x4.sqrt(furthest);
}

function dotRow(row: usize, x: v128, y: v128, z: v128): v128 {
  return f32x4.add(
    f32x4.add(f32x4.mul(v128.load(row), x), f32x4.mul(v128.load(row, COLUMN_BYTES), y)),
    f32x4.add(f32x4.mul(v128.load(row, 2 * COLUMN_BYTES), z), v128.load(row, 3 * COLUMN_BYTES)),
  );
}
