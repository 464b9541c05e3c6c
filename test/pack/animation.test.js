import { describe, expect, test } from 'vitest';
import { openAnimation, openMob, plain } from './helpers.js';

function channel(json, kind = 'rotation') {
  const { animation, codes } = openAnimation({ loop: true, bones: { head: { [kind]: json } } });
  return { ...plain(animation.bones[0][kind] ?? {}), codes };
}
const smooth = (post) => ({ post, lerp_mode: 'catmullrom' });
const curves = ({ keys }) => keys.map(({ curve }) => curve);

describe('channels', () => {
  test.each([
    [2, [2, 2, 2]],
    [[2], [2, 2, 2]],
    ['q.x', ['q.x', 'q.x', 'q.x']],
    [
      ['-0.1', true, '-this'],
      [-0.1, 1, '-this'],
    ],
    [{ vector: [1, 2, 3] }, [1, 2, 3]],
    [smooth([1, 2, 3]), [1, 2, 3]],
    [
      ['', 2, null],
      [1, 2, 1],
    ],
  ])('%j is the value %j', (json, value) => {
    expect(channel(json, 'scale')).toEqual({ form: 'value', value, codes: [] });
  });

  test.each([
    [
      [4, 5],
      [4, 5, 1],
    ],
    [
      [4, 5, 6, 7],
      [4, 5, 6],
    ],
    [
      [4, [], 6],
      [4, 1, 6],
    ],
    [
      [4, 1e39, 6],
      [4, 1, 6],
    ],
  ])('%j is mended to %j with a warning', (json, value) => {
    expect(channel(json, 'scale')).toMatchObject({ value, codes: ['invalid-value'] });
  });

  test('one-axis objects keep their order', () => {
    expect(channel([{ y: 1 }, { x: 'q.a' }, { y: 3 }]).terms).toEqual([
      { axis: 1, value: 1 },
      { axis: 0, value: 'q.a' },
      { axis: 1, value: 3 },
    ]);
  });
});

describe('keys', () => {
  test('are sorted by time', () => {
    expect(channel({ 10: 1, 0.5: 2, 2: 3, '-1': 4 }).keys.map(({ time }) => time)).toEqual([-1, 0.5, 2, 10]);
  });

  test('at one time leave the later in the file', () => {
    const text = '{"animations":{"animation.mob.nod":{"bones":{"head":{"scale":{"1.0":2,"1":3}}}}}}';
    const { entity, codes } = openMob({}, { 'animations/mob.animation.json': text });
    expect(entity.playables.get('nod').definition.bones[0].scale.keys).toMatchObject([{ post: [3, 3, 3] }]);
    expect(codes).toEqual(['duplicate-keyframe']);
  });

  test('with only post, reached linearly, start from neutral', () => {
    const { keys, codes } = channel({ 0: 2, 1: smooth(3), 2: smooth(4) }, 'scale');
    expect(keys.map(({ pre }) => pre[0])).toEqual([2, 1, 4]);
    expect(codes).toEqual(['post-only-key']);
  });

  test('with only pre, or first, or wrapped for GeckoLib, have one value', () => {
    const { keys, codes } = channel({ 0: { post: 1 }, 1: { pre: 2 }, 2: { post: { vector: [3, 3, 3] } } });
    expect(keys.map(({ pre, post }) => [pre[0], post[0], pre.length])).toEqual([
      [1, 1, 3],
      [2, 2, 3],
      [3, 3, 3],
    ]);
    expect(codes).toEqual([]);
  });

  test('warn of Molang only where a spline reads it', () => {
    const around = { 0: smooth(0), 1: { pre: 1, post: 1 } };
    expect(channel({ ...around, 2: 'q.x', 3: 0 }).codes).toEqual(['catmullrom-molang']);
    expect(channel({ ...around, 2: 0, 3: 'q.x' }).codes).toEqual([]);
  });

  test('take lerp_mode from the left key, and an unknown one as linear', () => {
    const read = channel({ 0: { post: 0, lerp_mode: 'step' }, 1: { post: 5, lerp_mode: 'ease_in' }, 2: 0 });
    expect(curves(read)).toEqual([{ kind: 'step', steps: 1 }, { kind: 'linear' }, { kind: 'linear' }]);
    expect(read.codes).toEqual(['unknown-curve']);
  });

  test('hand a GeckoLib easing to the key before', () => {
    const eased = (easing, easingArgs) => ({ vector: [1, 2, 3], easing, easingArgs });
    const read = channel({
      0: eased('easeInSine'),
      1: eased('easeInOutBack', [2]),
      2: eased('step'),
      3: eased('step', [5]),
      4: eased('linear'),
    });
    expect(curves(read)).toEqual([
      { kind: 'ease', family: 'back', side: 'in_out', argument: 2 },
      { kind: 'step', steps: 2 },
      { kind: 'step', steps: 5 },
      { kind: 'linear' },
      { kind: 'linear' },
    ]);
  });

  test('that are not keys are dropped with a warning', () => {
    expect(channel({ soon: 1, 1: {}, 2: 7 })).toMatchObject({
      keys: [{ time: 2 }],
      codes: ['invalid-value', 'invalid-value'],
    });
    expect(openAnimation({ loop: true, bones: { head: { 0.5: [1, 2, 3] } } }).codes).toEqual([
      'invalid-value',
    ]);
  });
});

