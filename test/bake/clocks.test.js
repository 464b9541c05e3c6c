import { describe, expect, it } from 'vitest';
import { expectNear, from, play, ramp, turning } from './rig.js';

const alone = (animation, options) => play({ animations: { a: animation } }, options);
const clock = (more) => turning('q.anim_time + 100', more);

describe('clocks', () => {
  it('gives each reference its own', () => {
    const { turns } = play({ animations: { a: ramp() }, scripts: { animate: ['a', { a: from(0.5) }] } });
    expectNear(turns([0.75]), [75 + 25]);
  });

  it.each([
    [true, [100, 101, 100.05, 100.5]],
    ['hold_on_last_frame', [100, 101, 101, 101]],
    [false, [100, 101, 0, 0]],
  ])('shows the end pose at the length, and then follows loop: %s', (loop, expected) => {
    expectNear(alone(clock({ loop, animation_length: 1 })).turns([0, 1, 1.05, 1.5]), expected);
  });

  it.each([
    [true, [100, 102], []],
    ['hold_on_last_frame', [100, 100], []],
    [false, [0, 0], ['zero-length-animation']],
  ])('with no length follows loop: %s', (loop, expected, warnings) => {
    const { turns, codes } = alone(clock({ loop }));
    expectNear(turns([0, 2]), expected);
    expect(codes).toEqual(warnings);
  });

  it("keeps running in an animation's own clip if there is no length", () => {
    expectNear(alone(clock({ loop: false }), { clip: 'animation/a' }).turns([2]), [102]);
  });

  it('takes the length from the last event, and lets keys lie past a given one', () => {
    expectNear(alone(clock({ sound_effects: { 1.5: { effect: 'x' } } })).turns([1.5, 2]), [101.5, 100.5]);
    expectNear(alone(ramp({ animation_length: 0.5 })).turns([0.5, 0.75]), [50, 25]);
  });

  it('does not drift over ten minutes', () => {
    const { turns } = alone(ramp({ animation_length: 0.7 }), { fps: 30, duration: 630 });
    expectNear(turns([629.4, 630]), [10, 70]);
  });

  it('skips whole laps that fit in one step', () => {
    expectNear(alone(ramp({ animation_length: 0.3 }), { fps: 1 }).turns([1, 2]), [10, 20]);
  });
});

describe('anim_time_update', () => {
  it('can run backwards, below 0', () => {
    expectNear(
      alone(clock({ animation_length: 1, anim_time_update: 'q.anim_time - q.delta_time' })).turns([1.5]),
      [98.5],
    );
  });

  it("reads delta_time as 0 on the animation's first frame", () => {
    const animations = { a: ramp({ anim_time_update: 'q.anim_time + q.delta_time' }) };
    expectNear(play({ animations, scripts: { animate: [{ a: from(0.5) }] } }).turns([0.5, 0.75]), [0, 25]);
  });

  it('wraps, holds or ends like the default clock', () => {
    const turns = (loop) => alone(ramp({ loop, anim_time_update: 'q.life_time * 2' })).turns([0.25, 1.6]);
    expectNear([true, 'hold_on_last_frame', false].flatMap(turns), [50, 20, 50, 100, 50, 0]);
  });

  it('brings a one-shot back when it falls below the length again', () => {
    expectNear(alone(ramp({ loop: false, anim_time_update: '2 - q.life_time' })).turns([0.5, 1.5]), [0, 50]);
  });
});

describe('delays', () => {
  it('shows no pose during start_delay, which is evaluated once', () => {
    const { turns } = alone(clock({ start_delay: '0.5 + q.life_time' }));
    expectNear(turns([0, 0.45, 0.5, 1.5]), [0, 0, 100, 101]);
  });

  it('waits for loop_delay after each lap, with no pose', () => {
    const { turns } = alone(clock({ animation_length: 0.5, loop_delay: '0.25' }));
    expectNear(
      turns([0, 0.5, 0.55, 0.7, 0.75, 1.25, 1.3, 1.5, 1.75]),
      [100, 100.5, 0, 0, 100, 100.5, 0, 100, 100.25],
    );
  });

  it('evaluates loop_delay anew after each lap', () => {
    const { turns } = alone(
      clock({ animation_length: 0.4, loop_delay: 'v.n = (v.n ?? 0) + 1; return v.n * 0.2;' }),
    );
    // The laps start at 0, 0.6 and 1.4.
    expectNear(turns([0.5, 0.7, 1.3, 1.5]), [0, 100.1, 0, 100.1]);
  });

  it('keeps a delay that is no whole number of frames from drifting', () => {
    expectNear(
      alone(clock({ animation_length: 0.5, loop_delay: 0.12 }), { duration: 20 }).turns([18.7]),
      [100.1],
    );
  });

  it('pauses a delay at weight 0', () => {
    const scripts = { animate: [{ a: `!(${from(0.25)}) || ${from(1.25)}` }] };
    expectNear(
      play({ animations: { a: clock({ start_delay: 0.5 }) }, scripts }).turns([1.45, 1.75]),
      [0, 100.25],
    );
  });

  it('waits again when its state is entered again', () => {
    const states = { default: { animations: ['a'], transitions: [{ default: 'q.state_time > 0.99' }] } };
    const { turns } = play({
      animations: { a: clock({ start_delay: 0.5 }) },
      controllers: { c: { states } },
    });
    expectNear(turns([0.75, 1.25, 1.75]), [100.25, 0, 100.25]);
  });
});

