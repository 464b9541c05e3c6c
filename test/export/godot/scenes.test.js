import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { crane, CRANE_AT_END, HOOK_AT_REST } from '../support/crane.js';
import { playGlb } from '../support/gltf.js';
import { GODOTS, projectOf } from '../support/godot.js';
import { bone, clip, draw, exported, floats, GEOMETRY, model, png, pose, still } from '../support/models.js';
import { near } from '../support/near.js';

const origin = (matrix) => matrix.slice(12, 15);

function actor() {
  const bones = {
    'geometry.baby': [bone('arm', -1, [0, 0, 0])],
    [GEOMETRY]: [bone('arm', -1, [0, 0, 0], { rotation: [0, 90, 0] }), bone('hand', 0, [0, 0, -16])],
  };
  const yaws = (...degrees) => [{ bone: 0, rotation: floats(...degrees.map((y) => [0, y, 0])) }];
  const events = [
    { time: 0, type: 'state', name: 'move/walk' },
    { time: 0.1, type: 'sound', name: 'say "hi"\n\\' },
    { time: 0.1, type: 'particle', name: 'dust', locator: 'tip' },
  ];
  const clips = [
    clip('spin', 2, yaws(0, 360), { loop: true }),
    clip('step', 5, yaws(0, 0, 0, 90, 90), { events }),
    clip('blink', 3, [{ bone: 0, visible: Uint8Array.of(1, 0, 1) }]),
    clip('squash', 2, [{ bone: 0, scale: floats([0, 0, 0], [1, 1, -2]) }]),
    still('baby', pose([], [draw({ textures: ['textures/eyes'], material: 'spider' })], 'geometry.baby')),
    clip('scenario/idle', 1, []),
    clip('march', 3, [], {
      loop: true,
      events: [0, 0.1, 0.2].map((time) => ({ time, type: 'sound', name: 'step' })),
    }),
  ];
  return model(bones, clips, {
    'textures/eyes': png([
      [
        [255, 0, 0, 3],
        [9, 9, 9, 255],
      ],
    ]),
  });
}

const ODD_NAMES = ['a:b', 'a_b', 'left arm.1', 'pata ñ 🐾', '"]\n[node name="x" type="Node"]\\'];

function oddlyNamed() {
  const locators = ODD_NAMES.map((name) => ({ name, offset: [0, 0, 0], rotation: [0, 0, 0] }));
  const bones = ODD_NAMES.map((name) => bone(name, -1, [0, 0, 0], { locators }));
  const tracks = bones.map((_, index) => ({ bone: index, position: floats(0, 16 * (index + 1), 0) }));
  const clips = ['a/b', 'a.b', 'ñ = "1"; [x], y:'].map((name) => clip(name, 1, tracks));
  return model(bones, clips, { 'textures/skin': undefined }, ODD_NAMES[4]);
}

