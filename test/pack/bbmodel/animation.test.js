import fc from 'fast-check';
import { CubicBezierCurve, Euler, MathUtils, Quaternion, SplineCurve, Vector2 } from 'three';
import { describe, expect, test } from 'vitest';
import { expectNear } from '../../bake/rig.js';
import { animation, EVERYTHING, key, openProject, play, project } from './projects.js';

const playKeys = (keys, settings, more, animator) =>
  play(project({ ...settings, animations: [animation(keys, more, animator)] }));
const smooth = { interpolation: 'catmullrom' };

describe('values', () => {
  test.each([
    ['4.10', 'position', [1, 2, 3]],
    ['5.0', 'position', [-1, 2, 3]],
    ['5.0', 'rotation', [-1, -2, 3]],
    ['5.0', 'scale', [1, 2, 3]],
  ])('in version %s a %s of 1, 2, 3 is %o, as a number and as Molang', (version, channel, expected) => {
    for (const value of [
      [1, 2, 3],
      ['q.anim_time >= 0 ? 1 : 5', 'v.a = 1; v.a + 1', '6 / 2'],
    ])
      // prettier-ignore
      expect(playKeys([key(0, value, { channel })], { version }).at(0.5, channel)).toEqual(expected);
  });

  test('an empty one is 0, and a missing one neutral', () => {
    const keys = [{ channel: 'scale', time: 0, data_points: [{ x: '', y: ' 2\n' }] }];
    expect(playKeys(keys).at(0, 'scale')).toEqual([0, 2, 1]);
  });

  test('the oldest files key an animator by name, list its keys bare, and hold values on the key', () => {
    const animators = { ARM: [{ channel: 'position', time: 0, x: 1, y: 2, z: 3 }] };
    expect(playKeys([], { version: '3.6' }, { animators }).at(0)).toEqual([1, 2, 3]);
  });

  test('an animator finds its group by uuid, and only then by name', () => {
    const outliner = ['g0', 'g1'].map((uuid) => ({ name: 'arm', uuid }));
    const animators = {
      g1: { name: 'arm', keyframes: [key(0, 1)] },
      gone: { name: 'arm', keyframes: [key(0, 2)] },
    };
    const { at } = playKeys([], { outliner }, { animators });
    expect([at(0)[0], at(0, 'position', 'arm_2')[0]]).toEqual([2, 1]);
  });

  test('bad Molang is pointed at', () => {
    const contents = JSON.stringify(
      project({ version: '5.0', animations: [animation([key(0, '1 + * 2')])] }),
    );
    expect(play(contents).diagnostics).toMatchObject([
      {
        code: 'molang-syntax',
        line: 1,
        column: contents.indexOf('* 2') + 1,
        path: expect.stringMatching(/data_points\[0\]\.x$/),
      },
    ]);
  });
});

