import { firstLanes } from './lanes';
import { allocate, floatAt, floatsAt, release, setFloat } from './memory';
import { Kind, Table } from './table';

// A table has only values at frames, so what happens between two of them is read from their neighbours.
// A step is the change of one axis from a frame to the next. Steps are numbered as the values they start from.

/** A step this many times those before and after it is a jump, not motion. */
const JUMP_RATIO: f32 = 10;
/** Degrees by which a spin's speed may differ from its neighbours' on the frame where its angle wraps. */
const WRAP_SLACK: f32 = 30;
/** Where an angle wraps, that step or the usual one is at least this wide. */
const NARROWEST_WRAP: f32 = (360 - WRAP_SLACK) / 2;

/** A step that a straight line would play wrongly. */
@unmanaged
export class Jump {
  step: i32;
  /** How far the axis really moves before it jumps. */
  drift: f32;
}

export function jumpOf(table: Table, index: i32): Jump {
  return changetype<Jump>(table.jumps + index * offsetof<Jump>());
}

export function jumpsOf(table: Table): usize {
  return table.jumps;
}

/** Notes a table's jumps in it, in order, and gives their number. An angle that wraps counts as one. */
export function findJumps(table: Table): i32 {
  const count = (table.frames - 1) * 3;
  if (count < 6) return 0;
  table.jumps = allocate(count * offsetof<Jump>());
  const steps = allocate((count + 6) << 2) + 12;
  let widest = f32x4.splat(0);
  for (let index = 0; index < count; index += 4) {
    const step = v128.and(stepsAt(table.rows, index), firstLanes(count - index));
    widest = f32x4.pmax(widest, f32x4.abs(step));
    v128.store(steps + (index << 2), step);
  }
  if (
    table.kind == Kind.Rotation &&
    count >= 9 &&
    v128.any_true(f32x4.gt(widest, f32x4.splat(NARROWEST_WRAP)))
  )
    unwrap(table.rows, steps, count);
  // The first and last steps have one neighbour, which counts twice.
  for (let axis = 0; axis < 3; axis++) {
    setFloat(steps, axis - 3, floatAt(steps, axis + 3));
    setFloat(steps, count + axis, floatAt(steps, count + axis - 6));
  }

  const smallest = f32x4.splat(smallestJump(table.kind));
  for (let index = 0; index < count; index += 4) {
    const before = floatsAt(steps, index - 3);
    const step = floatsAt(steps, index);
    const after = floatsAt(steps, index + 3);
    const calm = f32x4.mul(f32x4.pmax(f32x4.abs(before), f32x4.abs(after)), f32x4.splat(JUMP_RATIO));
    const isJump = f32x4.gt(f32x4.abs(step), f32x4.pmax(calm, smallest));
    const beneath = f32x4.pmax(
      f32x4.pmin(before, after),
      f32x4.pmin(f32x4.pmax(before, after), f32x4.splat(0)),
    );
    const drift = v128.bitselect(beneath, step, isJump);
    const differs = f32x4.gt(f32x4.abs(f32x4.sub(drift, stepsAt(table.rows, index))), f32x4.splat(0));
    const lanes = i32x4.bitmask(v128.and(differs, firstLanes(count - index)));
    if (lanes != 0) addJumps(table, index, lanes, drift);
  }
  release(changetype<usize>(jumpOf(table, table.jumpCount)));
  return table.jumpCount;
}

/** Smaller steps are never jumps: nobody could tell, and rounding noise would add keys. */
function smallestJump(kind: Kind): f32 {
  return kind == Kind.Position ? 0.05 : kind == Kind.Rotation ? 0.5 : 0.01;
}

function addJumps(table: Table, first: i32, lanes: i32, drifts: v128): void {
  const spilled = memory.data(16, 16);
  v128.store(spilled, drifts);
  for (; lanes != 0; lanes &= lanes - 1) {
    const jump = jumpOf(table, table.jumpCount++);
    jump.step = first + ctz(lanes);
    jump.drift = floatAt(spilled, ctz(lanes));
  }
}

/** Takes whole turns out of a step where that makes it match the steps around it. */
function unwrap(rows: usize, steps: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    const middle = index < 3 ? index + 3 : index >= count - 3 ? index - 3 : index;
    const usual = median(stepAt(rows, middle - 3), stepAt(rows, middle), stepAt(rows, middle + 3));
    const step = stepAt(rows, index);
    const closest = step - 360 * nearest<f32>((step - usual) / 360);
    if (abs(closest - usual) < WRAP_SLACK) setFloat(steps, index, closest);
  }
}

/**
 * The values halfway between frames, as the runtime plays them. `rows` are the table's own, or stand in for
 * them. Keep this in step with src/runtime/playhead.ts.
 */
export function halfwayRows(table: Table, rows: usize): usize {
  const count = (table.frames - 1) * 3;
  const halfway = allocate(count << 2);
  let widest = f32x4.splat(0);
  for (let index = 0; index < count; index += 4) {
    const step = v128.and(stepsAt(rows, index), firstLanes(count - index));
    widest = f32x4.pmax(widest, f32x4.abs(step));
    v128.store(halfway + (index << 2), f32x4.add(floatsAt(rows, index), f32x4.mul(step, f32x4.splat(0.5))));
  }
  if (table.kind == Kind.Rotation && count >= 6 && v128.any_true(f32x4.ge(widest, f32x4.splat(180))))
    skipWholeTurns(rows, halfway, count);
  for (let index = 0; index < table.jumpCount; index++) {
    const jump = jumpOf(table, index);
    setFloat(halfway, jump.step, floatAt(rows, jump.step) + jump.drift / 2);
  }
  return halfway;
}

/** In doubles, as in the runtime, since a step of about half a turn could else go the other way. */
function skipWholeTurns(rows: usize, halfway: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    const step = exactStepAt(rows, index);
    if (abs(step) <= 180) continue;
    const before = exactStepAt(rows, index < 3 ? index + 3 : index - 3);
    const after = exactStepAt(rows, index + 3 < count ? index + 3 : index - 3);
    const turns = floor((step - median(before, step, after)) / 360 + 0.5);
    setFloat(halfway, index, <f32>(<f64>floatAt(rows, index) + (step - 360 * turns) / 2));
  }
}

function stepsAt(rows: usize, index: i32): v128 {
  return f32x4.sub(floatsAt(rows, index + 3), floatsAt(rows, index));
}

function stepAt(rows: usize, index: i32): f32 {
  return floatAt(rows, index + 3) - floatAt(rows, index);
}

function exactStepAt(rows: usize, index: i32): f64 {
  return <f64>floatAt(rows, index + 3) - <f64>floatAt(rows, index);
}

function median<T>(a: T, b: T, c: T): T {
  return max(min(a, b), min(max(a, b), c));
}
