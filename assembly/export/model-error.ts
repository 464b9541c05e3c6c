import { halfwayRows } from './jumps';
import { firstLanes, restAngles } from './lanes';
import { allocate, create, floatAt, mark, release, setFloat } from './memory';
import {
  furthestOf,
  furthestWithin,
  localOf,
  MATRIX_BYTES,
  multiply,
  placeAxes,
  PLACEMENT_BYTES,
  placeOrigin,
  sourceOf,
  subtract,
  worldOf,
} from './placement';
import { Kind, Table, TABLE_ROW_BYTES } from './table';

// Plays a skeleton from its exact tables and from what stands in for them, four frames at a time, and
// measures how far each bone's points part.

const ZEROS = memory.data<f32>([0, 0, 0, 0]);
const ONES = memory.data<f32>([1, 1, 1, 1]);
const DIFFERENCE = memory.data(MATRIX_BYTES, 16);
const SPILLED = memory.data(16, 16);

@unmanaged
class Bone {
  /** From its parent's pivot. */
  restOffset: v128;
  restAngles: v128;
  /** Null for the first, which stands for the whole model. */
  parent: Bone | null;
  points: usize;
  pointCount: i32;
  radius: f32;
  exact: usize;
  lossy: usize;
  /** A bit for each kind of channel that changes from frame to frame, and one for each that is lossy. */
  moving: i32;
  differing: i32;
  /** Whether the same goes for it or for any bone above it. */
  isCarried: bool;
  isAffected: bool;
}

@unmanaged
export class Skeleton {
  bones: usize;
  count: i32;

  @inline bone(index: i32): Bone {
    return load<Bone>(this.bones + (index << 2));
  }
}

/** One channel of the pose that is measured. The host lists these. */
@unmanaged
class Binding {
  bone: i32;
  table: Table;
  /** What stands in for the table's rows, or 0. */
  lossyRows: usize;
  lossyStride: i32;
  holdsQuaternions: i32;
}

/** The largest error that `measure` found, if it was asked to look. Its place counts half frames. */
export let worstError: f32 = 0;
export let worstBone: i32 = 0;
export let worstPlace: i32 = 0;

export function newSkeleton(capacity: i32): Skeleton {
  const skeleton = create<Skeleton>();
  skeleton.bones = allocate(capacity << 2);
  return skeleton;
}

/** `rest` holds its offset and its angles. Its points are in model units from the pivot. Gives their radius. */
export function addBone(skeleton: Skeleton, parent: i32, rest: usize, points: usize, pointCount: i32): f32 {
  const bone = create<Bone>();
  store<Bone>(skeleton.bones + (skeleton.count++ << 2), bone);
  bone.parent = parent < 0 ? null : skeleton.bone(parent);
  bone.restOffset = v128.load(rest);
  bone.restAngles = restAngles(floatAt(rest, 3), floatAt(rest, 4), floatAt(rest, 5));
  bone.points = points;
  bone.pointCount = pointCount;
  for (let at = 0; at < pointCount * 3; at += 3) {
    const x = floatAt(points, at);
    const y = floatAt(points, at + 1);
    const z = floatAt(points, at + 2);
    bone.radius = max(bone.radius, sqrt(x * x + y * y + z * z));
  }
  bone.exact = allocate(PLACEMENT_BYTES);
  bone.lossy = allocate(PLACEMENT_BYTES);
  return bone.radius;
}

/**
 * `limits` has a float for each bone. Where a bone's error passes its limit, the error goes to its place in
 * `errors`, which are otherwise 0. A thorough measurement also looks halfway between frames, and for the worst.
 */
export function measure(
  skeleton: Skeleton,
  bindings: usize,
  bindingCount: i32,
  frames: i32,
  limits: usize,
  errors: usize,
  isThorough: bool,
): void {
  memory.fill(errors, 0, skeleton.count << 2);
  worstError = isThorough ? 0 : Infinity;
  for (let half = 0; half <= <i32>isThorough; half++) {
    const start = mark();
    unbind(skeleton);
    for (let index = 0; index < bindingCount; index++)
      bind(skeleton, changetype<Binding>(bindings + index * offsetof<Binding>()), half == 1);
    inherit(skeleton);
    for (let frame = 0; frame < frames - half; frame += 4) {
      const lanes = firstLanes(frames - half - frame);
      for (let index = 0; index < skeleton.count; index++) {
        const bone = skeleton.bone(index);
        if (frame == 0 || bone.isCarried) place(bone, frame);
        if (bone.isAffected) compare(bone, index, lanes, 2 * frame + half, floatAt(limits, index), errors);
      }
    }
    release(start);
  }
}

