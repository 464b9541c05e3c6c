import { prepareStep } from '../block';
import { runBlock } from '../block-interpreter';
import { entityIn, laneBytes, repeatLastLane, setEntityLanes } from '../columns';
import { repeated, resetLoopCount, runFrame } from '../frame-interpreter';
import { Entity, LiveEntity, Step } from '../generated';
import { allocate, COLUMN_BYTES, getSlot, image, setSlot } from '../memory';
import { useEntity } from '../status';
import { ownerOf, partOf, program, statusOf } from './crowd';
import { Transposed } from './transpose';

// An entity's tape is all that the pose pass needs of its last frame: what the render step captured, and then each
// step of the pose with what it captured. Entities whose tapes name the same steps can be posed as one block.

/** The tape of the frame in hand. It replaces the entity's own only once the frame is whole. */
let draft: usize = 0;
let draftEnd: usize = 0;
let draftHash = 0;
/** The status of each lane's entity. */
let laneEntities: usize = 0;
/** A column for each word of the lanes' tapes. */
let columns: usize = 0;

export function beginTapes(): void {
  draft = allocate(program.tapeBytes);
  laneEntities = allocate(COLUMN_BYTES);
  columns = allocate(<usize>((program.tapeBytes >> 2) + 3) * COLUMN_BYTES);
}

/** A loop's random draws depend on how much has looped before it, so that is captured too. */
function capturedBytes(step: Step): usize {
  return (step.captures.length + step.hasLoop) << 2;
}

export function startDraft(): void {
  draftEnd = draft + capturedBytes(image.renderStep);
  draftHash = 0;
}

export function recordStep(step: Step): void {
  let at = draft;
  if (step != image.renderStep) {
    store<Step>(draftEnd, step);
    draftHash = (rotl(draftHash, 5) ^ changetype<i32>(step)) * 0x27220a95;
    at = draftEnd + 4;
    draftEnd = at + capturedBytes(step);
  }
  const captures = step.captures;
  for (let index = 0, count = captures.length; index < count; index++, at += 4)
    store<f32>(at, getSlot(captures.at(index)));
  if (step.hasLoop) store<i32>(at, <i32>repeated);
}

export function keepDraft(entity: LiveEntity): void {
  const tape = partOf(entity, program.tapeAt);
  const bytes = draftEnd - draft;
  for (let at: usize = 0; at < bytes; at += 16) v128.store(tape + at, v128.load(draft + at));
  entity.tapeBytes = <i32>bytes;
  entity.stepsHash = draftHash;
  entity.hasTape = 1;
}

export function haveSameSteps(one: LiveEntity, other: LiveEntity): bool {
  if (one.stepsHash != other.stepsHash || one.tapeBytes != other.tapeBytes) return false;
  const tape = partOf(one, program.tapeAt);
  const otherTape = partOf(other, program.tapeAt);
  for (let at = capturedBytes(image.renderStep); at < <usize>one.tapeBytes;) {
    const step = load<Step>(tape + at);
    if (step != load<Step>(otherTape + at)) return false;
    at += 4 + capturedBytes(step);
  }
  return true;
}

export function putInLane(lane: i32, entity: LiveEntity): void {
  store<Entity>(laneEntities + (lane << 2), statusOf(entity));
}

/** Makes a block of the entities that were put in the first `count` lanes. */
export function useLanes(count: i32): void {
  setEntityLanes(laneEntities, count);
  repeatLastLane(laneEntities);
  useEntity(entityIn(0));
}

export function liveEntityIn(lane: i32): LiveEntity {
  return ownerOf(entityIn(lane));
}

export function replayRender(): void {
  readColumns(0, capturedBytes(image.renderStep));
  replay(image.renderStep, columns);
}

/** The lanes' entities must have the same steps. */
export function replayPose(): void {
  const start = capturedBytes(image.renderStep);
  const end = <usize>liveEntityIn(0).tapeBytes;
  readColumns(start, end);
  for (let column = columns, last = columns + ((end - start) >> 2) * COLUMN_BYTES; column < last;) {
    const step = load<Step>(column);
    replay(step, column + COLUMN_BYTES);
    column += (1 + (capturedBytes(step) >> 2)) * COLUMN_BYTES;
  }
}

/** Turns a stretch of the lanes' tapes into columns, four words of four lanes at a time. */
function readColumns(start: usize, end: usize): void {
  for (let lane = 0; <usize>(lane << 2) < laneBytes; lane += 4) {
    const first = partOf(liveEntityIn(lane), program.tapeAt);
    const second = partOf(liveEntityIn(lane + 1), program.tapeAt);
    const third = partOf(liveEntityIn(lane + 2), program.tapeAt);
    const fourth = partOf(liveEntityIn(lane + 3), program.tapeAt);
    for (let at = start, to = columns + (lane << 2); at < end; at += 16, to += 4 * COLUMN_BYTES) {
      Transposed.store(
        v128.load(first + at),
        v128.load(second + at),
        v128.load(third + at),
        v128.load(fourth + at),
        to,
        to + COLUMN_BYTES,
        to + 2 * COLUMN_BYTES,
        to + 3 * COLUMN_BYTES,
      );
    }
  }
}

/** Whatever the step assigns is dropped, since the control pass has seen to that. */
function replay(step: Step, captured: usize): void {
  prepareStep(step);
  if (!step.hasLoop) return runBlock(step.entry, captured);
  // A program with such a step has blocks of one lane.
  for (let index = 0; index < step.captures.length; index++, captured += COLUMN_BYTES)
    setSlot(step.captures.at(index), load<f32>(captured));
  resetLoopCount(load<i32>(captured));
  runFrame(step.entry);
}
