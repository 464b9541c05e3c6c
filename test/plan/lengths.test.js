import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectNear, planned, ramp, toggle, turning, wave } from './support.js';

const animation = (a, scripts, options) => planned({ animations: { a }, scripts }, 'animation/a', options);
const thereAndBack = (seconds, more, bone = 'head') => ({
  loop: true,
  bones: { [bone]: { rotation: { 0: [0, 0, 0], [seconds / 2]: [50, 0, 0], [seconds]: [0, 0, 0] } } },
  ...more,
});

describe('a loop lasts one common period', () => {
  test.each([
    ['two waves', turning(`${wave(270)} + ${wave(180)}`), 4],
    ['a wave inside a wave', turning(`math.sin(q.anim_time * 360 + ${wave(120)})`), 3],
    ['a product of waves', turning(`${wave(90)} * ${wave(240)}`), 12],
    ['a sawtooth', turning('math.mod(q.life_time * 4, 10)'), 2.5],
    ['a spin', turning('q.anim_time * 240'), 1.5],
    ['a wave that is switched off', turning(`${wave(360)} + ${wave(7)} * q.is_baby`), 1],
    ['keys on a slow clock', thereAndBack(1, { anim_time_update: 'q.anim_time + q.delta_time / 2' }), 2],
    ['keys and a delay between laps', thereAndBack(1, { loop_delay: '0.5' }), 1.5],
    [
      'keys on a slow clock, and a delay that is in real seconds',
      thereAndBack(1, { anim_time_update: 'q.anim_time + q.delta_time / 2', loop_delay: '0.5' }),
      2.5,
    ],
    [
      'keys with a wave of the entity on them',
      {
        ...thereAndBack(1.5),
        bones: { ...thereAndBack(1.5).bones, tail: { position: wave(180, 1, 'q.life_time') } },
      },
      6,
    ],
  ])('%s', (_, a, duration) => {
    const { clip } = animation(a);
    expect(clip).toMatchObject({ loop: true, timing: 'period', seamless: true });
    expect(clip.duration).toBeCloseTo(duration, 4);
  });

  test('through variables, and through one that counts up', () => {
    const scripts = {
      pre_animation: ['v.phase = (v.phase ?? 0) + q.delta_time * 180;', 'v.swing = math.sin(v.phase);'],
    };
    const { clip } = animation(turning('v.swing * 20'), scripts);
    expect([clip.duration.toFixed(3), clip.seamless]).toEqual(['2.000', true]);
  });

  test('of any waves whose periods divide 12 seconds', () => {
    const divisors = fc.uniqueArray(fc.constantFrom(1, 2, 3, 4, 6, 8, 9, 12), { minLength: 1, maxLength: 4 });
    const gcd = (a, b) => (b ? gcd(b, a % b) : a);
    fc.assert(
      fc.property(divisors, (turnsIn12) => {
        const { clip } = animation(turning(turnsIn12.map((turns) => wave(turns * 30)).join(' + ')));
        expect(clip.duration).toBeCloseTo(12 / turnsIn12.reduce(gcd), 5);
        expect(clip.seamless).toBe(true);
      }),
      { seed: 3, numRuns: 40 },
    );
  });
});

describe('a loop that cannot close says so', () => {
  const clashing = {
    loop: true,
    bones: { head: { rotation: wave(360, 40) }, tail: { rotation: [wave(19.7, 3), 0, 0] } },
  };

  test('and keeps its main motion seamless', () => {
    const { clip, turns } = animation(clashing);
    expect(clip).toMatchObject({
      timing: 'main-period',
      seamless: false,
      seam: { bone: 'tail', channel: 'rotation' },
    });
    expectNear(turns([0, clip.duration]), [0, 0]);
  });

  test('until closeLoops blends the rest away', () => {
    const { clip, turns } = animation(clashing, undefined, { closeLoops: true });
    expect(clip.seamless).toBe(true);
    expectNear(turns([0, clip.duration], 'tail'), [0, 0]);
  });

  test('where the keys themselves jump', () => {
    expect(animation(ramp()).clip).toMatchObject({
      duration: 1,
      seamless: false,
      seam: { bone: 'head', gap: 100 },
    });
  });

  test('and closeLoops then keeps their ramp', () => {
    const { clip, turns } = animation(ramp(), undefined, { closeLoops: true });
    expect(clip.seamless).toBe(true);
    expectNear(turns([0.5, 0.8, 0.9, 1]), [50, 80, 40, 0]);
  });

  test('where it drifts', () => {
    expect(animation({ loop: true, bones: { head: { position: 'q.anim_time' } } }).clip).toMatchObject({
      timing: 'open',
      duration: 5,
      seamless: false,
    });
  });

  test('where a part shows at one end only', () => {
    const { clip } = planned({ render: { part_visibility: [{ body: 'q.clip_time < 1' }] } }, 'scenario/s', {
      scenarios: [{ name: 's', inputs: {}, duration: 2, loop: true }],
    });
    expect(clip).toMatchObject({ seamless: false, seam: { bone: 'body', channel: 'visible' } });
  });
});

