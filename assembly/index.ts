import { beginEvents } from './events';
import { beginSteps } from './frame-interpreter';
import { Image, Run } from './generated';
import { beginMemory } from './memory';
import { beginPlayback, playFrame } from './playback';
import { beginSequencer } from './sequencer';

export { eventCount, events } from './events';
export { apply, loopSteps, runFrame } from './frame-interpreter';
export { counters, faults, growTo, slots, top } from './memory';
export { poseColumn } from './pose';
export { runStep } from './single-step';
export { tracks } from './tracks';

/** Starts a run on records that the host has just written. */
export function begin(image: Image, run: Run): void {
  beginMemory(image, run);
  beginSequencer();
  beginEvents();
  beginPlayback();
  beginSteps();
}

export function advance(frames: i32): void {
  for (let played = 0; played < frames; played++) playFrame();
}
