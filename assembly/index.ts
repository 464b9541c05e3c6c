// The VM that bakes. live/index.ts is the one that plays entities live; both share the files in this folder.
import { bakeFrame, beginBaker } from './bake/baker';
import { beginEvents } from './bake/events';
import { beginRun } from './bake/run';
import { beginSequencer } from './bake/sequencer';
import { beginLoopCount } from './frame-interpreter';
import { Entity, Image, Run } from './generated';
import { allocateZeroed, beginMemory } from './memory';
import { useRig } from './rig';
import { entity, useEntity } from './status';

export { stateEntries } from './bake/baker';
export { eventCount, events } from './bake/events';
export { runStep } from './bake/single-step';
export { tracks } from './bake/tracks';
export { apply, loopSteps, runFrame } from './frame-interpreter';
export { counters, faults, growTo, slots, top } from './memory';
export { poseColumn } from './pose';
export { entity } from './status';

/** Starts a run of a new entity. */
export function begin(image: Image, run: Run): void {
  beginRun(run);
  beginMemory(image, run.freeAddress);
  useEntity(changetype<Entity>(allocateZeroed(max<usize>(image.statusBytes, offsetof<Entity>()))));
  entity.seed = run.seed;
  useRig(run.rig, run.rigSize, image.relativesAt);
  beginSequencer();
  beginEvents();
  beginBaker();
  beginLoopCount(run.stepLimit);
}

export function advance(frames: i32): void {
  for (let played = 0; played < frames; played++) bakeFrame();
}
