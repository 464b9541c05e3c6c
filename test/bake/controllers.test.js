import { describe, expect, it } from 'vitest';
import { expectNear, from, play, ramp, turning } from './rig.js';

const ANIMATIONS = {
  ten: turning(10),
  fifty: turning(50),
  ninety: turning(90),
  ramp: ramp(),
  once: ramp({ loop: false }),
  short: turning(1, { loop: false, animation_length: 0.5 }, 'tail'),
  delayed: turning(1, { loop: false, animation_length: 0.5, start_delay: 0.5 }),
  x: turning('v.x ?? -1'),
};
const run = (states, { controllers, animations, ...spec } = {}, options) =>
  play(
    { animations: { ...ANIMATIONS, ...animations }, controllers: { c: { states }, ...controllers }, ...spec },
    options,
  );

describe('transitions', () => {
  it('start in the first state, with a warning, where there is no default', () => {
    const { turns, codes } = run({ one: { animations: ['ten'] }, two: { animations: ['fifty'] } });
    expect([turns([0]), codes]).toEqual([[10], ['missing-initial-state']]);
  });

  it('enter the initial state even when it is left at once', () => {
    const { events, turns } = run({
      default: { on_entry: ['v.x = 7;'], sound_effects: [{ effect: 'hello' }], transitions: [{ next: '1' }] },
      next: { animations: ['x'], particle_effects: [{ effect: 'dust' }] },
    });
    expect([events('state'), events('sound'), events('particle')]).toEqual([
      ['c/default@0', 'c/next@0'],
      ['hello@0'],
      ['dust@0'],
    ]);
    expect(turns([0])).toEqual([7]);
  });

  it('are evaluated once, and no further than the first that holds', () => {
    const count = (step, holds) => `v.x = (v.x ?? 0) + ${step}; return ${holds};`;
    const transitions = [{ next: count(1, 0) }, { next: count(10, -2) }, { next: count(100, 1) }];
    expect(run({ default: { transitions }, next: { animations: ['x'] } }).turns([0, 1])).toEqual([11, 11]);
  });

  it('enter the same state again', () => {
    const { turns, events } = run({
      default: { animations: ['ramp'], transitions: [{ default: 'q.state_time > 0.74' }] },
    });
    expectNear(turns([0.7, 0.75, 1]), [70, 0, 25]);
    expect(events('state')).toEqual(['c/default@0', 'c/default@0.75', 'c/default@1.5']);
  });

  it('are not taken at weight 0, where state_time stands still too', () => {
    const states = { default: { transitions: [{ next: 'q.state_time > 0.49' }] }, next: {} };
    const { events } = run(states, { scripts: { animate: [{ c: `!(${from(0.25)}) || ${from(1.25)}` }] } });
    expect(events('state')).toEqual(['c/default@0', 'c/next@1.5']);
  });

  it("show a state's animations its state_time, also after a nested controller", () => {
    const states = {
      default: { transitions: [{ next: from(0.5) }] },
      next: { animations: ['inner', 'time'] },
    };
    const inner = { states: { default: { transitions: [{ default: 'q.state_time > 0.1' }] } } };
    expectNear(
      run(states, { controllers: { inner }, animations: { time: turning('q.state_time') } }).turns([0.5, 2]),
      [0, 1.5],
    );
  });

  it('put a nested controller back in its initial state', () => {
    const inner = {
      states: {
        default: { animations: ['ten'], transitions: [{ late: 'q.state_time > 0.24' }] },
        late: { animations: ['ramp'] },
      },
    };
    const states = {
      default: { animations: ['inner'], transitions: [{ away: 'q.state_time > 0.74' }] },
      away: { transitions: [{ default: 'q.state_time > 0.24' }] },
    };
    expectNear(
      run(states, { controllers: { inner } }).turns([0.2, 0.5, 0.8, 1, 1.2, 1.5]),
      [10, 25, 0, 10, 10, 25],
    );
  });

  it('keep two references to one controller apart', () => {
    const states = {
      default: { animations: ['ten'], transitions: [{ next: 'q.state_time > 0.49' }] },
      next: { animations: ['fifty'] },
    };
    expect(run(states, { scripts: { animate: ['c', { c: from(1) }] } }).turns([0.75, 1.25, 1.75])).toEqual([
      50, 60, 100,
    ]);
  });
});

describe('finished animations', () => {
  const inner = { states: { default: { animations: ['once'] } } };
  const leftAt = (query, animations) => {
    const states = { default: { animations, transitions: [{ next: `q.${query}` }] }, next: {} };
    return run(states, { controllers: { inner } }).clip.events.find(({ name }) => name === 'c/next')?.time;
  };

  it.each([
    ['two one-shots', ['once', 'short'], 1.05, 0.55],
    ['a loop, after one lap', ['ramp'], 1.05, 1.05],
    ['a loop with no length, at once', ['ten'], 0.05, 0.05],
    ['an empty state', [], 0, undefined],
    ['an entry at weight 0, never', ['short', { once: '0' }], undefined, 0.55],
    ['an animation that waits to start', ['delayed'], 1.05, 1.05],
    ['a nested controller, by its state', ['inner'], 1.05, 1.05],
  ])('counts %s', (_, animations, all, any) => {
    expect([
      leftAt('all_animations_finished', animations),
      leftAt('any_animation_finished', animations),
    ]).toEqual([all, any]);
  });

  it('stay finished through later laps, and start afresh in a state entered again', () => {
    const leave = `q.all_animations_finished && q.state_time > 1.49`;
    const { events } = run(
      {
        default: { animations: ['ramp'], transitions: [{ again: leave }] },
        again: { animations: ['short'], transitions: [{ again: 'q.any_animation_finished' }] },
      },
      {},
      { duration: 3 },
    );
    expect(events('state')).toEqual(['c/default@0', 'c/again@1.5', 'c/again@2.05', 'c/again@2.6']);
  });

  it('drop a one-shot for one frame where it ends between two', () => {
    const states = {
      default: { animations: ['odd'], transitions: [{ next: 'q.all_animations_finished' }] },
      next: { animations: ['fifty'] },
    };
    const { turns } = run(states, {
      animations: { odd: turning(9, { loop: false, animation_length: 0.52 }) },
    });
    expect(turns([0.5, 0.55, 0.6])).toEqual([9, 0, 50]);
  });
});