describe('a one-shot lasts until it ends on its real clock', () => {
  test.each([
    ['the default clock', {}, 1],
    ['a start delay', { start_delay: '0.5' }, 1.5],
    ['a clock at triple speed', { anim_time_update: 'q.anim_time + q.delta_time * 3' }, 1 / 3],
    [
      'a clock that speeds up',
      { anim_time_update: 'q.anim_time + q.delta_time * (1 + q.anim_time)' },
      Math.LN2,
    ],
  ])('%s', (_, more, duration) => {
    const { clip, turns } = animation(ramp({ loop: false, ...more }));
    expect(clip).toMatchObject({ loop: false, timing: 'once' });
    expect(Math.abs(clip.duration - duration)).toBeLessThan(duration * 0.02);
    expectNear(turns([clip.duration]), [100], 0.1);
  });

  test('as does an expression that comes to rest', () => {
    expect(animation(turning('math.min(q.anim_time * 90, 45)')).clip).toMatchObject({
      duration: 0.5,
      loop: 'hold_on_last_frame',
    });
  });

  test("a state's, whatever loops beside it", () => {
    const spec = {
      animations: { hit: ramp({ loop: false }), breathe: turning(wave(90), {}, 'tail') },
      controllers: { c: toggle('q.is_angry', { animations: ['hit'] }) },
      scripts: { animate: ['c', 'breathe'] },
    };
    const { clip, turns } = planned(spec, 'controller/c/two');
    expect(clip).toMatchObject({ duration: 1, loop: false });
    expectNear(turns([0, 1]), [0, 100]);
  });
});

describe('a loop starts settled', () => {
  test('after transitions and cross-fades, at the start of its lap', () => {
    const states = {
      default: { animations: ['pose'], transitions: [{ two: 'q.life_time > 1' }], blend_transition: 0.5 },
      two: { animations: ['sway'] },
    };
    const { clip, turns } = planned(
      { animations: { pose: turning(70), sway: thereAndBack(2) }, controllers: { c: { states } } },
      'scenario/idle',
    );
    expect(clip).toMatchObject({ duration: 2, seamless: true });
    expect(clip.warmup).toBeGreaterThan(1.5);
    expectNear(turns([0, 1]), [0, 50]);
  });

  test('after a smoothed variable has arrived', () => {
    const spec = {
      animations: { a: turning('v.lean') },
      scripts: { pre_animation: ['v.lean = math.lerp(v.lean ?? 0, 30, 0.2);'] },
    };
    const { clip, turns } = planned(spec, 'scenario/idle');
    expect(clip.frameCount).toBe(1);
    expectNear(turns([0]), [30]);
  });

  test('after the controllers inside the held state have', () => {
    const inner = {
      states: {
        default: { transitions: [{ on: 'q.state_time > 0.3' }], blend_transition: 0.2 },
        on: { animations: ['sway'] },
      },
    };
    const spec = {
      animations: { sway: thereAndBack(1) },
      controllers: { outer: toggle('q.is_tamed', { animations: ['inner'] }), inner },
    };
    const { clip, turns, events } = planned(spec, 'controller/outer/two');
    expect([clip.duration, clip.seamless, events('state')]).toEqual([1, true, ['outer/two@0']]);
    expectNear(turns([0, 0.5]), [0, 50]);
  });

  test('but does not wait for what a scenario brings on later', () => {
    const scenarios = [{ name: 's', inputs: { 'q.is_angry': 'q.clip_time > 2' } }];
    const { clip, events } = planned({ controllers: { c: toggle('q.is_angry') } }, 'scenario/s', {
      scenarios,
    });
    expect(clip.warmup).toBeLessThan(0.2);
    expect([clip.duration, events('state')]).toEqual([7, ['c/two@2.0333']]);
  });

  test('unless a warm-up is given, which is played as it is', () => {
    expectNear(planned({ animations: { a: ramp() } }, 'scenario/idle', { warmup: 0.5 }).turns([0]), [50]);
  });

  test('and a clip in which nothing changes has one frame', () => {
    expect(animation(turning(20)).clip).toMatchObject({ duration: 0, frameCount: 1, timing: 'still' });
  });
});

test('a clock that pre_animation steps from query.anim_time runs', () => {
  const scripts = { pre_animation: ['v.clock = q.anim_time + q.delta_time * 2;'] };
  const { clip } = animation(thereAndBack(1, { anim_time_update: 'v.clock' }), scripts);
  expect([clip.duration, clip.frameCount]).toEqual([0.5, 16]);
});

