import { beginColumns } from './columns';
import { Step } from './generated';
import { beginKeyframes } from './keyframes';
import { beginPose, markWritten } from './pose';
import { askRelative, beginRelative } from './relative';

// The pose pass runs a list of steps over a block of lanes. This is what it needs around the steps' own code.

/** Allocates all that blocks need. None may be wider than the lanes that are set now. */
export function beginBlocks(): void {
  beginColumns();
  beginKeyframes();
  beginPose();
  beginRelative();
}

/** Comes before each step's code. */
export function prepareStep(step: Step): void {
  for (let index = 0; index < step.channels.length; index++) markWritten(step.channels.at(index));
  for (let index = 0; index < step.relativeBones.length; index++) askRelative(step.relativeBones.at(index));
}
