import { BONES, turning } from '../bake/rig.js';

/** A little of everything. test/fixtures/toad-v1.bbprogram is this entity, as version 1 of the format had it. */
export const TOAD = {
  geometries: { default: BONES, tadpole: [{ name: 'tail', pivot: [0, 2, 0], locators: { tip: [0, 2, 5] } }] },
  animations: {
    look: turning('q.target_x_rotation + v.tilt'),
    leap: {
      loop: 'hold_on_last_frame',
      bones: { body: { position: { '0.0': [0, 0, 0], '1.0': [0, 8, 0] } } },
      sound_effects: { 0.5: { effect: 'croak' } },
    },
  },
  controllers: {
    hop: {
      states: {
        default: { transitions: [{ leaping: 'q.is_jumping' }], blend_transition: 1 },
        leaping: { animations: ['leap'], transitions: [{ default: '!q.is_jumping' }] },
      },
    },
  },
  scripts: {
    initialize: ['v.tilt = 5;'],
    pre_animation: ['loop(q.variant, { loop(1000, { loop(1000, { v.spent = (v.spent ?? 0) + 1; }); }); });'],
    animate: ['look', 'hop'],
    scale: 'q.is_baby ? 0.5 : 1',
  },
  description: {
    textures: { default: 'textures/plain', spotted: 'textures/spotted' },
    materials: { default: 'entity' },
  },
  render: {
    geometry: 'q.is_baby ? geometry.tadpole : geometry.default',
    textures: ["q.property('pond:coat') == 'spotted' ? texture.spotted : texture.default"],
    materials: [{ '*': 'material.default' }],
    part_visibility: [{ tail: 'q.is_baby' }],
    overlay_color: { r: 1, g: 0, b: 0, a: 'q.is_jumping * 0.25' },
  },
};

/** Uses all that a program offers, and tells what it saw. It also runs, as text, in a page and in a worker. */
export async function playToads(openProgram, bytes) {
  const errors = [];
  const program = await openProgram(bytes, { onError: ({ code }) => errors.push(code) });
  const [gone, toad, tadpole, runaway] = [0, 1, 2, 3].map((seed) => program.spawn({ seed }));
  gone.dispose();
  toad.set('query.target_x_rotation', 20);
  toad.set("query.property('pond:coat')", 'spotted');
  toad.set('query.is_jumping', true);
  toad.set('variable.tilt', 7);
  tadpole.set('query.is_baby', true);
  runaway.set('query.variant', 1000);
  program.step(0);
  toad.set('variable.tilt', undefined);
  program.step(0.5);

  const [{ geometry, textures, materials, visible, overlayColor, firstMatrix }] = toad.draws();
  const seen = {
    inputs: program.inputs.map(({ name }) => name),
    time: toad.time,
    states: toad.states(),
    transition: toad.inspect().controllers[0].transition,
    events: toad.events(),
    rise: toad.pose().position[1],
    nod: toad.pose().rotation[3],
    draw: { geometry, textures, materials, visible: [...visible], overlayColor: [...overlayColor] },
    bodyAt: [...program.matrices.subarray(firstMatrix * 16 + 13, firstMatrix * 16 + 16)],
    matrixCount: program.matrixCount,
    tadpole: [tadpole.pose().geometry, tadpole.pose().modelScale[0]],
    errors,
  };
  program.dispose();
  return seen;
}

export const TOADS_SEEN = {
  inputs: [
    'query.is_baby',
    'query.is_jumping',
    "query.property('pond:coat')",
    'query.target_x_rotation',
    'query.variant',
    'variable.tilt',
  ],
  time: 0.5,
  states: { hop: 'leaping' },
  transition: { from: 0, index: 0, justFired: false },
  events: [{ time: 0.5, type: 'sound', name: 'croak' }],
  // Half way up, and half faded in.
  rise: 2,
  nod: 25,
  draw: {
    geometry: 'geometry.default',
    textures: ['textures/spotted'],
    materials: [{ bones: '*', material: 'entity' }],
    visible: [1, 1, 0],
    overlayColor: [1, 0, 0, 0.25],
  },
  bodyAt: [(10 + 2) / 16, -2 / 16, 1],
  matrixCount: 4,
  tadpole: ['geometry.tadpole', 0.5],
  errors: ['runaway'],
};
