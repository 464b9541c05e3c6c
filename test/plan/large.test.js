import { expect, test } from 'vitest';
import { planned, toggle, turning } from './support.js';

// Shapes that no real pack has, but that must not overflow the stack or take for ever.

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test('a condition at the end of a very long chain of assignments', () => {
  const scripts = { pre_animation: ['v.x = q.variant;', ...times(20_000, () => 'v.x = v.x + 1;')] };
  const spec = {
    animations: { a: turning('v.x') },
    controllers: { c: toggle('v.x > 5', { animations: ['a'] }) },
    scripts,
  };
  const { clip, turns } = planned(spec, 'controller/c/two');
  expect([clip.reached, ...turns([0])]).toEqual([true, 20_000]);
});

test('the last of a thousand states in a row', () => {
  const states = Object.fromEntries(
    times(1000, (index) => [
      `s${index}`,
      { transitions: index < 999 ? [{ [`s${index + 1}`]: `q.variant > ${index}` }] : [] },
    ]),
  );
  const { clip } = planned({ controllers: { c: { initial_state: 's0', states } } }, 'controller/c/s999');
  expect(clip).toMatchObject({ reached: true, inputs: { 'query.variant': '999' } });
});

test('a state that never comes, behind a heavy loop', () => {
  const scripts = { pre_animation: ['v.x = 0; loop(200000, { v.x = v.x + 1; });'] };
  expect(planned({ controllers: { c: toggle('v.x < 0') }, scripts }, 'controller/c/two').clip.reached).toBe(
    false,
  );
});

test('states that fan out, where a transition in the middle of the list would come first', () => {
  const conditionOf = (index) => (index === 100 ? '!q.is_angry' : `q.variant == ${index + 1}`);
  const states = {
    hub: { transitions: times(200, (index) => ({ [`s${index}`]: conditionOf(index) })) },
    ...Object.fromEntries(times(200, (index) => [`s${index}`, {}])),
  };
  const { clip } = planned({ controllers: { c: { initial_state: 'hub', states } } }, 'controller/c/s199');
  expect(clip).toMatchObject({ reached: true, inputs: { 'query.variant': '200', 'query.is_angry': '1' } });
});

test('one of two thousand strings', () => {
  const states = {
    hub: { transitions: times(2000, (index) => ({ [`s${index}`]: `q.property('a:b') == 'v${index}'` })) },
    ...Object.fromEntries(times(2000, (index) => [`s${index}`, {}])),
  };
  const { clip } = planned({ controllers: { c: { initial_state: 'hub', states } } }, 'controller/c/s1999');
  expect(clip).toMatchObject({ reached: true, inputs: { "query.property('a:b')": "'v1999'" } });
});