describe('the way between keys', () => {
  test('keys are sorted, and of two at one time the first counts', () => {
    const { xs, diagnostics } = playKeys([key(1, 8), key(0, 0), key(1, 100)]);
    expect(xs([0.25, 1])).toEqual([2, 8]);
    expect(diagnostics).toMatchObject([{ code: 'duplicate-keyframe' }]);
  });

  test('a step holds, and ends on the frame that its rounded time stands for', () => {
    expect(playKeys([key(0, 1, { interpolation: 'step' }), key(0.5004, 5)]).xs([0.45, 0.5])).toEqual([1, 5]);
  });

  test('a key with two points shows the first at its time, and leaves from the second', () => {
    const jump = key(0.5, [[4, 0, 0], [20, 0, 0]]); // prettier-ignore
    expectNear(playKeys([key(0, 0), jump, key(1, 0)]).xs([0.25, 0.5, 0.75]), [2, 4, 10]);
  });

  const splineAt = (points, t) =>
    new SplineCurve(points.map((y, x) => new Vector2(x, y))).getPoint((1 + t) / 3).y;

  test.each([
    ['once', [1, 1, 8, 3], [8, 3, 5, 5]],
    ['loop', [3, 1, 8, 3], [8, 3, 5, 8]],
  ])('either end makes a spline, in an animation that plays %s', (loop, first, last) => {
    const keys = [key(0, 1), key(0.2, 8, smooth), key(0.4, 3, smooth), key(0.8, 5)];
    expectNear(playKeys(keys, {}, { loop }).xs([0.05, 0.6]), [splineAt(first, 0.25), splineAt(last, 0.5)]);
  });

  test('a spline does not look past a key that jumps', () => {
    const keys = [key(0, 1), key(0.2, 2, smooth), key(0.4, [[6, 0, 0], [50, 0, 0]]), key(1, 90)]; // prettier-ignore
    expectNear(playKeys(keys).xs([0.3]), [splineAt([1, 2, 6, 6], 0.5)]);
  });

  const runs = { numRuns: 25, seed: 1 };
  const within = (reach) => fc.integer({ min: -reach, max: reach });

  test("a Bezier curve is three.js's, with its handles' times clamped", () => {
    const handle = fc.tuple(fc.integer({ min: 1, max: 9 }), within(20));
    const property = fc.property(handle, handle, within(20), ([early, up], [late, down], end) => {
      const keys = [
        key(0, 0, {
          interpolation: 'bezier',
          bezier_right_time: [early / 10, 0, 0],
          bezier_right_value: [-up, 0, 0],
        }),
        key(0.8, -end, {
          interpolation: 'bezier',
          bezier_left_time: [-late / 10, 0, 0],
          bezier_left_value: [-down, 0, 0],
        }),
      ];
      const controls = [[0, 0], [Math.min(early / 10, 0.8), up], [Math.max(0.8 - late / 10, 0), end + down], [0.8, end]]; // prettier-ignore
      const points = new CubicBezierCurve(...controls.map((point) => new Vector2(...point))).getPoints(
        20_000,
      );
      const times = [0.1, 0.3, 0.65];
      const expected = times.map((time) => points.find(({ x }) => x >= time).y);
      expectNear(playKeys(keys, { version: '5.0' }).xs(times), expected, 0.02);
    });
    fc.assert(property, runs);
  });

  test("quaternion interpolation is three.js's slerp, from the rest pose plus each key", () => {
    const angles = fc.tuple(within(300), within(300), within(300));
    const turn = (rest, added) =>
      new Quaternion().setFromEuler(
        new Euler(...rest.map((each, axis) => MathUtils.degToRad(each + added[axis])), 'ZYX'),
      );
    const property = fc.property(angles, angles, angles, (rest, from, to) => {
      fc.pre(Math.abs(turn(rest, from).dot(turn(rest, to))) > 0.01);
      const keys = [key(0, from, { channel: 'rotation', ...smooth }), key(1, to, { channel: 'rotation' })];
      const { at } = playKeys(
        keys,
        { version: '5.0', group: { rotation: rest } },
        {},
        { quaternion_interpolation: true },
      );
      for (const time of [0, 0.3, 0.8, 1]) {
        const [x, y, z] = at(time, 'rotation');
        expect(turn(rest, [-x, -y, z]).angleTo(turn(rest, from).slerp(turn(rest, to), time))).toBeLessThan(
          1e-3,
        );
      }
    });
    fc.assert(property, runs);
  });

  test('the short way round ends without a leap, and only a generic project takes it', () => {
    const keys = [key(0, 0, { channel: 'rotation' }), key(1, 350, { channel: 'rotation' })];
    const turns = (format) =>
      playKeys(keys, { format }, {}, { quaternion_interpolation: true }).xs([0.5, 1], 'rotation');
    expectNear([...turns('free'), ...turns('bedrock')], [-5, -10, 175, 350]);
  });

  test.each([
    ['geckolib_model', { easing: 'easeInQuad' }, 2.5],
    ['animated_entity_model', { easing: 'step' }, 4],
    ['geckolib_model', { easing: 'step', easingArgs: [4] }, 5],
    ['free', { easing: 'easeInQuad' }, 5],
  ])('in %s, %o on the right key gives %d', (format, easing, expected) => {
    expectNear(playKeys([key(0, 0), key(1, 10, easing)], { format }).xs([0.5]), [expected]);
  });
});

