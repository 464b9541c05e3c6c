// The two Molang libraries for JavaScript, each used at its best. No parsing is timed.
import { Molang as Bridge } from '@bridge-editor/molang';
import MolangJs from 'molangjs/dist/molang.esm.js';
import { timed } from '../timing.js';
import { columnOf, FRAMES, inputsOf } from './inputs.js';

/** molangjs keeps 400 expressions and drops the oldest, so it gets fewer than half of that at a time. */
const BATCH = 190;

/** Spelled so that neither has to expand a prefix or mind the case as it runs. */
export const spelledOut = ({ text }) =>
  text
    .toLowerCase()
    .replace(/\bq\./g, 'query.')
    .replace(/\bv\./g, 'variable.')
    .replace(/\bthis\b/g, 'context.this');

/** `play(batch, out)` fills in a batch's values, and returns its milliseconds. */
function contender(animations, prepare, play) {
  const out = new Float32Array(BATCH * FRAMES);
  const batches = animations.map(({ expressions }) =>
    Array.from({ length: Math.ceil(expressions.length / BATCH) }, (_, index) => {
      const part = expressions.slice(index * BATCH, (index + 1) * BATCH);
      const names = inputsOf({ expressions: part });
      return { items: part.map(spelledOut).map(prepare), names, columns: names.map(columnOf) };
    }),
  );
  return {
    answers(index) {
      const answers = new Float32Array(animations[index].expressions.length * FRAMES);
      batches[index].forEach((batch, at) => play(batch, answers.subarray(at * BATCH * FRAMES)));
      return answers;
    },
    time: () => batches.flat().reduce((ms, batch) => ms + play(batch, out), 0),
  };
}

// One instance of each serves throughout: a second would make the call sites inside them polymorphic.
export const molangJsValues = {};
export const molang = new MolangJs();
// Variables that are passed in get copied on each call; a handler spares it that.
molang.variableHandler = (name) => molangJsValues[name];

function playMolangJs({ items, names, columns }, out) {
  // The second pass brings back what the first pushed out of the cache.
  for (const text of [...items, ...items]) molang.parse(text);
  return timed(() => {
    for (let frame = 0; frame < FRAMES; frame++) {
      for (let at = 0; at < names.length; at++) molangJsValues[names[at]] = columns[at][frame];
      for (let at = 0; at < items.length; at++) out[at * FRAMES + frame] = molang.parse(items[at]);
    }
  });
}

export const molangJs = (animations) => contender(animations, (text) => text, playMolangJs);

const bridgeMolang = new Bridge(
  {},
  { useCache: false, useOptimizer: true, assumeFlatEnvironment: true, convertUndefined: true },
);
const environment = bridgeMolang.execute('query.self');

/** Its trees are kept and evaluated directly, which skips even the look-up in its cache. */
function parseForBridge(text) {
  try {
    const tree = bridgeMolang.resolveStatic(bridgeMolang.parse(text));
    tree.eval();
    return tree;
  } catch {
    return { eval: () => NaN };
  }
}

function playBridge({ items, names, columns }, out) {
  return timed(() => {
    for (let frame = 0; frame < FRAMES; frame++) {
      for (let at = 0; at < names.length; at++) environment[names[at]] = columns[at][frame];
      for (let at = 0; at < items.length; at++) out[at * FRAMES + frame] = items[at].eval();
    }
  });
}

export const bridge = (animations) => contender(animations, parseForBridge, playBridge);
