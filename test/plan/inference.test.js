import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectNear, planned, ramp, toggle, turning } from './support.js';

const stateTwo = (condition, scripts, options) =>
  planned({ controllers: { c: toggle(condition) }, scripts }, 'controller/c/two', options).clip;

describe('a condition is worked back to the fewest inputs', () => {
  test.each([
    ['q.is_sitting && !q.is_baby', { 'query.is_sitting': '1' }],
    ['!q.is_on_ground', { 'query.is_on_ground': '0' }],
    ['(q.is_angry && q.is_tamed) || q.is_sleeping', { 'query.is_sleeping': '1' }],
    ['q.variant == 3', { 'query.variant': '3' }],
    ['q.health < 5', { 'query.health': '4' }],
    ['q.vertical_speed > 2 && q.vertical_speed < 2.5', { 'query.vertical_speed': '2.25' }],
    ['q.skin_id * 4 - 3 == 25', { 'query.skin_id': '7' }],
    ['math.floor(q.variant / 10) == 2', { 'query.variant': '20' }],
    ['q.health / q.max_health <= 0.25', { 'query.health': '5' }],
    ['math.abs(q.yaw_speed) > 40', { 'query.yaw_speed': '41' }],
    ["q.property('a:mood') == 'cross'", { "query.property('a:mood')": "'cross'" }],
    ["q.get_equipped_item_name(1) == 'map'", { "query.get_equipped_item_name('off_hand')": "'map'" }],
    ['q.any(q.mark_variant, 4, 6)', { 'query.mark_variant': '4' }],
    ['q.is_baby ? q.is_eating : q.is_grazing', { 'query.is_grazing': '1' }],
    ['v.attack_time > 0', { 'variable.attack_time': '1' }],
    ['q.life_time > 3', {}],
    ['q.frame_alpha > 0.5', {}],
  ])('%s', (condition, inputs) => {
    const clip = stateTwo(condition);
    expect([clip.reached, clip.inputs]).toEqual([true, inputs]);
  });

  test('a speed brings the whole gait that the entity reads', () => {
    const clip = stateTwo('q.modified_move_speed > 0.7', {
      pre_animation: ['v.d = q.modified_distance_moved;'],
    });
    expect(clip.inputs).toEqual({
      'query.modified_move_speed': '1',
      'query.modified_distance_moved': 'query.life_time * 20',
    });
  });

  test('through variables, including one that builds up over time', () => {
    const scripts = {
      pre_animation: ['v.cross = q.is_angry;', 'v.heat = v.cross ? (v.heat ?? 0) + q.delta_time : 0;'],
    };
    expect(stateTwo('v.heat > 2', scripts)).toMatchObject({
      reached: true,
      inputs: { 'query.is_angry': '1' },
    });
  });

  test('whatever flags are joined, a state that can be reached is', () => {
    const flags = ['q.is_sitting', 'q.is_angry', 'q.is_tamed', 'q.is_on_ground'];
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...flags),
        tie('formula').map((inner) => `!(${inner})`),
        fc
          .tuple(tie('formula'), fc.constantFrom('&&', '||'), tie('formula'))
          .map((parts) => `(${parts.join(' ')})`),
      ),
    }));
    const holdsFor = (text, bits) =>
      new Function(`return ${text.replace(/q\.\w+/g, (name) => (bits >> flags.indexOf(name)) & 1)}`)();
    fc.assert(
      fc.property(formula, (text) => {
        const isPossible = Array.from({ length: 16 }, (_, bits) => holdsFor(text, bits)).some(Boolean);
        expect(stateTwo(text).reached).toBe(isPossible);
      }),
      { seed: 7, numRuns: 80 },
    );
  });
});

describe('the way to a state', () => {
  const reach = (controllers, clip, scripts) => planned({ controllers, scripts }, clip).clip;

  test('avoids the transitions that come earlier in the list', () => {
    const states = {
      default: { transitions: [{ two: '!q.is_baby' }, { three: 'q.is_angry' }] },
      two: {},
      three: {},
    };
    expect(reach({ c: { states } }, 'controller/c/three').inputs).toEqual({
      'query.is_angry': '1',
      'query.is_baby': '1',
    });
  });

  test("goes through a parent's state and weight", () => {
    const controllers = {
      outer: toggle('q.is_tamed', { animations: [{ inner: 'q.is_saddled' }] }),
      inner: toggle('q.is_sitting'),
    };
    const clip = reach(controllers, 'controller/inner/two');
    expect([clip.reached, Object.keys(clip.inputs)]).toEqual([
      true,
      ['query.is_tamed', 'query.is_saddled', 'query.is_sitting'],
    ]);
  });

  test('changes an input on the way where one value cannot do', () => {
    const states = {
      default: { transitions: [{ down: 'q.is_sitting' }] },
      down: { transitions: [{ up: '!q.is_sitting' }] },
      up: {},
    };
    expect(reach({ c: { states } }, 'controller/c/up')).toMatchObject({
      reached: true,
      inputs: { 'query.is_sitting': 'query.life_time < 0.1 ? 1 : 0' },
    });
  });

  test('and waits before it does, where the state asks for time', () => {
    const fall = {
      transitions: [{ land: 'q.is_on_ground && q.state_time > 0.5' }, { default: 'q.is_on_ground' }],
    };
    const states = { default: { transitions: [{ fall: '!q.is_on_ground' }] }, fall, land: {} };
    expect(reach({ c: { states } }, 'controller/c/land').reached).toBe(true);
  });

  test("waits for another controller's script", () => {
    const controllers = {
      c: toggle('v.ready ?? 0'),
      other: toggle('q.is_charged', { on_entry: ['v.ready = 1;'] }),
    };
    expect(reach(controllers, 'controller/c/two', { animate: ['other', 'c'] })).toMatchObject({
      reached: true,
      inputs: { 'query.is_charged': '1' },
    });
  });

  test('is tried in several lives where one draw decides it', () => {
    const states = {
      default: {
        on_entry: ['v.pick = math.random_integer(0, 1);'],
        transitions: [{ a: 'v.pick' }, { b: '1' }],
      },
      a: {},
      b: {},
    };
    expect(['a', 'b'].map((state) => reach({ c: { states } }, `controller/c/${state}`).reached)).toEqual([
      true,
      true,
    ]);
  });

  test.each([
    [{ states: { default: {}, two: {} } }, undefined, 'no transition leads to it'],
    [toggle('q.is_baby && !q.is_baby'), undefined, 'no inputs were found that make a transition'],
    [toggle('q.life_time > 500'), undefined, 'not entered within 60 s'],
    [toggle('q.is_baby'), { animate: [] }, 'never plays this controller'],
    [toggle('q.is_baby'), { animate: [{ c: '0' }] }, 'under which its controller is played'],
  ])('says why it was not reached: %#', (c, scripts, because) => {
    expect(reach({ c }, 'controller/c/two', scripts)).toMatchObject({
      reached: false,
      unreachedBecause: expect.stringContaining(because),
    });
  });

  test("never changes the user's inputs", () => {
    const clip = stateTwo('q.is_sitting', undefined, { set: { 'q.is_sitting': '0' } });
    expect([clip.reached, clip.inputs]).toEqual([false, { 'query.is_sitting': '0' }]);
  });
});

