import { beginBlocks, prepareStep } from '../block';
import { runBlock } from '../block-interpreter';
import { repeatLastLane, setFrameLanes } from '../columns';
import { runFrame } from '../frame-interpreter';
import { BLOCK_FRAMES, Slot, Step } from '../generated';
import { allocate, COLUMN_BYTES, getSlot, image, setSlot } from '../memory';
import { clearPose } from '../pose';
import { foldRelative, forgetRelative } from '../relative';
import { frame, run } from './run';
import { beginTracks, writeBlock } from './tracks';

// Joins the two passes. On each frame the control pass names its steps in order, and what each step reads
// is captured on a tape. A block is a run of frames with the same steps, so the pose pass needs no masks:
// an animation at weight 0 or a cross-fade that reorders two states just starts a new block.

let tape: usize = 0;
let tapeEnd: usize = 0;
let aside: usize = 0;
let blockSteps: usize = 0;
let blockStepCount = 0;
let frameSteps: usize = 0;
let frameStepCount = 0;
let stepsDiffer = false;
/** Frames waiting on the tape. */
let waiting = 0;

export function beginSequencer(): void {
  if (run.frameCount == 0 && !run.inTimeOrder) return;
  setFrameLanes(0, run.inTimeOrder ? 1 : min(run.frameCount, BLOCK_FRAMES));
  tapeEnd = tape = allocate(<usize>image.captureCount * COLUMN_BYTES);
  aside = allocate(image.captureCount << 2);
  blockSteps = allocate(image.stepCount << 2);
  frameSteps = allocate(image.stepCount << 2);
  blockStepCount = frameStepCount = waiting = 0;
  beginBlocks();
  beginTracks();
}

function isRecording(): bool {
  return run.frameCount != 0 && frame >= 0;
}

export function addStep(step: Step, weight: f32): void {
  setSlot(Slot.Weight, weight);
  if (run.inTimeOrder) {
    prepareStep(step);
    runFrame(step.entry);
  } else if (isRecording()) {
    const position = frameStepCount++ << 2;
    if (load<Step>(blockSteps + position) != step) stepsDiffer = true;
    store<Step>(frameSteps + position, step);
    const captures = step.captures;
    for (let index = 0; index < captures.length; index++, tapeEnd += COLUMN_BYTES) {
      store<f32>(tapeEnd + (waiting << 2), getSlot(captures.at(index)));
    }
  }
}

export function endFrame(): void {
  if (run.inTimeOrder) {
    if (isRecording()) {
      setFrameLanes(frame - run.firstFrame, 1);
      foldRelative();
      writeBlock(frame);
    } else {
      forgetRelative();
      clearPose();
    }
    return;
  }
  if (!isRecording()) return;
  if (waiting > 0 && (stepsDiffer || frameStepCount != blockStepCount)) splitBlock();
  if (waiting == 0) {
    memory.copy(blockSteps, frameSteps, frameStepCount << 2);
    blockStepCount = frameStepCount;
  }
  if (++waiting == BLOCK_FRAMES || frame == run.frameCount - 1) poseBlock(frame + 1);
  tapeEnd = tape;
  frameStepCount = 0;
  stepsDiffer = false;
}

/** Poses the frames before this one, and makes this one the first of the next block. */
function splitBlock(): void {
  // Posing fills the spare lanes, which this frame may be in, so it is set aside meanwhile.
  const count = (tapeEnd - tape) / COLUMN_BYTES;
  for (let at: usize = 0; at < count; at++)
    store<f32>(aside + (at << 2), load<f32>(tape + at * COLUMN_BYTES + (waiting << 2)));
  poseBlock(frame);
  for (let at: usize = 0; at < count; at++)
    store<f32>(tape + at * COLUMN_BYTES, load<f32>(aside + (at << 2)));
}

function poseBlock(endFrame: i32): void {
  setFrameLanes(endFrame - waiting - run.firstFrame, waiting);
  let captures = tape;
  for (let index = 0; index < blockStepCount; index++) {
    const step = load<Step>(blockSteps + (index << 2));
    const end = captures + <usize>step.captures.length * COLUMN_BYTES;
    for (let column = captures; column < end; column += COLUMN_BYTES) repeatLastLane(column);
    prepareStep(step);
    runBlock(step.entry, captures);
    captures = end;
  }
  foldRelative();
  writeBlock(endFrame - waiting);
  waiting = 0;
}