test('an animation that states its length keeps it, though nothing moves', () => {
  expect(animation(turning(20, { animation_length: 2 })).clip).toMatchObject({ duration: 2, frameCount: 61 });
});

test.each([
  [
    'a clock',
    {
      anim_time_update: `t.now = q.anim_time + q.delta_time; v.swing = ${wave(180, 10, 't.now')}; return t.now;`,
    },
  ],
  ['a clock, counting up', { anim_time_update: 'v.n = (v.n ?? 0) + 6; v.swing = math.sin(v.n); return 0;' }],
  ['a weight', { blend_weight: `v.swing = ${wave(180, 10, 'q.life_time')}; return 1;` }],
])('a wave is followed through a variable that is set in %s', (_, more) => {
  const { clip } = animation(turning('v.swing', more));
  expect([clip.duration.toFixed(3), clip.seamless]).toEqual(['2.000', true]);
});

test.each([false, 'hold_on_last_frame'])('a delayed one-shot ends on its end pose, with loop: %s', (loop) => {
  const bones = { head: { rotation: { 0: [0, 0, 0], 0.75: [40, 0, 0] } } };
  const { clip, turns } = animation({ loop, start_delay: '0.5', bones });
  expect([clip.duration, ...turns([clip.duration])]).toEqual([1.25, 40]);
});

test('a wave that dies away plays once, and one that grows is no clean loop', () => {
  expect(animation(turning(`math.exp(-q.anim_time * 2) * ${wave(720, 30)}`)).clip).toMatchObject({
    timing: 'once',
    duration: 4.5,
  });
  expect(animation(turning(`q.anim_time * ${wave(360)}`)).clip).toMatchObject({
    timing: 'open',
    seamless: false,
  });
});

test('a state that lies down and then breathes is a loop of the breathing', () => {
  const animations = { lie: ramp({ loop: 'hold_on_last_frame' }), breathe: turning(wave(90), {}, 'tail') };
  const controllers = { c: toggle('q.is_sleeping', { animations: ['lie', 'breathe'] }) };
  const { clip, turns } = planned({ animations, controllers }, 'controller/c/two');
  expect([clip.duration, clip.seamless, ...turns([0])]).toEqual([4, true, 100]);
});

test('states that hand over to each other loop in the time that takes', () => {
  const animations = { a: thereAndBack(1, { loop: false }), b: thereAndBack(0.5, { loop: false }) };
  const next = (name, target) => ({
    animations: [name],
    transitions: [{ [target]: 'q.all_animations_finished' }],
  });
  const { clip } = planned(
    { animations, controllers: { c: { states: { default: next('a', 'two'), two: next('b', 'default') } } } },
    'scenario/idle',
  );
  expect(clip).toMatchObject({ frameCount: 48, timing: 'period', seamless: true });
});

test("a clock that a steady condition chooses has that arm's period", () => {
  const anim_time_update = 'q.ground_speed > 0 ? q.modified_distance_moved : q.anim_time + q.delta_time';
  expect(animation(turning(wave(30), { anim_time_update })).clip).toMatchObject({
    duration: 1.5,
    seamless: true,
  });
});

test.each([
  ['math.min(q.anim_time * q.anim_time, 1) * 90', 1],
  ['math.min(math.sqrt(math.max(0, q.anim_time * 20 - 0.5) / 20 * 1.6), 1) * 90', 0.65],
])('a curve that comes to rest plays once: %s', (molang, duration) => {
  const { clip, turns } = animation(turning(molang));
  expect([clip.timing, clip.duration]).toEqual(['once', expect.closeTo(duration, 1)]);
  expectNear(turns([0, clip.duration]), [0, 90], 0.01);
});

test('large keys outweigh a small wave as the main motion', () => {
  const keyed = thereAndBack(1.5);
  const { clip } = animation({
    ...keyed,
    bones: { ...keyed.bones, tail: { rotation: [wave(19.7, 12, 'q.life_time'), 0, 0] } },
  });
  expect(clip.seam.bone).toBe('tail');
});

test('a sound that plays once leaves a state its loop', () => {
  const animations = {
    cry: { animation_length: 0.5, sound_effects: { 0: { effect: 'cry' } } },
    run: thereAndBack(2),
  };
  const { clip, events } = planned(
    { animations, controllers: { c: toggle('q.is_angry', { animations: ['cry', 'run'] }) } },
    'controller/c/two',
  );
  expect([clip.duration, clip.loop, events('sound')]).toEqual([2, true, ['cry@0']]);
});

test('a wave is not taken for still where few frames all fall on one phase of it', () => {
  expect(animation(turning(wave(180)), undefined, { fps: 1 }).clip).toMatchObject({
    duration: 2,
    frameCount: 3,
  });
});
