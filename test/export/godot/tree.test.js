import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { bakeCli, mobFiles, scratch, writePack } from '../../support/index.js';
import { GODOT_4 } from '../support/godot4.js';
import { near } from '../support/near.js';

/** Each animation holds the head at a height of its own, in metres. */
const heldAt = (metres, more) => ({
  loop: true,
  bones: { head: { position: [0, 16 * metres, 0] } },
  ...more,
});
const cubes = [{ origin: [0, 0, 0], size: [1, 1, 1], uv: [0, 0] }];
const bones = [{ name: 'head', pivot: [0, 0, 0], cubes }];

const PUP = mobFiles('pup', {
  bones,
  animations: { sit: heldAt(1), beg: heldAt(2), roll: heldAt(4) },
  controllers: {
    posture: {
      initial_state: 'standing',
      states: {
        sitting: {
          animations: ['sit'],
          sound_effects: [{ effect: 'sigh' }],
          transitions: [{ standing: '!q.is_sitting' }, { sitting: 'q.is_jumping' }],
          blend_transition: { 0: 1, 0.1: 0.25, 0.4: 0.25 },
        },
        standing: {
          transitions: [{ sitting: 'q.is_sitting' }, { sitting: 'q.get_name == \'a "b"\'' }],
          blend_transition: 0.4,
        },
      },
    },
    tricks: {
      states: {
        default: { transitions: [{ begging: 'q.is_interested' }] },
        begging: { animations: ['beg'], transitions: [{ default: '!q.is_interested' }] },
        rolling: { animations: ['roll'] },
      },
    },
  },
});

const INJECTION = '"]\n[node name="x" type="Node"]\\ %s';
const oddStates = (first, second) => ({
  initial_state: first,
  states: { [first]: { transitions: [{ [second]: 'q.is_angry' }] }, [second]: { animations: ['sit'] } },
});
const ODD = mobFiles('odd', {
  bones,
  animations: { sit: heldAt(1) },
  controllers: {
    output: oddStates('Start', 'End'),
    selector: oddStates('a/b', 'a_b'),
    scenario: oddStates('x', 'y'),
    'a.b': oddStates('x', INJECTION),
    [INJECTION]: oddStates('ñ 🐾', 'y'),
  },
});

describe("a Godot 4 scene's AnimationTree", () => {
  const RUNS = {
    untouched: [{ frames: 3 }],
    sitting: [
      { frames: 2 },
      { travel: ['posture', 'sitting'], frames: 3 },
      { frames: 10 },
      { travel: ['posture', 'standing'], frames: 3 },
      { frames: 10 },
    ],
    atOnce: [{ travel: ['tricks', 'begging'], frames: 3 }],
    inTurns: [
      { travel: ['posture', 'sitting'], frames: 12 },
      { travel: ['tricks', 'rolling'], frames: 3 },
      { travel: ['posture', 'sitting'], frames: 12 },
      { select: 'scenario', frames: 3 },
      { travel: ['posture', 'sitting'], frames: 12 },
      { play: 'animation.beg', frames: 2 },
    ],
  };
  const ODD_STEPS = [
    ['output_2', 'End_2'],
    ['selector', 'a_b'],
    ['scenario', 'y'],
    ['a.b', INJECTION.replace('\n', '_')],
    [INJECTION.replace('\n', '_'), 'y'],
  ].map((travel) => ({ travel, frames: 3 }));
  let runs, odd, partial;
  const heights = ({ steps }) => steps.map(({ rigs }) => Object.values(rigs)[0].matrices[0][13]);

  beforeEach(({ skip }) => skip(!GODOT_4.isPresent, GODOT_4.absence));
  beforeAll(async () => {
    if (!GODOT_4.isPresent) return;
    const [pack, project] = [writePack({ ...PUP, ...ODD }), scratch()];
    bakeCli([pack, '--format', 'godot4'], `${project}/whole`);
    bakeCli([pack, '--format', 'godot4', '--clip', 'controller/tricks/*ing'], `${project}/part`);
    const answers = await GODOT_4.probe(project, [
      { scene: 'whole/test-odd.godot4.tscn', steps: ODD_STEPS },
      { scene: 'part/test-pup.godot4.tscn', steps: [{ frames: 1 }] },
      ...Object.values(RUNS).map((steps) => ({ scene: 'whole/test-pup.godot4.tscn', steps })),
    ]);
    [odd, partial] = answers.splice(0, 2);
    runs = Object.fromEntries(Object.keys(RUNS).map((name, index) => [name, answers[index]]));
  });

  test("has the pack's transitions, with their times and conditions", () => {
    expect(runs.untouched.machines).toEqual({
      scenario: [
        ['Start', 'idle', 0, []],
        ['idle', 'walk', 0.2, []],
        ['walk', 'idle', 0.2, []],
      ],
      posture: [
        ['Start', 'standing', 0, []],
        ['sitting', 'standing', 0.4, ['!q.is_sitting']],
        ['standing', 'sitting', 0.4, ['q.is_sitting', `q.get_name == 'a "b"'`]],
      ],
      tricks: [
        ['Start', 'default', 0, []],
        ['default', 'begging', 0, ['q.is_interested']],
        ['begging', 'default', 0, ['!q.is_interested']],
      ],
    });
  });

  test('idles, in sight, until it is told otherwise', () => {
    const [{ driver, rigs }] = runs.untouched.steps;
    expect([driver, rigs['geometry.pup'].visible]).toEqual(['scenario', [true]]);
    expect(heights(runs.untouched)).toEqual([0]);
  });

  test('cross-fades for the time, and along the curve, of the state that is left', () => {
    expect(heights(runs.sitting)).toEqual(near([0, 0.25, 1, 0.25, 0]));
  });

  test("fires a state's effect once, on entering it", () => {
    const sounds = runs.sitting.steps.map(({ events }) => events.filter(([type]) => type === 'sound'));
    expect(sounds).toEqual([[], [['sound', 'sigh', '']], [], [], []]);
  });

  test('travels before its first frame', () => {
    expect(heights(runs.atOnce)).toEqual(near([2]));
  });

  test('gives the model to what was last told to play', () => {
    expect(heights(runs.inTurns)).toEqual(near([1, 4, 1, 0, 1, 2]));
    expect(runs.inTurns.steps.map(({ driver, active }) => active && driver)).toEqual([
      'posture',
      'tricks',
      'posture',
      'scenario',
      'posture',
      false,
    ]);
  });

  test('leaves out the states whose clips were not baked', () => {
    expect(partial.machines).toEqual({ tricks: [['Start', 'begging', 0, []]] });
    expect(heights(partial)).toEqual(near([2]));
  });

  test('keeps names as text, and changes only those that Godot refuses', () => {
    expect(Object.keys(odd.machines)).toContain('scenario_2');
    expect(new Set(odd.steps.map(({ driver }) => driver)).size).toBe(ODD_STEPS.length);
    expect(heights(odd).every((height) => height > 0.99)).toBe(true);
  });
});
