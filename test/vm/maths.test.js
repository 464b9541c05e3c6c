import { describe, expect, it } from 'vitest';
import { EASE_IN, LIBRARY, SIDES } from '../support/reference/math.js';
import { stageOf, STEP, VM_LIBRARY } from './support.js';

const f = Math.fround;
const spread = (low, high, count = 2000) =>
  Array.from({ length: count + 1 }, (_, index) => f(low + ((high - low) * index) / count));

/** Absolute up to 1, and relative beyond. Where the true value is not finite, only the same will do. */
function errorOf(actual, truth) {
  if (!Number.isFinite(f(truth))) return Object.is(actual, f(truth)) ? 0 : Infinity;
  return Number.isNaN(actual) ? Infinity : Math.abs(actual - truth) / Math.max(1, Math.abs(truth));
}

function expectWithin(bound, name, argumentLists) {
  const wrong = argumentLists.filter(
    (args) => errorOf(VM_LIBRARY[name](...args), LIBRARY[name](...args)) > bound,
  );
  expect(wrong.slice(0, 5)).toEqual([]);
}

const singly = (values) => values.map((value) => [value]);
const pairs = (firsts, seconds) => firsts.flatMap((first) => seconds.map((second) => [first, second]));
const SPECIAL = [0, -0, 1, -1, Infinity, -Infinity, NaN];

describe('sine and cosine', () => {
  it.each(['sin', 'cos'])('%s is within 1e-6 of the true value at every magnitude', (name) => {
    const magnitudes = [1e-3, 361, 1e4 + 1, 1e6 + 1, 9.9e6, 1.1e7, 1e9, 1e20, 3e38];
    expectWithin(
      1e-6,
      name,
      singly([...magnitudes.flatMap((most) => spread(-most, most, 20_011)), ...SPECIAL]),
    );
  });

  it('are exact at the quarter turns, and never pass 1', () => {
    const quarters = Array.from({ length: 400 }, (_, index) => index - 200);
    expect(quarters.map((quarter) => VM_LIBRARY.sin(quarter * 90))).toEqual(
      quarters.map((quarter) => [0, 1, 0, -1][quarter & 3]),
    );
    expect(quarters.map((quarter) => VM_LIBRARY.cos(quarter * 90))).toEqual(
      quarters.map((quarter) => [1, 0, -1, 0][quarter & 3]),
    );
    expect(Math.max(...spread(89.5, 90.5, 20_000).map((angle) => VM_LIBRARY.sin(angle)))).toBe(1);
  });

  it('are as true over a block whose lanes mix small and huge angles', () => {
    const angle = 'q.life_time * (math.mod(q.life_time * 16, 3) ? 77 : 1e9)';
    const rotation = [`math.sin(${angle})`, `math.cos(${angle})`, 0];
    const values = stageOf({ animations: { a: { loop: true, bones: { head: { rotation } } } } }).record(500)
      .poses[0].tracks[0].rotation;
    const errors = Array.from({ length: 500 }, (_, frame) => {
      const degrees = f(frame * STEP * (frame % 3 ? 77 : 1e9));
      return [
        errorOf(values[frame * 3], LIBRARY.sin(degrees)),
        errorOf(values[frame * 3 + 1], LIBRARY.cos(degrees)),
      ];
    });
    expect(Math.max(...errors.flat())).toBeLessThan(1e-6);
  });
});

describe('the other library functions', () => {
  it.each([
    ['exp', singly([...spread(-110, 100), ...SPECIAL])],
    ['ln', singly([...spread(-1, 9), ...spread(0, 1e30), ...SPECIAL])],
    ['asin', singly([...spread(-1.001, 1.001, 20_000), ...SPECIAL])],
    ['acos', singly([...spread(-1.001, 1.001, 20_000), ...SPECIAL])],
    ['atan2', pairs([...spread(-9, 9, 40), ...SPECIAL], [...spread(-9, 9, 40), ...SPECIAL])],
    ['pow', pairs(spread(-8, 8, 64), spread(-5, 5, 40))],
  ])('%s is within 1e-6', (name, argumentLists) => expectWithin(1e-6, name, argumentLists));

  it.each(Object.keys(EASE_IN))('the %s easings are within 1e-4, also outside 0 to 1', (family) => {
    const times = spread(-0.25, 1.25, 768);
    expectWithin(
      1e-4,
      'ease',
      Object.keys(SIDES).flatMap((side) => times.map((t) => [family, side, t])),
    );
  });
});
