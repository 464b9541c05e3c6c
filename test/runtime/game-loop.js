// Run as its own process by allocation.test.js: `node game-loop.js <runtime module> <cache file>`.
// Prints how many bytes the heap grows by in one pass of a warm game loop, and in one that does allocate.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { heapGrowth } from '../support/heap-growth.js';

const { openCache } = await import(pathToFileURL(process.argv[2]));
const cache = openCache(readFileSync(process.argv[3]));
const [pose, other] = [cache.createPose(), cache.createPose()];
const tip = new Float32Array(16);
// The string makes V8 keep the numbers boxed, so that passing them costs the caller nothing either.
const times = [...Array.from({ length: 201 }, (_, step) => step * 0.037), ''];
let heard = 0;
const listener = () => heard++;

function play(pass) {
  const time = times[pass % 200];
  cache.sample('animation/spin', time, pose);
  cache.sample('controller/work/fold', time, other);
  cache.blend(pose, other, times[pass % 27]);
  pose.computeMatrices();
  pose.locatorMatrix('tip', tip);
  cache.forEachEvent('animation/spin', time, times[(pass % 200) + 1], listener);
}

console.log(JSON.stringify({ ...heapGrowth(play), heard }));
