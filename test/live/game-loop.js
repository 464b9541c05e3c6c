// Run as its own process by bundle.test.js: `node game-loop.js <bonebake/live> <the program of toad.js>`.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { heapGrowth } from '../support/heap-growth.js';

const { openProgram } = await import(pathToFileURL(process.argv[2]));
const program = await openProgram(readFileSync(process.argv[3]));
const [toad, other] = [program.spawn(), program.spawn()];
// The string makes V8 keep the numbers boxed, so that passing them costs the caller nothing either.
const numbers = [...Array.from({ length: 200 }, (_, step) => 0.01 + step * 0.0007), ''];
let seen = 0;

// One toad changes its state and its coat all the time, so that events fire and states fade.
function play(pass) {
  toad.set('q.target_x_rotation', numbers[pass % 200]);
  toad.set('query.is_jumping', pass % 50 < 25);
  toad.set("query.property('pond:coat')", pass % 7 === 0 ? 'spotted' : 'plain');
  toad.set('query.is_not_read', 1);
  program.step(numbers[pass % 27]);
  toad.pose().computeMatrices();
  seen = toad.draws().length + other.events().length + program.matrices.length + program.matrixCount;
}

console.log(JSON.stringify({ ...heapGrowth(play), seen }));