describe('cross-fades', () => {
  const fade = (first, second, more) => ({
    default: { animations: first, transitions: [{ next: from(0.25) }], blend_transition: 0.5, ...more },
    next: { animations: second },
  });

  it('take their time from the state being left', () => {
    const states = {
      default: { animations: ['ten'], transitions: [{ next: from(0.25) }] },
      next: { animations: ['fifty'], blend_transition: 1 },
    };
    expect(run(states).turns([0.25])).toEqual([50]);
  });

  it("run both states' clocks, the new one from the frame it is entered on", () => {
    expectNear(run(fade(['ramp'], ['once'])).turns([0.25, 0.5, 0.75]), [25, (50 + 25) / 2, 50]);
  });

  it('pose the old state first, on the same pose', () => {
    const { turns } = run(fade(['fifty'], ['aim']), { animations: { aim: turning('100 - this') } });
    expectNear(turns([0.5]), [25 + (100 - 25) / 2]);
  });

  it("multiply with the controller's weight", () => {
    expectNear(run(fade(['ten'], ['fifty']), { scripts: { animate: [{ c: 0.5 }] } }).turns([0.5]), [15]);
  });

  it('drop the older fade at a new transition', () => {
    const states = {
      ...fade(['ten']),
      next: { animations: ['fifty'], transitions: [{ last: from(0.5) }], blend_transition: 1 },
      last: { animations: ['ninety'] },
    };
    expectNear(run(states).turns([0.5, 0.6]), [50, 54]);
  });

  it('restart a state that is entered again while it fades out', () => {
    const states = {
      default: { animations: ['ramp'], transitions: [{ next: 'q.state_time > 0.49' }], blend_transition: 1 },
      next: { transitions: [{ default: 'q.state_time > 0.24' }] },
    };
    expectNear(run(states).turns([0.6, 1]), [54, 25]);
  });

  describe('by the shortest path', () => {
    const pose = (rotation, position, scale) => ({
      loop: true,
      bones: { head: { rotation, position, scale } },
    });
    const animations = {
      a: pose([170, 0, 0], [400, 0, 0], 2),
      b: pose([-170, 40, 0], [0, 0, 0], 4),
      aim: turning('100 - this'),
    };
    const short = (first, second, more) =>
      run(fade(first, second, { blend_via_shortest_path: true }), { animations, ...more });

    it('wrap rotations only', () => {
      const { at } = short(['a'], ['b']);
      expectNear(
        ['rotation', 'position', 'scale'].flatMap((channel) => at('head', channel, 0.5)),
        [180, 20, 0, 200, 0, 0, 3, 3, 3],
      );
    });

    it('pose each state apart, on top of what came before', () => {
      expectNear(short(['fifty'], ['aim'], { scripts: { animate: ['ten', 'c', 'ninety'] } }).turns([0.5]), [
        (60 + 100) / 2 + 90,
      ]);
    });

    it('nest', () => {
      const inner = {
        states: fade(['ten'], ['fifty'], { blend_via_shortest_path: true, blend_transition: 1 }),
      };
      expectNear(short(['inner'], ['ninety'], { controllers: { inner } }).turns([0.5]), [(20 + 90) / 2]);
    });
  });
});

describe('state variables', () => {
  const variables = (x) => ({ default: { variables: { x }, animations: ['x'] } });

  it('follow each piece of the remap curve, and are clamped at its ends', () => {
    const { turns } = run(variables({ input: 'q.life_time', remap_curve: { 0.5: 10, 1: 30, 1.5: 0 } }));
    expectNear(turns([0, 0.75, 1, 1.25, 2]), [10, 20, 30, 15, 0]);
  });

  it('are seen only while their controller runs', () => {
    const animations = { after: turning('v.x ?? -1', {}, 'tail') };
    const seen = (scripts) => {
      const { turns } = run(variables({ input: '5' }), {
        animations,
        scripts: { animate: ['c', 'after'], ...scripts },
      });
      return [...turns([1]), ...turns([1], 'tail')];
    };
    expect([seen(), seen({ initialize: ['v.x = 2;'] })]).toEqual([
      [5, -1],
      [5, 2],
    ]);
  });

  it('are seen by transitions, and by each state of a cross-fade for itself', () => {
    const { turns } = run({
      default: {
        variables: { x: { input: 'q.life_time * 100' } },
        animations: ['x'],
        transitions: [{ next: 'v.x > 49' }],
        blend_transition: 1,
      },
      next: { variables: { x: { input: '-20' } }, animations: ['x'] },
    });
    expectNear(turns([1]), [(100 - 20) / 2]);
  });
});

it('plays a held controller on its own if the only state that plays it is fading out', () => {
  const inner = { states: { default: {}, up: { animations: ['fifty'] } } };
  const states = {
    default: { animations: ['inner'], transitions: [{ next: '1' }], blend_transition: 1 },
    next: {},
  };
  const { turns } = run(states, { controllers: { inner } }, { clip: 'controller/inner/up' });
  expectNear(turns([0.5, 1.5]), [50, 50]);
});
