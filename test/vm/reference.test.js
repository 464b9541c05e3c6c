import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { evaluate } from '../../src/vm/evaluate.js';
import { frameOf } from '../bake/rig.js';
import { Evaluator, VERSIONS } from '../support/reference/evaluator.js';
import { print, STYLES } from '../support/reference/print.js';
import { anyScript, pureExpression, pureScript } from '../support/reference/programs.js';
import { FRAME_COUNTS, runs, stageOf, STEP, VM_LIBRARY } from './support.js';

const f = Math.fround;
const dialects = fc.record({ version: fc.constantFrom(...VERSIONS), style: fc.constantFrom(...STYLES) });
const refusals = (diagnostics) =>
  diagnostics.filter(({ code }) => code !== 'molang-dialect' && code !== 'unset-variable');

const INPUTS = {
  'query.ground_speed': 'q.life_time * 3 - 2',
  'query.vertical_speed': 'math.mod(q.life_time * 16, 3) - 1',
};
const REST_ROTATION = [30, -5, 0];
const EARLIER_ROTATION = [2, 0, -7];
const LAP = 1.5;

function queriesAt(frame) {
  const time = frame * STEP;
  // A clock that lands on the length shows it, and wraps on the next frame.
  const anim_time = time % LAP === 0 && time > 0 ? LAP : time % LAP;
  return { life_time: time, anim_time, ground_speed: time * 3 - 2, vertical_speed: (frame % 3) - 1 };
}

/** A channel is `{ value }` or `{ keys }`, of vectors of trees. */
function printChannel({ value, keys }, dialect) {
  const vector = (trees) => trees.map((tree) => print(tree, dialect));
  return value
    ? vector(value)
    : Object.fromEntries(keys.map(({ time, pre, post }) => [time, { pre: vector(pre), post: vector(post) }]));
}

function sample({ value, keys }, time, run) {
  if (value) return run(value, 0);
  const left = keys.findLast((key) => key.time <= time);
  const right = keys.find((key) => key.time > time);
  if (!left || !right) return run(left?.post ?? right.pre, 0);
  const t = f(f(time - left.time) / f(right.time - left.time));
  const [start, end] = [run(left.post, t), run(right.pre, t)];
  return start.map((first, axis) => f(first + f(t * f(end[axis] - first))));
}

/** The bone's rotation on each frame, after an earlier animation has turned it. */
function expectedFrames({ script, channel, dialect, frameCount }) {
  const evaluator = new Evaluator({ version: dialect.version, library: VM_LIBRARY });
  return Array.from({ length: frameCount }, (_, frame) => {
    const queries = queriesAt(frame);
    evaluator.run(script, { ...queries, anim_time: 0 });
    const run = (trees, key_frame_lerp_time) =>
      trees.map((tree, axis) =>
        evaluator.run(tree, {
          ...queries,
          key_frame_lerp_time,
          this: REST_ROTATION[axis] + EARLIER_ROTATION[axis],
        }),
      );
    return sample(channel, queries.anim_time, run).map((value, axis) =>
      f(EARLIER_ROTATION[axis] + (Number.isFinite(value) ? value : 0)),
    );
  });
}

/** Returns whether the program ran in blocks too. */
function checkProgram(program) {
  const { script, channel, dialect, frameCount } = program;
  const bone = (rotation) => ({ loop: true, animation_length: LAP, bones: { bone: { rotation } } });
  const spec = {
    bones: [{ name: 'bone', pivot: [0, 0, 0], rotation: REST_ROTATION }],
    animations: { earlier: bone(EARLIER_ROTATION), tested: bone(printChannel(channel, dialect)) },
    scripts: { pre_animation: [print(script, dialect)] },
    engineVersion: dialect.version.split('.').map(Number),
  };
  const simulator = stageOf(spec);
  const source = JSON.stringify([dialect.version, spec.scripts, spec.animations.tested.bones]);
  expect(refusals(simulator.diagnostics), source).toEqual([]);
  const expected = expectedFrames(program);
  for (const inTimeOrder of [false, true]) {
    const { poses } = simulator.record(frameCount, { inputs: INPUTS, inTimeOrder });
    const rotation = poses[0].tracks[0]?.rotation ?? [0, 0, 0];
    const actual = expected.map((_, frame) => frameOf(rotation, 3, frame));
    expect(actual, `${inTimeOrder ? 'in time order' : 'as chosen'}: ${source}`).toEqual(expected);
  }
  return simulator.runsInBlocks;
}

const vectors = (tree) => fc.tuple(tree, tree, tree);
const plain = (tree) => fc.record({ value: vectors(tree) });
const keyed = (tree) =>
  fc
    .subarray([0, 0.125, 0.3, 0.5, 1.25, 2].map(f), { minLength: 1, maxLength: 3 })
    .chain((times) =>
      fc.tuple(
        ...times.map((time) =>
          fc.record({ time: fc.constant(time), pre: vectors(tree), post: vectors(tree) }),
        ),
      ),
    )
    .map((keys) => ({ keys }));
const programs = (channel) =>
  fc.record({ script: anyScript, channel, dialect: dialects, frameCount: fc.constantFrom(...FRAME_COUNTS) });

describe('the VM equals the reference evaluator', () => {
  it('on one expression, which the compiler mostly folds', () => {
    const check = (tree, dialect) => {
      const text = print(tree, dialect);
      const { value, diagnostics } = evaluate(text, { engineVersion: dialect.version });
      expect(refusals(diagnostics), text).toEqual([]);
      expect(f(value), text).toBe(new Evaluator({ version: dialect.version, library: VM_LIBRARY }).run(tree));
    };
    fc.assert(fc.property(fc.oneof(pureExpression, anyScript), dialects, check), runs(1000));
  });

  it.each([
    ['pure channels', plain(pureExpression), 100],
    ['channels with temps and returns', plain(pureScript), 80],
    ['keyframes that hold Molang', keyed(fc.oneof(pureExpression, pureScript)), 50],
  ])('on %s, in blocks and in time order', (_, channel, count) => {
    fc.assert(fc.property(programs(channel), checkProgram), runs(count));
  });

  it.each([
    ['channels', plain(anyScript), 60],
    ['keyframes', keyed(fc.oneof(pureExpression, anyScript)), 25],
  ])('on %s that loop and carry variables from frame to frame', (_, channel, count) => {
    fc.assert(
      fc.property(programs(channel), (program) => void checkProgram(program)),
      runs(count),
    );
  });
});
