import { laneBytes } from '../columns';
import { Skeleton } from '../generated';
import { allocate, COLUMN_BYTES } from '../memory';
import { isWritten, poseColumn, ROTATION, SCALE } from '../pose';
import { Wave, withinReach } from '../trigonometry';
import { MATRIX_BYTES, partOf, program } from './crowd';
import { liveEntityIn } from './tape';
import { Transposed } from './transpose';

// Turns the poses of a block into bone matrices, as src/runtime/matrices.ts does for one pose: a bone's matrix is
// `parent * T * Rz(z) * Ry(-y) * Rx(-x) * S`. It goes down the skeleton with four entities at a time, each in a lane.

const METRES_IN_A_UNIT: f32 = 1.0 / 16;

/** Four columns of three vectors: the x, y and z axes, and the origin. */
const AFFINE_BYTES: usize = 12 * 16;
const X: usize = 0;
const Y: usize = 48;
const Z: usize = 96;
const ORIGIN: usize = 144;

/** The model's own matrix, and then each bone's. */
let affines: usize = 0;

export function beginMatrices(): void {
  affines = allocate(<usize>(program.mostBones + 1) * AFFINE_BYTES);
  for (let at: usize = 0; at < AFFINE_BYTES; at += 16) v128.store(affines + at, f32x4.splat(0));
}

/** `targets` is a column with the address of each lane's first matrix. */
export function writeMatrices(skeleton: Skeleton, targets: usize): void {
  for (let lanes: usize = 0; lanes < laneBytes; lanes += 16) {
    // The model's scale, and the half turn about y that makes it face +z.
    v128.store(affines + X, f32x4.neg(modelScale(lanes, 0)));
    v128.store(affines + Y, modelScale(lanes, 4), 16);
    v128.store(affines + Z, f32x4.neg(modelScale(lanes, 8)), 32);
    writeFour(skeleton, lanes, targets + lanes);
  }
}

function modelScale(lanes: usize, axis: i32): v128 {
  const lane = <i32>(lanes >> 2);
  const at = program.outputsAt + axis;
  return f32x4(
    load<f32>(partOf(liveEntityIn(lane), at)),
    load<f32>(partOf(liveEntityIn(lane + 1), at)),
    load<f32>(partOf(liveEntityIn(lane + 2), at)),
    load<f32>(partOf(liveEntityIn(lane + 3), at)),
  );
}

function writeFour(skeleton: Skeleton, lanes: usize, targets: usize): void {
  const bones = skeleton.bones;
  const zero = f32x4.splat(0);
  for (let index = 0, count = bones.length; index < count; index++) {
    const bone = bones.at(index);
    const parent = affines + <usize>(bone.parent + 1) * AFFINE_BYTES;
    const own = affines + <usize>(index + 1) * AFFINE_BYTES;

    const position = Pose.channel(bone.slot, 0, lanes);
    const moveX = f32x4.mul(Pose.added(position, 0, bone.offsetX), f32x4.splat(-METRES_IN_A_UNIT));
    const moveY = f32x4.mul(Pose.added(position, 1, bone.offsetY), f32x4.splat(METRES_IN_A_UNIT));
    const moveZ = f32x4.mul(Pose.added(position, 2, bone.offsetZ), f32x4.splat(METRES_IN_A_UNIT));
    Affine.moveRow(own, parent, moveX, moveY, moveZ);
    Affine.moveRow(own + 16, parent + 16, moveX, moveY, moveZ);
    Affine.moveRow(own + 32, parent + 32, moveX, moveY, moveZ);

    const rotation = Pose.channel(bone.slot, ROTATION, lanes);
    Affine.turn(own + X, own + Y, Pose.added(rotation, 2, bone.restZ));
    Affine.turn(own + X, own + Z, Pose.added(rotation, 1, bone.restY));
    Affine.turn(own + Z, own + Y, Pose.added(rotation, 0, bone.restX));

    const scale = Pose.channel(bone.slot, SCALE, lanes);
    if (scale) {
      Affine.stretch(own + X, v128.load(scale));
      Affine.stretch(own + Y, v128.load(scale + COLUMN_BYTES));
      Affine.stretch(own + Z, v128.load(scale + 2 * COLUMN_BYTES));
    }

    const matrix = <usize>index * MATRIX_BYTES;
    const first = load<usize>(targets) + matrix;
    const second = load<usize>(targets, 4) + matrix;
    const third = load<usize>(targets, 8) + matrix;
    const fourth = load<usize>(targets, 12) + matrix;
    Affine.storeColumn(own + X, zero, first, second, third, fourth);
    Affine.storeColumn(own + Y, zero, first + 16, second + 16, third + 16, fourth + 16);
    Affine.storeColumn(own + Z, zero, first + 32, second + 32, third + 32, fourth + 32);
    Affine.storeColumn(own + ORIGIN, f32x4.splat(1), first + 48, second + 48, third + 48, fourth + 48);
  }
}

class Pose {
  /** The address of the four lanes' x values, or 0 if the channel is neutral. */
  @inline static channel(slot: i32, kind: i32, lanes: usize): usize {
    return slot >= 0 && isWritten(slot * 3 + kind) ? poseColumn((slot * 3 + kind) * 3) + lanes : 0;
  }

  @inline static added(channel: usize, axis: usize, rest: f32): v128 {
    return channel
      ? f32x4.add(f32x4.splat(rest), v128.load(channel + axis * COLUMN_BYTES))
      : f32x4.splat(rest);
  }
}

class Affine {
  /** Copies one row of the parent's axes, and moves the origin along them. */
  @inline static moveRow(own: usize, parent: usize, moveX: v128, moveY: v128, moveZ: v128): void {
    const x = v128.load(parent, X);
    const y = v128.load(parent, Y);
    const z = v128.load(parent, Z);
    const move = f32x4.add(f32x4.add(f32x4.mul(x, moveX), f32x4.mul(y, moveY)), f32x4.mul(z, moveZ));
    v128.store(own, x, X);
    v128.store(own, y, Y);
    v128.store(own, z, Z);
    v128.store(own, f32x4.add(v128.load(parent, ORIGIN), move), ORIGIN);
  }

  /** Turns the axis `from` towards the axis `to`. Most bones turn about one axis, or none. */
  @inline static turn(from: usize, to: usize, degrees: v128): void {
    if (!v128.any_true(degrees)) return;
    const angle = withinReach(degrees);
    const sine = Wave.sin(angle);
    const cosine = Wave.cos(angle);
    Affine.turnRow(from, to, sine, cosine);
    Affine.turnRow(from + 16, to + 16, sine, cosine);
    Affine.turnRow(from + 32, to + 32, sine, cosine);
  }

  @inline private static turnRow(from: usize, to: usize, sine: v128, cosine: v128): void {
    const a = v128.load(from);
    const b = v128.load(to);
    v128.store(from, f32x4.add(f32x4.mul(a, cosine), f32x4.mul(b, sine)));
    v128.store(to, f32x4.sub(f32x4.mul(b, cosine), f32x4.mul(a, sine)));
  }

  @inline static stretch(axis: usize, factor: v128): void {
    for (let row = axis; row < axis + 48; row += 16) v128.store(row, f32x4.mul(v128.load(row), factor));
  }

  @inline static storeColumn(
    column: usize,
    w: v128,
    first: usize,
    second: usize,
    third: usize,
    fourth: usize,
  ): void {
    Transposed.store(
      v128.load(column),
      v128.load(column, 16),
      v128.load(column, 32),
      w,
      first,
      second,
      third,
      fourth,
    );
  }
}