describe('an animation', () => {
  test('that is global in rotation cancels the turn that it inherits, and keeps the scale', () => {
    const animators = {
      g1: { keyframes: [key(0, 30, { channel: 'rotation' }), key(0, [2, 2, 2], { channel: 'scale' })] },
      g2: { rotation_global: true },
    };
    const { at } = playKeys([], { group: { children: [{ name: 'hand', uuid: 'g2' }] } }, { animators });
    expectNear([...at(0, 'rotation', 'hand'), ...at(0, 'scale', 'hand')], [-30, 0, 0, 1, 1, 1]);
  });

  test('has its weight and no delay, and runs on in a scenario if it has no length', () => {
    const idle = animation([key(0, 'q.anim_time * 8')], {
      name: 'idle',
      length: 0,
      blend_weight: '0.5',
      start_delay: '1',
    });
    expectNear(play(project({ animations: [idle] }), { clip: 'scenario/idle' }).xs([0.5, 1]), [2, 4]);
  });

  test('is named as a loose one is', () => {
    const names = ['animation.fox.walk', 'animation.a.sit', 'animation.b.sit', 'Big Jump', 'Big Jump'];
    const { entity } = openProject(project({ animations: names.map((name) => animation([], { name })) }));
    expect([...entity.playables.values()].map(({ name }) => name)).toEqual([
      'walk',
      'a.sit',
      'b.sit',
      'Big Jump',
      'Big Jump_2',
    ]);
  });
});

test('controllers play, with their effects, scripts and fades', () => {
  const { clip, diagnostics } = play(EVERYTHING, { clip: 'scenario/idle' });
  expect(diagnostics).toEqual([]);
  expect(clip.events.map(({ type, name }) => `${type} ${name}`)).toEqual([
    'state main/waving',
    'sound swish',
    'particle spark',
    'timeline v.waved = 1;',
    'timeline /say hi',
  ]);
  const { states } = openProject(EVERYTHING).entity.playables.get('main').definition;
  expect(states[1].fade).toEqual([[0, 1], [0.25, 0.9], [0.5, 0]]); // prettier-ignore
});

describe('variable placeholders', () => {
  const playWith = (text, value, options) => {
    const buttons = [{ id: 'size', type: 'slider', value: '1.5' }];
    const settings = { variable_placeholders: text, variable_placeholder_buttons: buttons };
    return play(project({ ...settings, animations: [animation([key(0, value)])] }), options);
  };

  test.each([
    ['degrees=180', 'degrees', 180],
    ['V.A = b * 2;\nb = 3\nnot a placeholder', 'variable.a', 6],
    ['q.health = 3', 'query.health', 3],
    ['q.own_query = 3', 'q.own_query', 3],
    ["q.property('a:b')=4\nq.position(0,1) = 5", "q.property('a:b') + q.position(0, 1)", 9],
    ["v.size = slider('size', 0.1)\nv.on = toggle('on')", 'v.size + v.on', 1.5],
    ['v.time = time * 4', 'v.time + time', 2.5],
    ['v.wave = q.anim_time * 2 + 1\nswing = v.wave * 2', 'swing * 2', 8],
    ['t.step = 2', 't.step', 2],
    ['q.anim_time = 9', 'q.anim_time', 0.5],
  ])('%j gives %s a value', (text, value, expected) => {
    const { xs, diagnostics } = playWith(text, value);
    expect([xs([0.5]), diagnostics]).toEqual([[expected], []]);
  });

  test('give way to --set', () => {
    expect(playWith('degrees = 180', 'degrees', { set: { 'v.degrees': '90' } }).xs([0])).toEqual([90]);
  });

  test('are reported if they are bad Molang, but only when they are read', () => {
    expect(playWith('a = 1 +\nb = )', 'a').diagnostics).toMatchObject([
      { code: 'molang-syntax', path: 'variable_placeholders' },
    ]);
  });

  test('may form a chain of any length, of which 500 are read', () => {
    const chain = (length) =>
      Array.from({ length }, (_, at) => `a${at} = 1 + ${at === 499 ? 0 : `a${at + 1}`}`).join('\n');
    const [whole, cut] = [500, 9000].map((length) => playWith(chain(length), 'a0'));
    expect([whole.xs([0]), whole.diagnostics]).toEqual([[500], []]);
    expect(cut.diagnostics).toMatchObject([{ code: 'unsupported-feature' }]);
  });

  test('may name themselves, or double at every level, without end', () => {
    expect(playWith('a = b + q.anim_time\nb = a', 'a').xs([0.5])).toEqual([0.5]);
    const levels = Array.from({ length: 30 }, (_, level) => `a${level + 1} = a${level} + a${level}`);
    const contents = project({
      variable_placeholders: ['a0 = q.anim_time', ...levels].join('\n'),
      animations: [animation([key(0, 'a30')])],
    });
    expect(openProject(contents).codes).toEqual(['unsupported-feature']);
  });
});
