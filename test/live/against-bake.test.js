import fc from 'fast-check';
import { test } from 'vitest';
import { BONES, loadRig, turning } from '../bake/rig.js';
import { entities } from '../vm/entities.js';
import { runs } from '../vm/support.js';
import { expectCrowdToMatchBakes } from './support.js';

const pick = fc.constantFrom;

const YOUNG = [
  { name: 'tail', pivot: [1, 5, 3], rotation: [0, 20, 10] },
  { name: 'head', parent: 'tail', pivot: [0, 7, -2], rotation: [15, 0, 0] },
];

/** One more animation, which reads the inputs, and may have to run in time order. */
const extra = pick(
  'q.variant * 30 + q.tail_angle',
  'v.mood * q.life_time',
  'v.count = v.count + q.variant; return v.count;',
  'v.count = v.count + 1; return this + v.count;',
  't.sum = 0; loop(2 + q.variant, { t.sum = t.sum + math.random(0, 9); }); return t.sum;',
);

/** Whole entities that read inputs, and choose among two geometries and two textures by them. */
const reactive = fc.tuple(entities, extra, fc.boolean()).map(([spec, molang, hasLayer]) => ({
  ...spec,
  geometries: { default: BONES, young: YOUNG },
  animations: {
    ...spec.animations,
    extra: turning(molang, {}, 'tail'),
    sit: turning(45, { sound_effects: { 0: { effect: 'thud' } } }),
  },
  scripts: {
    ...spec.scripts,
    initialize: ['v.mood = 3;', 'v.count = v.mood + q.variant;'],
    animate: [{ sit: 'q.is_sitting' }, 'extra', ...spec.scripts.animate],
  },
  description: { textures: { default: 'textures/plain', spotted: 'textures/spotted' } },
  renders: {
    main: {
      ...spec.render,
      geometry: 'q.is_baby ? geometry.young : geometry.default',
      textures: ['q.variant ? texture.spotted : texture.default'],
    },
    ...(hasLayer && {
      layer: { textures: ['texture.spotted'], uv_anim: { offset: ['q.life_time', 0], scale: [1, 1] } },
    }),
  },
}));

const changing = (value) => fc.tuple(value, fc.integer({ min: 0, max: 20 }), value);
const member = fc.record({
  seed: fc.nat(1000),
  inputs: fc.record(
    {
      'query.is_sitting': changing(pick(0, 1)),
      'query.is_baby': changing(pick(0, 1)),
      'query.variant': changing(pick(0, 1, 2)),
      'query.tail_angle': changing(pick(0.25, 2)),
      'variable.mood': changing(pick(-1, 8)),
    },
    { requiredKeys: [] },
  ),
});

test('each entity of a crowd plays, draws and sounds as its own bake does', async () => {
  const check = (spec, members) => expectCrowdToMatchBakes(loadRig(spec), members);
  await fc.assert(
    fc.asyncProperty(reactive, fc.array(member, { minLength: 1, maxLength: 6 }), check),
    runs(40),
  );
});

test('so does a crowd that fills more than one block', async () => {
  const animations = { wave: turning('math.sin(q.life_time * 90) * q.variant + math.random(0, 1)') };
  const members = Array.from({ length: 133 }, (_, seed) => ({
    seed,
    inputs: { 'query.variant': [seed, 0, seed] },
  }));
  await expectCrowdToMatchBakes(loadRig({ animations }), members, { frames: 2 });
});

test('scripts that ask about the skeleton are answered for the one drawn, from the first frame', async () => {
  const spec = {
    geometries: { default: BONES, young: YOUNG },
    animations: {
      nod: turning("v.height + q.get_default_bone_pivot('tail', 2)", {
        timeline: { 0: 'v.height = v.height * 2;' },
      }),
    },
    scripts: { initialize: ["v.height = q.get_default_bone_pivot('head', 1);"] },
    render: { geometry: 'q.is_baby ? geometry.young : geometry.default' },
  };
  const members = [0, 1].map((isBaby) => ({ seed: 0, inputs: { 'query.is_baby': [isBaby, 0, isBaby] } }));
  await expectCrowdToMatchBakes(loadRig(spec), members, { frames: 3 });
});
