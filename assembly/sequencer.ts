import { runBlock } from './block-interpreter';
import { beginColumns, laneBytes, setBlock } from './columns';
import { runFrame } from './frame-interpreter';
import { BLOCK_FRAMES, Slot, Step } from './generated';
import { beginKeyframes } from './keyframes';
import { allocate, COLUMN_BYTES, frame, getSlot, image, run, setSlot } from './memory';
import { beginPose } from './pose';
import { askRelative, beginRelative, foldRelative } from './relative';
import { beginTracks, endBlock, makeLive } from './tracks';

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
  setBlock(0, run.inTimeOrder ? 1 : min(run.frameCount, BLOCK_FRAMES));
  tapeEnd = tape = allocate(<usize>image.captureCount * COLUMN_BYTES);
  aside = allocate(image.captureCount << 2);
  blockSteps = allocate(image.stepCount << 2);
  frameSteps = allocate(image.stepCount << 2);
  blockStepCount = frameStepCount = waiting = 0;
  beginColumns();
  beginKeyframes();
  beginPose();
  beginRelative();
  beginTracks();
}

function isRecording(): bool {
  return run.frameCount != 0 && frame >= 0;
}

export function addStep(step: Step, weight: f32): void {
  setSlot(Slot.Weight, weight);
  if (run.inTimeOrder) {
    prepare(step);
    runFrame(step.entry);
  } else if (isRecording()) {
    const position = frameStepCount++ << 2;
    if (load<Step>(blockSteps + position) != step) stepsDiffer = true;
    store<Step>(frameSteps + position, step);
    const captures = step.captures;
    for (let index = 0; index < captures.length; index++, tapeEnd += COLUMN_BYTES) {
      store<f32>(tapeEnd + (waiting << 2), getSlot(captures.at<i32>(index)));
    }
  }
}

export function endFrame(): void {
  if (run.inTimeOrder) {
    setBlock(frame, 1);
    foldRelative();
    endBlock(isRecording());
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
  setBlock(endFrame - waiting, waiting);
  let captures = tape;
  for (let index = 0; index < blockStepCount; index++) {
    const step = load<Step>(blockSteps + (index << 2));
    const end = captures + <usize>step.captures.length * COLUMN_BYTES;
    for (let column = captures; column < end; column += COLUMN_BYTES) {
      for (let lane = (<usize>waiting) << 2; lane < laneBytes; lane += 4)
        store<f32>(column + lane, load<f32>(column + lane - 4));
    }
    prepare(step);
    runBlock(step.entry, captures);
    captures = end;
  }
  foldRelative();
  endBlock(true);
  waiting = 0;
}

function prepare(step: Step): void {
  for (let index = 0; index < step.channels.length; index++) makeLive(step.channels.at<i32>(index));
  for (let index = 0; index < step.relativeBones.length; index++)
    askRelative(step.relativeBones.at<i32>(index));
}
