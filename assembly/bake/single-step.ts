import { runBlock } from '../block-interpreter';
import { setFrameLanes } from '../columns';
import { runFrame } from '../frame-interpreter';
import { Step } from '../generated';
import { COLUMN_BYTES, setSlot } from '../memory';
import { run } from './run';

/**
 * Runs one step with no control pass, so that the benchmark can time the interpreters alone. `columns` holds
 * what the step captures on each of `frames` frames, which fit in one block.
 */
export function runStep(step: Step, columns: usize, frames: i32): void {
  setFrameLanes(0, run.inTimeOrder ? 1 : frames);
  if (!run.inTimeOrder) return runBlock(step.entry, columns);
  const captures = step.captures;
  for (let lane = 0; lane < frames; lane++) {
    for (let index = 0; index < captures.length; index++)
      setSlot(captures.at(index), load<f32>(columns + <usize>index * COLUMN_BYTES + (lane << 2)));
    runFrame(step.entry);
  }
}
