// Channel expressions that vary with time, on one thread: the VM against other ways to evaluate them.
// A contender is made from a list of animations. Its `answers(index)` are one animation's values, expression
// after expression, and its `time()` is the milliseconds for all the animations.
import assert from 'node:assert/strict';
import { animationsOf } from '../expressions/collect.js';
import { FRAMES } from '../expressions/inputs.js';
import { generatedJavaScript } from '../expressions/javascript.js';
import { bridge, molangJs } from '../expressions/rivals.js';
import { vm } from '../expressions/vm.js';
import { row } from '../report.js';
import { race, warmUp } from '../timing.js';

const CONTENDERS = {
  blocks: vm(false),
  timeOrder: vm(true),
  javascript: generatedJavaScript,
  molangjs: molangJs,
  bridge,
};

/** The VM works in f32 and the others in doubles; the gap is measured against the expression's largest value. */
const TOLERANCE = 1e-3;
/** Rounding tips a `floor` or a comparison in a few expressions. Any more would be a fault of ours. */
const MOST_ROUNDED_APART = 0.01;

const valuesOf = (answers, expression) => answers.subarray(expression * FRAMES, (expression + 1) * FRAMES);
const countOf = (animations) => animations.reduce((sum, { expressions }) => sum + expressions.length, 0);

function agree(values, expected) {
  const bound = TOLERANCE * Math.max(1, ...expected.map(Math.abs));
  return values.every((value, frame) => Math.abs(value - expected[frame]) <= bound);
}

function keep(animations, testFor) {
  return animations
    .map((animation, index) => ({ ...animation, expressions: animation.expressions.filter(testFor(index)) }))
    .filter(({ expressions }) => expressions.length > 0);
}

/** Keeps the expressions that vary and that all contenders answer alike, and counts who differed. */
function agreedOn(found) {
  const plain = generatedJavaScript(found);
  const varying = keep(found, (index) => {
    const answers = plain.answers(index);
    const varies = (values) => values.every(Number.isFinite) && values.some((value) => value !== values[0]);
    return (_, expression) => varies(valuesOf(answers, expression));
  });
  const contenders = Object.entries(CONTENDERS).map(([name, make]) => [name, make(varying)]);
  const differing = { vm: 0, molangjs: 0, bridge: 0 };
  const animations = keep(varying, (index) => {
    const { blocks, timeOrder, javascript, ...rivals } = Object.fromEntries(
      contenders.map(([name, one]) => [name, one.answers(index)]),
    );
    assert(
      blocks.every((value, at) => Object.is(value, timeOrder[at])),
      `blocks and time order differ in ${varying[index].id}`,
    );
    return (_, expression) => {
      const wrong = Object.entries({ vm: blocks, ...rivals }).filter(
        ([, answers]) => !agree(valuesOf(answers, expression), valuesOf(javascript, expression)),
      );
      for (const [name] of wrong) differing[name]++;
      return wrong.length === 0;
    };
  });
  assert(animations.length > 0, 'no expression varies with time');
  assert(
    differing.vm <= countOf(varying) * MOST_ROUNDED_APART,
    `the VM differs in ${differing.vm} expressions`,
  );
  return { animations, differing };
}

/** Nanoseconds for one value. */
function timesOf(animations, repeats) {
  const timers = (...names) =>
    Object.fromEntries(names.map((name) => [name, CONTENDERS[name](animations).time]));
  const values = countOf(animations) * FRAMES;
  const compiled = timers('blocks', 'timeOrder', 'javascript');
  warmUp(compiled.javascript);
  const rounds = repeats * Math.ceil(1e6 / values);
  const ms = { ...race(compiled, rounds * 4), ...race(timers('molangjs', 'bridge'), rounds) };
  return Object.fromEntries(Object.entries(ms).map(([name, time]) => [name, (time * 1e6) / values]));
}

export function measure({ packs, repeats }) {
  return packs.flatMap((pack) => {
    const found = animationsOf(pack);
    const { animations, differing } = agreedOn(found.animations);
    const ns = timesOf(animations, repeats);
    const against = (what, theirs, atLeast, detail) =>
      row(`${pack.name}: VM against ${what}`, theirs / ns.blocks, 'x', { target: { atLeast }, detail });
    const rival = Math.min(ns.molangjs, ns.bridge);
    return [
      row(`${pack.name}: VM, one value of an expression`, ns.blocks, 'ns', {
        detail: { expressions: countOf(animations), animations: animations.length, frames: FRAMES },
      }),
      against('the faster Molang library', rival, 100, { molangjsNs: ns.molangjs, bridgeNs: ns.bridge }),
      against('that library, the least we accept', rival, 50),
      against('JavaScript from new Function', ns.javascript, 3, { javascriptNs: ns.javascript }),
      against('one frame at a time', ns.timeOrder, 5, { timeOrderNs: ns.timeOrder }),
      row(
        `${pack.name}: expressions left out`,
        found.unsupported + countOf(found.animations) - countOf(animations),
        'in all',
        {
          detail: {
            notPlainArithmetic: found.unsupported,
            ...Object.fromEntries(
              Object.entries(differing).map(([name, count]) => [`${name}Differs`, count]),
            ),
          },
        },
      ),
    ];
  });
}
