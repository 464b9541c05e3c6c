// Channel expressions that vary with time, on one thread: the VM against other ways to evaluate them.
// A contender is made from a list of animations. Its `answers(index)` are one animation's values, expression
// after expression, and its `time()` is the milliseconds for all the animations.
import assert from 'node:assert/strict';
import { animationsOf } from '../expressions/collect.js';
import { FRAMES } from '../expressions/inputs.js';
import { exactJavaScript, fastJavaScript } from '../expressions/javascript.js';
import { bridge, molangJs } from '../expressions/rivals.js';
import { vm } from '../expressions/vm.js';
import { row } from '../report.js';
import { race, warmUp } from '../timing.js';

const CONTENDERS = {
  blocks: vm(false),
  timeOrder: vm(true),
  exact: exactJavaScript,
  javascript: fastJavaScript,
  molangjs: molangJs,
  bridge,
};

const LIBRARIES = ['molangjs', 'bridge'];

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
  const plain = exactJavaScript(found);
  const varying = keep(found, (index) => {
    const answers = plain.answers(index);
    const varies = (values) => values.every(Number.isFinite) && values.some((value) => value !== values[0]);
    return (_, expression) => varies(valuesOf(answers, expression));
  });
  const contenders = Object.entries(CONTENDERS).map(([name, make]) => [name, make(varying)]);
  const differing = { vm: 0, javascript: 0, molangjs: 0, bridge: 0 };
  const animations = keep(varying, (index) => {
    const { blocks, timeOrder, exact, ...rivals } = Object.fromEntries(
      contenders.map(([name, one]) => [name, one.answers(index)]),
    );
    assert(
      blocks.every((value, at) => Object.is(value, timeOrder[at])),
      `blocks and time order differ in ${varying[index].id}`,
    );
    return (_, expression) => {
      const wrong = Object.entries({ vm: blocks, ...rivals }).filter(
        ([, answers]) => !agree(valuesOf(answers, expression), valuesOf(exact, expression)),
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
function timesOf(animations, repeats, smoke) {
  const timers = Object.fromEntries(
    Object.entries(CONTENDERS).map(([name, make]) => [name, make(animations).time]),
  );
  const values = countOf(animations) * FRAMES;
  if (!smoke) [timers.javascript, timers.exact].forEach(warmUp);
  // A library's turn empties the processor's caches, so the quick contenders run a few times in theirs.
  const turnOf = (name, time) => () =>
    Math.min(...Array.from({ length: LIBRARIES.includes(name) ? 1 : 4 }, time));
  const turns = Object.fromEntries(Object.entries(timers).map(([name, time]) => [name, turnOf(name, time)]));
  const ms = race(turns, smoke ? 1 : repeats * Math.ceil(1e6 / values));
  return Object.fromEntries(Object.entries(ms).map(([name, time]) => [name, (time * 1e6) / values]));
}

export function measure({ packs, repeats, smoke }) {
  return packs.flatMap((pack) => {
    const found = animationsOf(pack);
    const { animations, differing } = agreedOn(found.animations);
    const ns = timesOf(animations, repeats, smoke);
    const against = (what, theirs, atLeast, detail) =>
      row(`${pack.name}: VM against ${what}`, theirs / ns.blocks, 'x', { target: { atLeast }, detail });
    const rival = Math.min(ns.molangjs, ns.bridge);
    return [
      row(`${pack.name}: VM, one value on a full block`, ns.blocks, 'ns', {
        detail: { expressions: countOf(animations), animations: animations.length, frames: FRAMES },
      }),
      against('the faster Molang library', rival, 100, { molangjsNs: ns.molangjs, bridgeNs: ns.bridge }),
      against('JavaScript from new Function', Math.min(ns.javascript, ns.exact), 3, {
        polynomialNs: ns.javascript,
        mathSinNs: ns.exact,
      }),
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