describe.for(GODOTS)('in $name', ({ format, isPresent, absence, probe }) => {
  const ACTS = [
    ['spin', 0.025],
    ['step', 0.299],
    ['step', 0.3],
    ['scenario.idle', 0],
    ['blink', 0.15],
    ['squash', 0],
    ['squash', 0.1],
    ['baby', 0],
    ['spin', 0.075],
  ];
  let lifted, acted, named;
  const during = (animation, time) =>
    acted.samples[ACTS.findIndex((act) => act[0] === animation && act[1] === time)];
  const hand = (...act) => origin(during(...act)[GEOMETRY].matrices[1]);

  beforeEach(({ skip }) => skip(!isPresent, absence));
  beforeAll(async () => {
    if (!isPresent) return;
    const exports = [
      await exported(format, crane(), { stem: 'crane', godotExtension: 'escn' }),
      await exported(format, actor(), { stem: 'actor' }),
      await exported(format, oddlyNamed(), { stem: 'named' }),
    ];
    const scenes = exports.map(({ files }) => `models/${files[0].path}`);
    [lifted, acted, named] = await probe(projectOf(...exports), [
      { scene: scenes[0], samples: [{ animation: 'animation.lift', time: 1 }] },
      {
        scene: scenes[1],
        samples: ACTS.map(([animation, time]) => ({ animation, time })),
        listen: { step: 0.39, march: 0.45 },
      },
      { scene: scenes[2], samples: [{ animation: 'ñ = "1"; _x]_ y_', time: 0 }] },
    ]);
  });

  test('the rig worked out by hand agrees', () => {
    expect(origin(lifted.rest[GEOMETRY].matrices[2])).toEqual(near(HOOK_AT_REST));
    const { names, matrices, locators } = lifted.samples[0][GEOMETRY];
    expect(names).toEqual(['mast', 'boom', 'hook']);
    expect(matrices.map(origin)).toEqual(near(names.map((name) => CRANE_AT_END[name])));
    expect(origin(locators.tip)).toEqual(near(CRANE_AT_END.tip));
  });

  test("the skinned mesh is the glb's, wound clockwise", async () => {
    const triangles = (await playGlb(crane())).triangles();
    const corners = triangles.flatMap(({ corners: [a, b, c] }) =>
      [a, c, b].map((corner) => corner.toArray()),
    );
    expect(lifted.meshes[0][0].corners).toEqual(near(corners));
    const normals = triangles.flatMap(({ normal }) => Array(3).fill(normal.toArray()));
    expect(lifted.meshes[0][0].normals).toEqual(near(normals, 1.5));
    expect(lifted.meshes[0][0].uvs).toEqual(near(triangles.flatMap(({ uvs: [a, b, c] }) => [a, c, b])));
  });

  test('textures load, unfiltered, and a missing one leaves a plain material', () => {
    expect(acted.meshes.flat()).toMatchObject([
      { material: 'entity_alphatest', texture: [1, 1, 0], glows: false },
      { material: 'entity_alphatest' },
      { material: 'spider', texture: [2, 1, 0], glows: true },
    ]);
    expect(named.meshes.flat()).toMatchObject([{ texture: null }]);
  });

  test('a spin goes round to its last key, and a step does not slide', () => {
    expect([hand('spin', 0.025), hand('spin', 0.075)]).toEqual(
      near([
        [0, 0, -1],
        [0, 0, 1],
      ]),
    );
    expect([hand('step', 0.299), hand('step', 0.3)]).toEqual(
      near([
        [-1, 0, 0],
        [0, 0, -1],
      ]),
    );
    expect(acted.animations).toMatchObject({ spin: { loop: true, length: 0.1 }, step: { loop: false } });
  });

  test("one clip's pose does not leak into the next", () => {
    expect(hand('scenario.idle', 0)).toEqual(near([-1, 0, 0]));
  });

  test('scale 0 and a negative scale work', () => {
    expect([hand('squash', 0), hand('squash', 0.1)]).toEqual(
      near([
        [0, 0, 0],
        [2, 0, 0],
      ]),
    );
  });

  test('parts come and go without their children, and geometries with their clips', () => {
    const visible = (rigs) => [...rigs[GEOMETRY].visible, ...rigs['geometry.baby'].visible];
    expect(visible(acted.rest)).toEqual([true, true, false]);
    expect(visible(during('blink', 0.15))).toEqual([false, true, false]);
    expect(visible(during('baby', 0))).toEqual([false, false, true]);
  });

  test('events arrive as a signal, also two at one time', () => {
    expect(acted.events.step).toEqual([
      ['state', 'move/walk', ''],
      ['sound', 'say "hi"\n\\', ''],
      ['particle', 'dust', 'tip'],
    ]);
  });

  test('an event at both ends of a loop fires once as it comes round', () => {
    expect(acted.events.march).toHaveLength(5);
  });

  test('names stay text, and change only where Godot refuses them', () => {
    const { names, matrices, locators } = named.samples[0][GEOMETRY];
    expect(names).toEqual(['a_b_2', 'a_b', 'left arm.1', 'pata ñ 🐾', '"]_[node name="x" type="Node"]\\']);
    expect(matrices.map((matrix) => origin(matrix)[1])).toEqual([1, 2, 3, 4, 5]);
    expect(Object.keys(locators)).toHaveLength(5);
    expect(Object.keys(named.animations)).toEqual(expect.arrayContaining(['a.b', 'a.b_2']));
  });
});

test('.escn holds the same text as .tscn', async () => {
  const [tscn] = (await exported('godot', crane())).files;
  const [escn] = (await exported('godot', crane(), { godotExtension: 'escn' })).files;
  expect([tscn.path, escn.path]).toEqual(['rig.tscn', 'rig.escn']);
  expect(escn.bytes.toString()).toBe(tscn.bytes.toString());
});
