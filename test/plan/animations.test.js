import { describe, expect, test } from 'vitest';
import { expectNear, planned, ramp, toggle, turning, wave } from './support.js';

const inputsOf = (spec, clip = 'animation/a', options) => planned(spec, clip, options).clip.inputs;

describe('an animation gets the inputs under which the entity plays it', () => {
  const animations = { a: turning(10), b: turning(5, {}, 'tail') };

  test('from its weight', () => {
    const scripts = { animate: [{ a: 'q.is_baby' }, { b: '!q.is_baby' }] };
    expect(inputsOf({ animations, scripts })).toEqual({ 'query.is_baby': '1' });
    expect(inputsOf({ animations, scripts }, 'animation/b')).toEqual({});
  });

  test('from its state, and its weight there', () => {
    const controllers = { c: toggle('q.is_sitting', { animations: [{ a: 'q.variant == 3' }] }) };
    expect(inputsOf({ animations, controllers })).toEqual({ 'query.is_sitting': '1', 'query.variant': '3' });
  });

  test('by another way into the state, where the plainest rules the weight out', () => {
    const controllers = {
      c: toggle('q.is_sitting || q.is_sleeping', { animations: [{ a: '!q.is_sitting' }] }),
    };
    expect(inputsOf({ animations, controllers })).toEqual({ 'query.is_sleeping': '1' });
  });

  test('from the place that takes the fewest', () => {
    const scripts = { animate: [{ a: 'q.is_baby && q.is_angry' }, { a: 'q.is_sitting' }] };
    expect(inputsOf({ animations, scripts })).toEqual({ 'query.is_sitting': '1' });
  });

  test('from its name, if the entity never plays it', () => {
    const spec = {
      animations: { baby_sit: turning(10) },
      scripts: { animate: [], scale: 'q.is_baby ? 0.5 : 1' },
    };
    expect(inputsOf(spec, 'animation/baby_sit')).toEqual({ 'query.is_baby': '1' });
  });

  test("but never against the user's, and it still plays", () => {
    const spec = { animations, scripts: { animate: [{ a: 'q.is_baby' }] } };
    const { clip, turns } = planned(spec, 'animation/a', { set: { 'q.is_baby': '0' } });
    expect([clip.inputs, turns([0])]).toEqual([{ 'query.is_baby': '0' }, [10]]);
  });
});

describe('in context', () => {
  const setup = turning(90, {}, 'body');
  const inContext = (spec, options) => planned(spec, 'animation/a', { inContext: true, ...options });
  const once = ramp({ loop: false });

  test('an animation of a state plays with that state held', () => {
    const controllers = { c: toggle('q.is_sitting', { animations: ['a'] }) };
    const { clip, turns } = inContext({
      animations: { setup, a: once },
      controllers,
      scripts: { animate: ['setup', 'c'] },
    });
    expect(clip).toMatchObject({ timing: 'once', duration: 1, inputs: { 'query.is_sitting': '1' } });
    expect(clip.reached).toBeUndefined();
    expectNear([...turns([0, 0.5, 1]), ...turns([0.5], 'body')], [0, 50, 100, 90]);
  });

  test('one that the entity plays itself keeps its place and its weight, and plays only once', () => {
    const animations = { a: turning(wave(360, 40, '(q.life_time + 0.25)')), after: turning('-this / 2') };
    const { turns } = inContext({ animations, scripts: { animate: [{ a: 'q.is_angry * 0.5' }, 'after'] } });
    expectNear(turns([0, 0.5, 1]), [10, -10, 10]);
  });

  test('a one-shot starts at frame 0, after the rest has settled', () => {
    const spec = { animations: { setup, a: once }, scripts: { animate: ['setup', 'a'] } };
    const { clip, turns } = inContext(spec, { warmup: 2 });
    expect(clip).toMatchObject({ timing: 'once', duration: 1 });
    expectNear(turns([0, 0.5, 1]), [0, 50, 100]);
  });

  test('one that the entity would not play is played last', () => {
    const spec = {
      animations: { setup, a: turning('-this / 3', {}, 'body') },
      scripts: { animate: ['setup'] },
    };
    expectNear(inContext(spec).turns([0], 'body'), [60]);
  });
});

describe('a walk suits its mob', () => {
  const legs = (clock) => ({
    animations: { a: turning(`${wave(286.5, 100, clock)} * q.modified_move_speed`) },
  });

  test.each(['scenario/walk', 'animation/a'])('%s slows down where the legs would race', (name) => {
    const { clip } = planned(legs('q.modified_distance_moved'), name);
    expect(clip.duration).toBeCloseTo(0.785, 3);
    expect(clip.inputs).toEqual({
      'query.modified_move_speed': '0.08',
      'query.modified_distance_moved': 'query.life_time * 1.6',
    });
  });

  test('an animation that is called a walk gets it, although its keys move anyway', () => {
    const walk = ramp({
      bones: { ...ramp().bones, tail: { rotation: [wave(40, 9, 'q.walk_distance'), 0, 0] } },
    });
    expect(inputsOf({ animations: { walk } }, 'animation/walk')).toHaveProperty(['query.walk_distance']);
  });

  test('but not where the speed has no say in the stride', () => {
    const { inputs } = planned(legs('q.life_time * 8'), 'scenario/walk').clip;
    expect(inputs).toEqual({ 'query.modified_move_speed': '0.4' });
  });

  test('nor where the user has set it', () => {
    const set = { 'q.modified_distance_moved': 'query.life_time * 8' };
    const { clip } = planned(legs('q.modified_distance_moved'), 'scenario/walk', { set });
    expect(clip.inputs['query.modified_move_speed']).toBe('0.4');
  });
});
