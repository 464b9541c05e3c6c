// fast-check generators of whole entities, for test/playback/rig.js. Their channels are pure, so they can
// run in blocks.
import fc from 'fast-check';
import { BONES } from '../bake/rig.js';

const pick = fc.constantFrom;
const small = fc.integer({ min: -200, max: 200 });
const some = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys });
const rarely = (arbitrary) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const named = (names, arbitrary) => fc.record(Object.fromEntries(names.map((name) => [name, arbitrary])));

const ANIMATIONS = ['a', 'b', 'c', 'd'];
const STATES = ['default', 'second', 'third'];

const axis = fc.oneof(
  small,
  small.map((value) => `${value} - this`),
  small.map((value) => `math.sin(q.anim_time * ${value * 3}) * 170`),
  pick(
    'v.count',
    'v.own ?? 3',
    'q.state_time * 50',
    'q.all_animations_finished',
    'q.key_frame_lerp_time',
    'q.delta_time',
  ),
  pick('math.random(-9, 9)', 'math.die_roll_integer(2, 1, 6)', 'q.life_time > 1 ? math.random_integer(0, 9)'),
  pick('math.sqrt(math.cos(q.life_time * 200))', 'math.mod(q.life_time, 0.4)', '1 / (q.life_time - 0.5)'),
);
const vector = fc.oneof(axis, fc.tuple(axis, axis, axis));
const key = fc.oneof(
  vector,
  some({ pre: vector, post: vector, lerp_mode: pick('linear', 'catmullrom', 'step') }, ['post']),
  fc.record({ vector, easing: pick('easeInBack', 'easeOutBounce', 'step') }),
);
const channel = fc.oneof(
  vector,
  fc.dictionary(pick('0', '0.2', '0.5', '0.75', '1.5'), key, { minKeys: 1, maxKeys: 4 }),
);
const bone = some({
  position: channel,
  rotation: channel,
  scale: fc.oneof(pick(0, 0.5, 2, '1 + q.life_time'), channel),
  relative_to: rarely(fc.constant({ rotation: 'entity' })),
});

const weight = fc.oneof(
  pick('1', '0.5', '1.5', 'v.own ?? 1', 'math.random(-1, 4)', 'math.mod(v.count, 5) > 0'),
  small.map((speed) => `math.cos(q.life_time * ${speed * 4})`),
);

const animation = some(
  {
    loop: pick(true, true, false, 'hold_on_last_frame'),
    bones: fc.dictionary(pick(...BONES.map(({ name }) => name)), bone, { minKeys: 1, maxKeys: 3 }),
    animation_length: pick(0.3, 1, 2.5),
    override_previous_animation: rarely(fc.constant(true)),
    anim_time_update: rarely(
      pick('q.life_time * 3', 'q.anim_time - q.delta_time', 'math.sin(q.life_time * 90)'),
    ),
    blend_weight: rarely(fc.oneof(weight, fc.constant('q.anim_time'))),
    start_delay: rarely(pick(0.2, 'math.random(0, 1)')),
    loop_delay: rarely(pick(0.1, 'math.random(0, 0.5)')),
    timeline: rarely(fc.constant({ 0.25: 'v.count = v.count * -0.5;' })),
  },
  ['loop', 'bones'],
);

const entries = (names) =>
  fc.array(
    fc.oneof(
      pick(...names),
      fc.tuple(pick(...names), weight).map(([name, value]) => ({ [name]: value })),
    ),
    { maxLength: 3 },
  );
const condition = pick(
  'q.state_time > 0.3',
  'q.state_time > 1',
  'q.all_animations_finished',
  'q.any_animation_finished',
  'math.random(0, 1) < 0.1',
);

const controller = (names) =>
  fc.record({
    states: named(
      STATES,
      some(
        {
          animations: entries(names),
          transitions: fc.array(
            fc.tuple(pick(...STATES), condition).map(([target, when]) => ({ [target]: when })),
            { minLength: 1, maxLength: 2 },
          ),
          blend_transition: pick(0.2, 0.9, { 0: 1, 0.1: 0.3, 0.6: 0 }),
          blend_via_shortest_path: fc.boolean(),
          variables: rarely(fc.constant({ own: { input: 'q.state_time', remap_curve: { 0: 0, 1: 2 } } })),
          on_entry: rarely(fc.constant(['v.count = v.count + 100;'])),
        },
        ['animations', 'transitions'],
      ),
    ),
  });

export const entities = fc.record({
  animations: named(ANIMATIONS, animation),
  controllers: fc.record({ outer: controller([...ANIMATIONS, 'inner']), inner: controller(ANIMATIONS) }),
  scripts: fc.record({
    pre_animation: fc.constant(['v.count = (v.count ?? 0) + 1;']),
    animate: fc
      .tuple(entries(ANIMATIONS), entries([...ANIMATIONS, 'inner']))
      .map(([before, after]) => [...before, 'outer', ...after]),
    scale: rarely(axis),
  }),
  render: some({ part_visibility: fc.tuple(fc.record({ head: weight })), color: fc.record({ r: axis }) }),
});
