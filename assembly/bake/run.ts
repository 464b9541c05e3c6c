import { Run } from '../generated';

export let run: Run = changetype<Run>(0);
/** The clip's frame, which is negative during the warm-up. */
export let frame: i32 = 0;

export function beginRun(next: Run): void {
  run = next;
  frame = run.firstFrame;
}

export function nextFrame(): void {
  frame++;
}