describe('events', () => {
  const sounds = (...times) => ({
    sound_effects: Object.fromEntries(times.map((time) => [time, { effect: `s${time}` }])),
  });

  it('fire on the first frame at or past their time, 0 included', () => {
    const { events } = alone(clock({ loop: false, animation_length: 1, ...sounds(0, 0.3, 0.31, 1) }));
    expect(events('sound')).toEqual(['s0@0', 's0.3@0.3', 's0.31@0.35', 's1@1']);
  });

  it('fire the tail and then the head on a wrap', () => {
    const { events } = alone(clock({ animation_length: 0.93, ...sounds(0.01, 0.92) }), { duration: 1.5 });
    expect(events('sound')).toEqual(['s0.01@0.05', 's0.92@0.95', 's0.01@0.95']);
  });

  it('fire the head only when a loop_delay is over', () => {
    const { events } = alone(clock({ animation_length: 0.5, loop_delay: 0.25, ...sounds(0) }));
    expect(events('sound')).toEqual(['s0@0', 's0@0.75', 's0@1.5']);
  });

  it('fire the tail of a one-shot that ends between two frames, and a hold only once', () => {
    for (const loop of [false, 'hold_on_last_frame'])
      expect(alone(clock({ loop, animation_length: 0.52, ...sounds(0.51, 0.53) })).events('sound')).toEqual([
        's0.51@0.55',
      ]);
  });

  it("never fire a loop's timeline at or past its length", () => {
    const timeline = { 0.5: '/say half', 1: '/say end', 1.2: '/say past' };
    expect(alone(clock({ animation_length: 1, timeline })).events('timeline')).toEqual([
      '/say half@0.5',
      '/say half@1.5',
    ]);
  });

  it.each([true, false, 'hold_on_last_frame'])('fire once with no length and loop: %s', (loop) => {
    expect(alone({ loop, timeline: { 0: '@s wake' } }).events('timeline')).toEqual(['@s wake@0']);
  });

  it('fire once a lap on a clock that follows a distance', () => {
    const { events } = alone(
      clock({ animation_length: 1, anim_time_update: 'q.life_time * 2', ...sounds(0.45) }),
    );
    expect(events('sound')).toEqual([0.25, 0.75, 1.25, 1.75].map((time) => `s0.45@${time}`));
  });

  it('wait while their animation is paused', () => {
    const animations = { a: clock({ animation_length: 9, ...sounds(0, 0.5) }) };
    expect(play({ animations, scripts: { animate: [{ a: from(1) }] } }).events('sound')).toEqual([
      's0@1',
      's0.5@1.5',
    ]);
  });

  it('are left out during the warm-up, whose scripts still run', () => {
    const { events, turns } = alone(
      turning('v.x', { animation_length: 9, timeline: { 0.5: 'v.x = 4;' }, ...sounds(1.5) }),
      { warmup: 1 },
    );
    expect([events('timeline'), events('sound'), turns([0])]).toEqual([[], ['s1.5@0.5'], [4]]);
  });

  it('run timeline scripts in order, before the bones of that frame', () => {
    const timeline = { 0.5: ['v.x = 2;', 'v.x = v.x * 3;'] };
    expect(alone(turning('v.x ?? 1', { animation_length: 9, timeline })).turns([0.45, 0.5])).toEqual([1, 6]);
  });

  it("keep a particle's locator", () => {
    const { clip } = alone(
      clock({
        animation_length: 9,
        particle_effects: { 0.5: [{ effect: 'a', locator: 'nose' }, { effect: 'b' }] },
      }),
    );
    expect(clip.events).toEqual([
      { time: 0.5, type: 'particle', name: 'a', locator: 'nose' },
      { time: 0.5, type: 'particle', name: 'b' },
    ]);
  });

  it('fire in both states of a cross-fade, until it ends', () => {
    const states = {
      default: { animations: ['a'], transitions: [{ next: from(0.5) }], blend_transition: 0.5 },
      next: { animations: ['b'] },
    };
    const animations = {
      a: clock({ animation_length: 9, ...sounds(0.75, 1.25) }),
      b: clock({ animation_length: 9, ...sounds(0) }),
    };
    expect(play({ animations, controllers: { c: { states } } }).events('sound')).toEqual([
      's0@0.5',
      's0.75@0.75',
    ]);
  });
});