describe('an animation', () => {
  const keyed = { bones: { head: { position: { 0: 0, 2: 1 } } } };

  test('lasts its stated length, else until its last key or event', () => {
    expect(openAnimation({ ...keyed, animation_length: '1.5' }).animation.length).toBe(1.5);
    expect(openAnimation(keyed).animation.length).toBe(2);
    expect(openAnimation({ ...keyed, timeline: { 3: 'v.a = 1;' } }).animation.length).toBe(3);
    expect(openAnimation({ ...keyed, animation_length: -1 })).toMatchObject({
      animation: { length: 2 },
      codes: ['invalid-value'],
    });
  });

  test('warns if it is over at once', () => {
    const bones = { head: { scale: 2 } };
    expect(openAnimation({ bones }).codes).toEqual(['zero-length-animation']);
    expect(openAnimation({ bones, loop: 'hold_on_last_frame' }).codes).toEqual([]);
    expect(openAnimation({}).codes).toEqual([]);
  });

  test('has its settings read', () => {
    const { animation } = openAnimation({
      loop: 'loop',
      override_previous_animation: true,
      anim_time_update: 'q.a',
      blend_weight: '0.5',
      start_delay: 1,
      loop_delay: 'q.b',
      bones: [{ head: { relative_to: { rotation: 'entity' } } }],
    });
    expect(plain(animation)).toMatchObject({
      loop: true,
      overridePrevious: true,
      timeUpdate: 'q.a',
      blendWeight: 0.5,
      startDelay: 1,
      loopDelay: 'q.b',
      bones: [{ name: 'head', relativeToEntity: true }],
    });
  });

  test('warns of an effect without a name', () => {
    expect(openAnimation({ sound_effects: { 0: { sound: 'bark' } } }).codes).toEqual(['invalid-value']);
  });

  test('lists its events in time order', () => {
    const { animation } = openAnimation({
      sound_effects: { 1: { effect: 'bark' } },
      particle_effects: { 0.5: [{ effect: 'dust', locator: 'paw' }, { effect: 'spark' }] },
      timeline: { 2: ['/say {', 'q.a ? {', 'v.b = 1; };', '@s test:go'] },
    });
    expect(plain(animation.events)).toEqual([
      { time: 0.5, type: 'particle', name: 'dust', locator: 'paw' },
      { time: 0.5, type: 'particle', name: 'spark' },
      { time: 1, type: 'sound', name: 'bark' },
      { time: 2, type: 'timeline', name: '/say {', script: [] },
      { time: 2, type: 'timeline', name: 'q.a ? { v.b = 1; };', script: ['q.a ? {', 'v.b = 1; };'] },
      { time: 2, type: 'timeline', name: '@s test:go', script: [] },
    ]);
  });
});