function unbind(skeleton: Skeleton): void {
  for (let index = 0; index < skeleton.count; index++) {
    const bone = skeleton.bone(index);
    bone.moving = bone.differing = 0;
    for (let kind = 0; kind < 3; kind++) {
      setSource(bone.exact, kind, kind == Kind.Scale ? ONES : ZEROS, 0, false);
      setSource(bone.lossy, kind, kind == Kind.Scale ? ONES : ZEROS, 0, false);
    }
  }
}

function bind(skeleton: Skeleton, binding: Binding, isHalfway: bool): void {
  const bone = skeleton.bone(binding.bone);
  const table = binding.table;
  const moves = table.frames > 1;
  const rows = moves && isHalfway ? halfwayRows(table, table.rows) : table.rows;
  setSource(bone.exact, table.kind, rows, moves ? TABLE_ROW_BYTES : 0, false);
  setSource(bone.lossy, table.kind, rows, moves ? TABLE_ROW_BYTES : 0, false);
  bone.moving |= (<i32>moves) << table.kind;
  if (binding.lossyRows == 0) return;
  const lossyRows = isHalfway ? halfwayRows(table, binding.lossyRows) : binding.lossyRows;
  setSource(bone.lossy, table.kind, lossyRows, binding.lossyStride, binding.holdsQuaternions != 0);
  bone.differing |= 1 << table.kind;
}

function setSource(placement: usize, kind: Kind, rows: usize, stride: i32, holdsQuaternions: bool): void {
  const source = sourceOf(placement, kind);
  source.rows = rows;
  source.stride = stride;
  source.holdsQuaternions = holdsQuaternions;
}

function inherit(skeleton: Skeleton): void {
  for (let index = 0; index < skeleton.count; index++) {
    const bone = skeleton.bone(index);
    const parent = bone.parent;
    bone.isCarried = bone.moving != 0 || (parent != null && parent.isCarried);
    bone.isAffected = bone.differing != 0 || (parent != null && parent.isAffected);
  }
}

const ORIGIN = 1 << Kind.Position;
const AXES = (1 << Kind.Rotation) | (1 << Kind.Scale);

function place(bone: Bone, frame: i32): void {
  const stale = frame == 0 ? ORIGIN | AXES : bone.moving;
  if (stale & ORIGIN) placeOrigin(bone.exact, bone.restOffset, frame);
  if (stale & AXES) placeAxes(bone.exact, bone.restAngles, frame);
  if (bone.differing != 0) {
    if (stale & ORIGIN) placeOrigin(bone.lossy, bone.restOffset, frame);
    if (stale & AXES) placeAxes(bone.lossy, bone.restAngles, frame);
  }

  const parent = bone.parent;
  const lossyLocal = localOf(bone.differing != 0 ? bone.lossy : bone.exact);
  if (parent == null) {
    memory.copy(worldOf(bone.exact), localOf(bone.exact), MATRIX_BYTES);
    memory.copy(worldOf(bone.lossy), lossyLocal, MATRIX_BYTES);
    return;
  }
  multiply(worldOf(bone.exact), worldOf(parent.exact), localOf(bone.exact));
  if (bone.isAffected)
    multiply(worldOf(bone.lossy), worldOf(parent.isAffected ? parent.lossy : parent.exact), lossyLocal);
}

function compare(bone: Bone, index: i32, lanes: v128, firstPlace: i32, limit: f32, errors: usize): void {
  // Only what could be a new record, for the bone or for the pose, is worth a look at each point.
  const record = max(limit, floatAt(errors, index));
  const floor = f32x4.splat(record < worstError ? record : worstError);
  subtract(DIFFERENCE, worldOf(bone.lossy), worldOf(bone.exact));
  if (!v128.any_true(v128.and(f32x4.gt(furthestWithin(DIFFERENCE, bone.radius), floor), lanes))) return;
  const found = v128.and(furthestOf(DIFFERENCE, bone.points, bone.pointCount), lanes);
  if (!v128.any_true(f32x4.gt(found, floor))) return;

  v128.store(SPILLED, found);
  for (let lane = 0; lane < 4; lane++) {
    const error = floatAt(SPILLED, lane);
    if (error > limit && error > floatAt(errors, index)) setFloat(errors, index, error);
    if (error > worstError) {
      worstError = error;
      worstBone = index;
      worstPlace = firstPlace + 2 * lane;
    }
  }
}