describe("a clip's own animations are made to show", () => {
  const walk = turning('math.cos(q.anim_time * 45) * 80', { anim_time_update: 'q.modified_distance_moved' });
  const walking = { animations: [{ walk: 'q.modified_move_speed' }] };

  test('a walk walks', () => {
    const { clip, turns } = planned(
      { animations: { walk }, controllers: { c: { states: { default: walking } } } },
      'controller/c/default',
    );
    expect(clip).toMatchObject({ duration: 1, seamless: true });
    expectNear(turns([0, 0.5]), [32, -32]);
  });

  test('unless moving would leave the state', () => {
    const c = {
      states: { default: { ...walking, transitions: [{ two: 'q.modified_move_speed > 0.1' }] }, two: {} },
    };
    expect(
      planned({ animations: { walk }, controllers: { c } }, 'controller/c/default').clip.inputs[
        'query.modified_move_speed'
      ],
    ).not.toBe('0.4');
  });

  test('a progress value runs through once', () => {
    const spec = {
      animations: { hit: turning('v.attack_time * 90') },
      controllers: { c: toggle('v.attack_time > 0', { animations: ['hit'] }) },
    };
    for (const name of ['controller/c/two', 'animation/hit']) {
      const { clip, turns } = planned(spec, name);
      expect(clip).toMatchObject({ duration: 0.3, timing: 'once' });
      expectNear(turns([0, 0.1, 0.3]), [0, 30, 90], 0.1);
    }
  });

  test('a countdown lasts its whole ticks, and brings what the game changes with it', () => {
    const pull = turning('(q.main_hand_item_max_duration - q.main_hand_item_use_duration) * 2');
    const { clip, turns } = planned({ animations: { pull } }, 'animation/pull');
    expect(clip).toMatchObject({ duration: 1.25, timing: 'once' });
    expectNear(turns([0, 1.25]), [0, 50], 0.01);
  });

  test('a one-shot gets no action that changes nothing', () => {
    const a = ramp({ loop: false });
    a.bones.tail = { rotation: ['v.attack_time * q.is_angry', 0, 0] };
    expect(planned({ animations: { a } }, 'animation/a').clip.inputs).toEqual({});
  });

  test("a variable that the pack assigns is no input, though it has a name of the game's", () => {
    const scripts = { pre_animation: ['v.jump_rotation = 2;'], animate: ['hop'] };
    const hop = turning('math.sin(q.modified_distance_moved * 45) * v.jump_rotation');
    for (const name of ['animation/hop', 'scenario/walk']) {
      const { clip, turns } = planned({ animations: { hop }, scripts }, name);
      expect(clip.inputs).toEqual({ 'query.modified_distance_moved': 'query.life_time * 8' });
      expectNear(turns([0.1]), [2 * Math.sin(Math.PI / 5)]);
    }
  });

  test.each([
    ['v.is_holding_left ? -18 - this : 0', ['variable.is_holding_left'], -18],
    ['q.is_tamed * 7 - this', ['query.is_tamed'], 7],
    ['q.is_angry * q.variant + q.is_sitting * 7', ['query.is_sitting'], 7],
    ['q.is_sitting ? 30 : 10', [], 10],
  ])('a still animation gets a flag only to show at all: %s', (molang, flags, turn) => {
    const { clip, turns } = planned({ animations: { a: turning(molang) } }, 'animation/a');
    expect(Object.keys(clip.inputs)).toEqual(flags);
    expectNear(turns([0]), [turn]);
  });

  test('an animation gets the flag that lets it move, but stays an adult', () => {
    const inputsOf = (flag) =>
      planned({ animations: { a: turning(`${flag} ? math.sin(q.anim_time * 90) : 0`) } }, 'animation/a').clip
        .inputs;
    expect([inputsOf('q.is_angry'), inputsOf('q.is_baby')]).toEqual([{ 'query.is_angry': '1' }, {}]);
  });

  test('a state whose only entry has no weight gets one', () => {
    const c = { states: { default: { animations: [{ a: 'q.is_baby' }] } } };
    expect(
      planned({ animations: { a: ramp() }, controllers: { c } }, 'controller/c/default').clip.inputs,
    ).toEqual({ 'query.is_baby': '1' });
  });
});
