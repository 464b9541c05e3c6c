import { describe, expect, it } from 'vitest';
import { EASE_IN, SIDES } from '../support/reference/math.js';
import { expectNear, play } from './rig.js';

const x = (value) => [value, 0, 0];
const smooth = (post, pre = post) => ({ pre: x(pre), post: x(post), lerp_mode: 'catmullrom' });
const keyed = (rotation, more) =>
  play(
    { animations: { a: { loop: true, animation_length: 4, bones: { head: { rotation } }, ...more } } },
    { duration: 4 },
  );

/** The textbook form of the uniform spline. */
const spline = (a, b, c, d, t) =>
  0.5 * (2 * b + (c - a) * t + (2 * a - 5 * b + 4 * c - d) * t ** 2 + (3 * b - a - 3 * c + d) * t ** 3);

describe('linear keys', () => {
  it('hold pre before the first key and post after the last, with no blend round the loop', () => {
    const { turns } = keyed({ 1: { pre: x(5), post: x(10) }, 2: { pre: x(20), post: x(70) } });
    expectNear(turns([0, 0.95, 1, 1.5, 2, 3.95]), [5, 5, 10, 15, 70, 70]);
  });

  it('reach a key with only post at a neutral value, with a warning', () => {
    const { turns, codes } = keyed({ 0: x(40), 1: { post: x(80) } });
    expectNear(turns([0.75, 1]), [10, 80]);
    expect(codes).toEqual(['post-only-key']);
  });

  it('copy a lone pre to post', () => {
    expectNear(keyed({ 0: { pre: x(40) }, 1: x(80) }).turns([0.5]), [60]);
  });

  it('are found among many, whichever way the clock jumps', () => {
    const rotation = Object.fromEntries(Array.from({ length: 401 }, (_, key) => [key / 100, x(key ** 2)]));
    const { turns } = keyed(rotation, {
      anim_time_update: 'math.mod(math.round(q.life_time * 20) * 137, 400) / 100',
    });
    const frames = Array.from({ length: 81 }, (_, frame) => frame);
    expectNear(
      turns(frames.map((frame) => frame / 20)),
      frames.map((frame) => ((frame * 137) % 400) ** 2),
      0.05,
    );
  });

  it('evaluate their Molang on every frame, with key_frame_lerp_time 0 outside the segments', () => {
    const value = x('q.key_frame_lerp_time * 100 + q.life_time');
    expectNear(keyed({ 1: value, 2: value }).turns([0.5, 1.25, 3]), [0.5, 26.25, 3]);
  });

  it('run an assignment only while its key is in use', () => {
    const { turns } = keyed({ 0: x('v.n ?? 0'), 1: x('v.n ?? 0'), 2: x('v.n = 5; return 5;') });
    expectNear(turns([0.5, 1.5]), [0, 5]);
  });
});

describe('catmullrom', () => {
  it('ignores pre and the spacing of the keys, and repeats the end keys', () => {
    const { turns } = keyed({ 0: smooth(3), 0.5: smooth(40, -99), 2.5: smooth(10, 99), 3: smooth(90) });
    expectNear(turns([0.25, 1, 2.75]), [
      spline(3, 3, 40, 10, 0.5),
      spline(3, 40, 10, 90, 0.25),
      spline(40, 10, 90, 90, 0.5),
    ]);
  });

  it('evaluates Molang in its four keys, with a warning', () => {
    const { turns, codes } = keyed({
      0: smooth('q.life_time * 10'),
      1: smooth(40),
      2: smooth('v.k = 10; return v.k;'),
      3: smooth('-q.life_time'),
    });
    expectNear(turns([0.5, 1.5]), [spline(5, 5, 40, 10, 0.5), spline(15, 40, 10, -1.5, 0.5)]);
    expect(codes).toEqual(['catmullrom-molang']);
  });
});

describe('curves of other runtimes', () => {
  const eased = (easing, easingArgs) =>
    keyed({ 0: { vector: x(0) }, 1: { vector: x(100), easing, easingArgs } });
  const TIMES = [0.1, 0.35, 0.5, 0.65, 0.9];
  const GECKOLIB = {
    ...EASE_IN,
    back: (t, strength = 1) => EASE_IN.back(t, 1.70158 * strength),
    elastic: (t, waves = 1) => 1 - Math.cos((t * Math.PI) / 2) ** 3 * Math.cos(t * waves * Math.PI),
    bounce: (t, k = 0.5) =>
      Math.min(
        (121 / 16) * t ** 2,
        (121 / 4) * k * (t - 6 / 11) ** 2 + 1 - k,
        121 * k ** 2 * (t - 9 / 11) ** 2 + 1 - k ** 2,
        484 * k ** 3 * (t - 10.5 / 11) ** 2 + 1 - k ** 3,
      ),
  };
  const NAMES = { in: 'easeIn', out: 'easeOut', in_out: 'easeInOut' };

  function expectEasing(family, argument) {
    for (const [side, name] of Object.entries(NAMES)) {
      const curve = SIDES[side]((t) => GECKOLIB[family](t, argument));
      const { turns } = eased(name + family[0].toUpperCase() + family.slice(1), argument && [argument]);
      expectNear(turns([0, ...TIMES, 1]), [0, ...TIMES.map((t) => curve(t) * 100), 100]);
    }
  }

  it.each(Object.keys(GECKOLIB))("follows GeckoLib's %s into the key that names it", (family) =>
    expectEasing(family),
  );

  it.each([
    ['back', 2],
    ['elastic', 3],
    ['bounce', 0.3],
  ])('gives %s its argument', expectEasing);

  it('climbs in stairs', () => {
    expectNear(eased('step', [4]).turns([0.2, 0.25, 0.7, 0.95, 1]), [0, 25, 50, 75, 100]);
    expectNear(eased('step').turns([0.45, 0.5]), [0, 50]);
  });

  it('holds the left value for lerp_mode step', () => {
    expectNear(keyed({ 0: { post: x(5), lerp_mode: 'step' }, 1: x(100) }).turns([0.95, 1]), [5, 100]);
  });

  it('takes an unknown curve for linear, with a warning', () => {
    const { turns, codes } = eased('easeInWobble');
    expectNear(turns([0.25]), [25]);
    expect(codes).toEqual(['unknown-curve']);
  });
});
