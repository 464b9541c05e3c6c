import { describe, expect, it } from 'vitest';
import { BONES, expectNear, from, play, ramp, turning } from './rig.js';

const moving = (bones, more) => ({ loop: true, bones, ...more });

describe('the order of a frame', () => {
  it('runs initialize, then pre_animation, then the animations, then the scale', () => {
    const { clip, turns } = play({
      animations: { a: turning('v.x = v.x * 10 + 3; return v.x;') },
      scripts: { initialize: ['v.x = 1;'], pre_animation: ['v.x = v.x * 10 + 2;'], scale: 'v.x' },
    });
    expect([turns([0])[0], clip.scale[0]]).toEqual([123, 123]);
  });

  it('lets initialize read the queries and the variables that the game supplies', () => {
    const spec = {
      animations: { a: turning('v.x') },
      scripts: { initialize: ['v.x = q.variant + v.gliding_speed_value;'] },
    };
    expect(play(spec, { set: { 'q.variant': '4' } }).turns([1])).toEqual([5]);
  });

  it('evaluates a weight on reaching it', () => {
    const { turns } = play({
      animations: { before: turning(1), writer: turning('v.w = 1; return 0;'), after: turning(10) },
      scripts: { pre_animation: ['v.w = 0;'], animate: [{ before: 'v.w' }, 'writer', { after: 'v.w' }] },
    });
    expect(turns([1])).toEqual([10]);
  });

  it('plays every key of one entry, in order', () => {
    const animations = { z: turning(5), a: turning('this') };
    expect(play({ animations, scripts: { animate: [{ z: 1, a: 1 }] } }).turns([0])).toEqual([10]);
  });

  it('gives delta_time 0 on the first frame, and counts life_time through the warm-up', () => {
    const animations = { a: moving({ head: { position: ['q.delta_time', 'q.life_time', 0] } }) };
    expectNear(play({ animations }).at('head', 'position', 0), [0, 0, 0]);
    expectNear(play({ animations }).at('head', 'position', 1), [0.05, 1, 0]);
    expectNear(play({ animations }, { warmup: 0.5 }).at('head', 'position', 0), [0.05, 0.5, 0]);
  });

  it('steps a smoothing once for each baked frame', () => {
    const spec = {
      animations: { a: turning('v.x') },
      scripts: { pre_animation: ['v.x = math.lerp(v.x ?? 0, 64, 0.5);'] },
    };
    expect(play(spec, { fps: 1 }).turns([2])).toEqual([56]);
    expect(play(spec, { fps: 2 }).turns([2])).toEqual([62]);
  });

  it('warns of a name that leads nowhere, and plays the rest', () => {
    const { turns, diagnostics } = play({
      animations: { a: turning(4) },
      scripts: { animate: ['ghost', 'a'] },
    });
    expect(turns([0])).toEqual([4]);
    expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'undeclared-animation' }]);
  });

  it("shares temps between a script's lines, and with nothing else", () => {
    const { at } = play({
      animations: { a: moving({ head: { position: ['v.x', 't.k ?? 7', 'v.stale'] } }) },
      scripts: { pre_animation: ['v.stale = t.k ?? 9;', 't.k = 3;', 'v.x = t.k * 2;'] },
    });
    expect(at('head', 'position', 1)).toEqual([6, 7, 9]);
  });

  it('pins a variable that is set against what scripts assign', () => {
    const spec = {
      animations: { a: turning('v.x + v.y') },
      scripts: { initialize: ['v.x = 1;'], pre_animation: ['v.x = 2;', 'v.y = v.x * 10;'] },
    };
    expect(play(spec, { set: { 'v.x': '5' } }).turns([0, 1])).toEqual([55, 55]);
  });

  it('plays only scripts.animate where the old list of controllers stands beside it', () => {
    const states = { default: { animations: ['a'] } };
    const spec = {
      animations: { a: turning(10) },
      controllers: { c: { states } },
      legacyControllers: { c: { states } },
    };
    expect(play({ ...spec, scripts: { animate: ['c'] } }).turns([0])).toEqual([10]);
  });
});

