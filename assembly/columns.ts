import { Entity } from './generated';
import { allocate, COLUMN_BYTES, image, slots } from './memory';
import { entity } from './status';

// The block in hand, and how an instruction's operands are found in it. In a bake the lanes are
// successive frames of one entity. Live, they are different entities, each on its latest frame.

/** Lanes in use. Those up to the next multiple of four repeat the last one. */
export let lanes: i32 = 1;
/** The bytes of a column that are in use: `lanes` rounded up to whole vectors. */
export let laneBytes: usize = 16;
/** The entity of each lane, or 0 where the lanes are frames, from `firstFrame` on. */
let laneEntities: usize = 0;
let firstFrame: i32 = 0;
let registers: usize = 0;
/** One column for each operand, in case it is a single value. */
let spread: usize = 0;

export function beginColumns(): void {
  registers = allocate(<usize>image.registerCount * COLUMN_BYTES);
  spread = allocate(3 * COLUMN_BYTES);
}

/** Makes the lanes `count` frames of the entity in hand. `first` counts from its first frame. */
export function setFrameLanes(first: i32, count: i32): void {
  firstFrame = first;
  setEntityLanes(0, count);
}

export function setEntityLanes(entities: usize, count: i32): void {
  laneEntities = entities;
  lanes = count;
  laneBytes = ((count + 3) >> 2) << 4;
}

export function entityIn(lane: i32): Entity {
  return laneEntities ? load<Entity>(laneEntities + (lane << 2)) : entity;
}

/** Counted from the entity's first frame. */
export function frameIn(lane: i32): i32 {
  return laneEntities ? entityIn(lane).frames - 1 : firstFrame + lane;
}

/** Fills a column's spare lanes. */
export function repeatLastLane(column: usize): void {
  for (let at = column + (lanes << 2); at < column + laneBytes; at += 4) store<f32>(at, load<f32>(at - 4));
}

export function registerColumn(operand: i32): usize {
  return registers + <usize>(~operand >> 2) * COLUMN_BYTES;
}

/** The column of a block's operand. `position` tells a, b and c apart. */
export function columnOf(operand: i32, position: usize): usize {
  return operand < 0 ? registerColumn(operand) : spreadColumn(operand, position);
}

/** A column filled with a slot, or with a register of a single frame. */
export function spreadColumn(operand: i32, position: usize): usize {
  const column = spread + position * COLUMN_BYTES;
  fill(column, v128.load32_splat(slots + operand));
  return column;
}

export function fill(column: usize, value: v128): void {
  for (let at: usize = 0, end = laneBytes; at < end; at += 16) v128.store(column + at, value);
}

/** Four vectors at a time, so it may go past the lanes in use, though never past the column. */
export function copy(target: usize, source: usize): void {
  for (let at: usize = 0, end = laneBytes; at < end; at += 64) {
    v128.store(target + at, v128.load(source + at));
    v128.store(target + at, v128.load(source + at, 16), 16);
    v128.store(target + at, v128.load(source + at, 32), 32);
    v128.store(target + at, v128.load(source + at, 48), 48);
  }
}
