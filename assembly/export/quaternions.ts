import { emptyKeys, KEY_ROW_BYTES, Keys, Timing } from './keys';
import { Lanes, restAngles, sumOfLanes } from './lanes';

export const RADIANS_PER_DEGREE: f32 = Mathf.PI / 180;
/** Degrees, over all three axes, between two keys. A player takes the shorter way round. */
const WIDEST_STEP: f32 = 90;
const MOST_PIECES: f32 = 64;
const LARGEST_SHORT: f32 = 32767;

/**
 * Adds keys where the arc between two quaternions would go the wrong way round, or would leave the path of
 * the Euler angles by more than `detour` radians.
 */
export function subdivided(angles: Keys, timing: Timing, detour: f32): Keys {
  let count = 1;
  for (let key = 1; key < angles.count; key++) count += piecesBefore(angles, key, timing, detour);
  if (count == angles.count) return angles;

  const keys = emptyKeys(count, false);
  keys.push(0, angles.row(0));
  for (let key = 1; key < angles.count; key++) {
    const pieces = piecesBefore(angles, key, timing, detour);
    const from = angles.row(key - 1);
    const step = f32x4.sub(angles.row(key), from);
    const span = angles.time(key) - angles.time(key - 1);
    for (let piece = 1; piece < pieces; piece++) {
      const share = <f32>piece / <f32>pieces;
      keys.push(angles.time(key - 1) + span * share, f32x4.add(from, f32x4.mul(step, f32x4.splat(share))));
    }
    keys.push(angles.time(key), angles.row(key));
  }
  return keys;
}

function piecesBefore(angles: Keys, key: i32, timing: Timing, allowed: f32): i32 {
  const step = f32x4.abs(f32x4.sub(angles.row(key), angles.row(key - 1)));
  // Turning by a about one axis and by b about another leaves the arc by about ab/8, halfway along.
  const products = sumOfLanes(f32x4.mul(step, v128.shuffle<f32>(step, step, 1, 2, 0, 3)));
  const detour = products * ((RADIANS_PER_DEGREE * RADIANS_PER_DEGREE) / 8);
  const width = sumOfLanes(step);
  if (width <= WIDEST_STEP && detour <= allowed) return 1;
  const wanted = min(ceil(max(width / WIDEST_STEP, sqrt(detour / allowed))), MOST_PIECES);
  // No piece is shorter than a jump, so a jump itself stays in one piece.
  const room = nearest<f32>((angles.time(key) - angles.time(key - 1)) / <f32>timing.instant);
  return max(1, <i32>min(wanted, room));
}

/** Makes Euler keys into the bone's whole turn in its parent, each on the same side as the one before. */
export function toQuaternions(keys: Keys, restX: f64, restY: f64, restZ: f64): void {
  const rest = restAngles(restX, restY, restZ);
  for (let key = 0; key < keys.count; key += 4) {
    Lanes.load(keys.rows + key * KEY_ROW_BYTES, KEY_ROW_BYTES);
    Lanes.toQuaternions(rest);
    Lanes.store(keys.rows + key * KEY_ROW_BYTES);
  }
  for (let key = 1; key < keys.count; key++) {
    const row = keys.row(key);
    // Taking it from 0 leaves no -0, which would keep equal rows from having equal bytes.
    if (sumOfLanes(f32x4.mul(row, keys.row(key - 1))) < 0) keys.setRow(key, f32x4.sub(f32x4.splat(0), row));
  }
  keys.isSpherical = true;
}

/**
 * Rounds quaternions to what 16 bits hold, so they are no longer quite of length 1. Most players mend that,
 * but three.js does not. This gives the most by which it then moves a point, as a share of its distance.
 */
export function roundToShorts(keys: Keys): f32 {
  let stretch: f32 = 0;
  let smallestW: f32 = 1;
  for (let key = 0; key < keys.count; key++) {
    const scale = f32x4.splat(LARGEST_SHORT);
    const row = f32x4.div(f32x4.nearest(f32x4.mul(keys.row(key), scale)), scale);
    keys.setRow(key, row);
    stretch = max(stretch, abs(sumOfLanes(f32x4.mul(row, row)) - 1));
    const w = f32x4.extract_lane(row, 3);
    const crossesZero = key > 0 && w * f32x4.extract_lane(keys.row(key - 1), 3) < 0;
    smallestW = crossesZero ? 0 : min(smallestW, abs(w));
  }
  // Its matrix is I + length² (R - I), and R - I is as long as twice the quaternion's x, y and z.
  return stretch * 2 * sqrt<f32>(1 - smallestW * smallestW);
}