describe('weights', () => {
  it.each([
    ['-1', 0],
    ['0.00000001', 0],
    ['0.0001', 0.01],
    ['3', 300],
  ])('plays a turn of 100 at weight %s as %d', (weight, turn) => {
    expectNear(
      play({ animations: { a: turning(100) }, scripts: { animate: [{ a: weight }] } }).turns([1]),
      [turn],
      1e-6,
    );
  });

  it('does not make a weight of two negative ones', () => {
    const controllers = { c: { states: { default: { animations: [{ a: '-1' }] } } } };
    expect(
      play({ animations: { a: turning(9) }, controllers, scripts: { animate: [{ c: '-1' }] } }).turns([1]),
    ).toEqual([0]);
  });

  it('scales each axis by 1 + w * (value - 1)', () => {
    const { at } = play({
      animations: { a: moving({ head: { scale: [3, 0, -1] } }) },
      scripts: { animate: [{ a: 0.25 }] },
    });
    expect(at('head', 'scale', 0)).toEqual([1.5, 0.75, 0.5]);
  });

  it('pauses a clock at blend_weight 0, unless the weight reads that clock', () => {
    expectNear(play({ animations: { a: ramp({ blend_weight: from(0.5) }) } }).turns([0.25, 0.75]), [0, 25]);
    expectNear(play({ animations: { a: ramp({ blend_weight: 'q.anim_time' }) } }).turns([0, 0.5]), [0, 25]);
  });
});

describe('this', () => {
  it('moves a part of the way at a partial weight', () => {
    const animations = { a: turning('90 - this', {}, 'tail') };
    expect(play({ animations, scripts: { animate: [{ a: 0.5 }] } }).turns([0], 'tail')).toEqual([30]);
  });

  it('is the scale so far, from 1', () => {
    const animations = {
      a: moving({ head: { scale: ['this + 1', 3, 1] } }),
      b: moving({ head: { scale: '6 / this' } }),
    };
    expect(play({ animations }).at('head', 'scale', 0)).toEqual([6, 6, 6]);
  });

  it('leaves out the bind pose', () => {
    const bones = [{ name: 'body', pivot: [0, 0, 0], bind_pose_rotation: [90, 0, 0], rotation: [5, 0, 0] }];
    expect(play({ bones, animations: { a: turning('-this', {}, 'body') } }).turns([0], 'body')).toEqual([-5]);
  });

  it('is refreshed between one-axis terms', () => {
    const animations = { a: moving({ tail: { rotation: [{ y: 20 }, { x: '-this' }, { y: 'this + 1' }] } }) };
    expect(play({ animations }).at('tail', 'rotation', 0)).toEqual([-30, 41, 0]);
  });

  it('works inside keyframes', () => {
    const animations = { a: moving({ tail: { rotation: { 0: ['-this', 0, 0], 1: ['50 - this', 0, 0] } } }) };
    expectNear(play({ animations }).turns([0, 0.5], 'tail'), [-30, -5]);
  });

  it('comes from the geometry that is drawn', () => {
    const baby = BONES.map((bone) => ({ ...bone, rotation: [12, 0, 0] }));
    const spec = { geometries: { default: BONES, baby }, render: { geometry: 'Geometry.baby' } };
    expect(play({ ...spec, animations: { a: turning('-this', {}, 'tail') } }).turns([0], 'tail')).toEqual([
      -12,
    ]);
  });
});

describe('override_previous_animation', () => {
  const earlier = moving({ head: { rotation: [10, 0, 0], scale: 2 } });
  const overriding = (head) => moving({ head }, { override_previous_animation: true });

  it('resets fully at any weight, and not at 0', () => {
    const animations = { earlier, b: overriding({ rotation: [100, 0, 0] }) };
    const { turns, at } = play({ animations, scripts: { animate: ['earlier', { b: `${from(1)} ? 0.01` }] } });
    expectNear(turns([0.5, 1]), [10, 1]);
    expect([at('head', 'scale', 0.5)[0], at('head', 'scale', 1)[0]]).toEqual([2, 1]);
  });

  it('is not set off by constant neutral channels', () => {
    expect(
      play({ animations: { earlier, b: overriding({ rotation: [0, 0, 0], scale: 1 }) } }).turns([0]),
    ).toEqual([10]);
  });

  it('resets before it reads this', () => {
    expect(
      play({ animations: { earlier, b: overriding({ rotation: ['this + 1', 0, 0] }) } }).turns([0]),
    ).toEqual([1]);
  });

  it('wipes the outgoing state of a cross-fade', () => {
    const states = {
      default: { animations: ['earlier'], transitions: [{ next: from(0.5) }], blend_transition: 1 },
      next: { animations: ['b'] },
    };
    const { turns } = play({
      animations: { earlier, b: overriding({ rotation: [100, 0, 0] }) },
      controllers: { c: { states } },
    });
    expectNear(turns([0.75]), [25]);
  });
});

