import { getHeapSpaceStatistics } from 'node:v8';

const PASSES = 2000;

/** The smallest thing that V8 allocates is a boxed number of 12 bytes; measuring costs a pass about 1. */
export const NOTHING = 4;
/** For the process that measures: no collection and no compiler thread may run behind its back. */
export const STEADY_FLAGS = ['--expose-gc', '--min-semi-space-size=32', '--no-concurrent-recompilation'];

const youngBytes = () =>
  getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_used_size;

function bytesForPass(play) {
  for (let pass = 0; pass < PASSES * 30; pass++) play(pass);
  globalThis.gc();
  const before = youngBytes();
  for (let pass = 0; pass < PASSES; pass++) play(pass);
  return (youngBytes() - before) / PASSES;
}

/** How many bytes the heap grows by in one warm pass of `play`, and in one that also allocates on purpose. */
export function heapGrowth(play) {
  const kept = [];
  const playAndAllocate = (pass) => {
    play(pass);
    kept[0] = { pass };
  };
  return { playing: bytesForPass(play), allocating: bytesForPass(playAndAllocate) };
}