describe('values that are not finite', () => {
  it('count as neutral on their own axis and frames, with one warning at the channel', () => {
    const root = 'math.sqrt(1.01 - q.life_time) * 0 + 5';
    const { at, diagnostics } = play({
      animations: { a: moving({ head: { scale: [root, 2, 'math.ln(0 * q.life_time)'] } }) },
    });
    expect([at('head', 'scale', 1), at('head', 'scale', 2)]).toEqual([
      [5, 2, 1],
      [1, 2, 1],
    ]);
    expect(diagnostics).toMatchObject([{ code: 'not-finite', path: expect.stringMatching(/head\.scale$/) }]);
  });

  const NAN = 'math.sqrt(-1 - q.life_time)';
  const HUGE = '3e38 - q.life_time';
  it.each([
    ['a weight', { animations: { a: turning(5) }, scripts: { animate: [{ a: NAN }] } }],
    ['a blend_weight', { animations: { a: turning(5, { blend_weight: NAN }) } }],
    ['a clock', { animations: { a: ramp({ anim_time_update: NAN }) } }],
    ['a key', { animations: { a: moving({ head: { rotation: { 0: [NAN, 0, 0], 9: [1, 0, 0] } } }) } }],
    ['a sum that overflows', { animations: { a: turning(HUGE), b: turning(HUGE) } }],
    ['a product with a weight', { animations: { a: turning(HUGE) }, scripts: { animate: [{ a: 4 }] } }],
    ["the model's scale", { animations: { a: turning(0) }, scripts: { scale: NAN } }],
  ])('never reach a table from %s', (_, spec) => {
    const { turns, clip, codes } = play(spec);
    expect(turns([0, 1, 2])).toEqual([0, 0, 0]);
    expect([...clip.scale]).toEqual([1, 1, 1]);
    expect(codes).toEqual(['not-finite']);
  });
});

describe('unset variables', () => {
  const unset = (spec, options) =>
    play(spec, options).diagnostics.flatMap(({ code, message }) =>
      code === 'unset-variable' ? message.match(/(variable|temp)\.\w+/)[0] : [],
    );

  it('read 0, and evaluation goes on', () => {
    expect(play({ animations: { a: turning('v.ghost + 12 + !v.ghost') } }).turns([0])).toEqual([13]);
  });

  it('get one warning for each name', () => {
    const animations = { a: turning('v.ghost + V.Ghost + t.lost'), b: turning('variable.ghost') };
    expect(unset({ animations })).toEqual(['variable.ghost', 'temp.lost']);
  });

  it('get none when guarded, assigned somewhere, set, or supplied by the game', () => {
    const animations = {
      a: turning('(v.guarded ?? 1) + v.later + v.given + v.attack_time'),
      b: turning('v.later = 1; return 0;'),
    };
    expect(unset({ animations }, { set: { 'v.given': '2' } })).toEqual([]);
  });
});

describe('random draws', () => {
  const animations = {
    a: moving({
      head: { position: ['math.random(2, 5)', 'math.random(2, 5)', 'math.random_integer(3, 1)'] },
    }),
  };
  const draws = (spec, options) => [
    ...play(spec, { duration: 100, ...options }).baked.clips.find(({ name }) => name === 'scenario/idle')
      .poses[0].tracks[0].position,
  ];
  const axis = (values, wanted) => values.filter((_, index) => index % 3 === wanted);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

  it('follow the seed, and not what else is baked', () => {
    expect(draws({ animations }, { clip: ['**'] })).toEqual(draws({ animations }));
    expect(draws({ animations }, { seed: 1 })).not.toEqual(draws({ animations }));
  });

  it('are uniform, and differ between two calls', () => {
    const [x, y, whole] = [0, 1, 2].map((wanted) => axis(draws({ animations }), wanted));
    expectNear([Math.min(...x), mean(x), Math.max(...x)], [2, 3.5, 5], 0.07);
    expectNear([mean(x.map((value, frame) => (value - 3.5) * (y[frame] - 3.5)))], [0], 0.07);
    expectNear(
      [1, 2, 3].map((face) => mean(whole.map((value) => +(value === face)))),
      [1 / 3, 1 / 3, 1 / 3],
      0.04,
    );
  });

  it('differ between the passes of a loop, and between dice', () => {
    const looped = 't.sum = 0; loop(12, { t.sum = t.sum + math.random(0, 1); }); return t.sum;';
    const values = draws({
      animations: {
        a: moving({
          head: { position: [looped, 'math.die_roll(12, 0, 1)', 'math.die_roll_integer(2, 1, 6)'] },
        }),
      },
    });
    const variance = (sums) => mean(sums.map((sum) => (sum - 6) ** 2));
    // Twelve equal draws would give a variance of 12.
    expectNear([variance(axis(values, 0)), variance(axis(values, 1))], [1, 1], 0.15);
    expect([...new Set(axis(values, 2))].sort((a, b) => a - b)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  });
});

it('gives a variable no members when a query that is a number is assigned to it', () => {
  const molang =
    'v.p.x = 1; v.p = q.life_time; v.r = q.in_range(1, 0, 2); return (v.p.x ?? 20) + (v.r.x ?? 3);';
  expect(play({ animations: { a: turning(molang) } }).turns([1])).toEqual([23]);
});
