import { describe, expect, test } from 'vitest';
import { playEntity } from '../../src/runtime/open-cache.js';
import { crane, CRANE_AT_END, HOOK_AT_REST } from './support/crane.js';
import { complaints, playGlb } from './support/gltf.js';
import {
  bone,
  channel,
  clip,
  cube,
  draw,
  exported,
  floats,
  model,
  png,
  pose,
  still,
} from './support/models.js';
import { gap, MILLIMETRE, near } from './support/near.js';

const ARM = [bone('arm', -1, [0, 0, 0]), bone('hand', 0, [0, 0, -16])];
const moving = (frameCount, track, more) =>
  playGlb(model(ARM, [clip('move', frameCount, [{ bone: 0, ...track }], more)]));
const yaws = (...degrees) => ({ rotation: floats(...degrees.map((y) => [0, y, 0])) });
/** Where the hand is when the arm has turned this far to the right. */
const handAt = (degrees) =>
  near([-Math.sin((degrees * Math.PI) / 180), 0, Math.cos((degrees * Math.PI) / 180)]);

describe('the rig worked out by hand', () => {
  test('the runtime agrees', () => {
    const sampled = playEntity(crane().baked).sample('animation/lift', 1);
    const matrices = sampled.computeMatrices();
    sampled.bones.forEach(({ name }, index) => {
      expect([...matrices.subarray(16 * index + 12, 16 * index + 15)]).toEqual(near(CRANE_AT_END[name]));
    });
    expect([...sampled.locatorMatrix('tip').subarray(12, 15)]).toEqual(near(CRANE_AT_END.tip));
  });

  test('three.js agrees, in metres and facing +Z', async () => {
    const player = await playGlb(crane());
    expect(player.at('hook')).toEqual(near(HOOK_AT_REST));
    player.seek('animation/lift', 1);
    for (const name of ['mast', 'boom', 'hook']) expect(player.at(name)).toEqual(near(CRANE_AT_END[name]));
    expect(player.find({ locator: 'tip' }).matrixWorld.elements.slice(12, 15)).toEqual(
      near(CRANE_AT_END.tip),
    );
  });

  test('three.js and the runtime agree between frames too', async () => {
    const [player, runtime] = [await playGlb(crane()), playEntity(crane().baked)];
    for (const time of [0.05, 0.13, 0.55, 0.97]) {
      const sampled = runtime.sample('animation/lift', time);
      sampled.computeMatrices();
      const { elements } = player.seek('animation/lift', time).find({ locator: 'tip' }).matrixWorld;
      expect(gap(elements, sampled.locatorMatrix('tip'), 0)).toBeLessThan(2 * MILLIMETRE);
    }
  });
});

describe('spins', () => {
  test.each([
    ['a whole turn in one step', [0, 360], 0.025, 90],
    ['steps wider than a half turn', [0, 200, 400, 600, 800], 0.15, 300],
    ['a wrap in the middle of the clip', [240, 300, 0, 60, 120], 0.15, 330],
    ['a wrap on the first step', [330, 30, 90, 150], 0.05, 0],
    ['a wrap on the last step', [180, 240, 300, 0], 0.25, 330],
    ['a wrap in a backward spin', [-240, -300, 0, -60, -120], 0.15, 30],
    ['a wrap among steps wider than a half turn', [0, 200, 400, 240, 440, 640], 0.25, 500],
  ])('%s goes the right way', async (_, degrees, time, expected) => {
    const player = await moving(degrees.length, yaws(...degrees));
    expect(player.seek('move', time).at('hand')).toEqual(handAt(expected));
  });

  test('neighbouring quaternions keep their sign and stay well under a half turn apart', async () => {
    const { animations } = await moving(7, yaws(0, 170, 340, 150, 320, 130, 300));
    const { values } = animations[0].tracks.find((track) => track.name === 'arm.quaternion');
    expect(values.length).toBeGreaterThan(7 * 4);
    for (let at = 4; at < values.length; at += 4) {
      const cosine = [0, 1, 2, 3].reduce((sum, part) => sum + values[at + part] * values[at - 4 + part], 0);
      expect(cosine).toBeGreaterThan(0.7);
    }
  });
});

describe('step keys', () => {
  test('a jump does not become a slide', async () => {
    const player = await moving(5, yaws(0, 0, 0, 90, 90));
    expect(player.seek('move', 0.299).at('hand')).toEqual(handAt(0));
    expect(player.seek('move', 0.3 - 1e-6).at('hand')).toEqual(handAt(90));
  });

  test('motion goes on beneath a jump, and on the other axes', async () => {
    const player = await moving(5, { position: channel(5, (f) => [f + (f > 2 ? 32 : 0), 16 * f, 0]) });
    expect(player.seek('move', 0.25).at('arm')).toEqual(near([2.5 / 16, 2.5, 0]));
  });

  test('a quick move is no jump', async () => {
    const player = await moving(5, yaws(0, 10, 70, 80, 80));
    expect(player.seek('move', 0.15).at('hand')).toEqual(handAt(40));
  });
});

test('a loop keeps its last key, its length, its mode and its events', async () => {
  const events = [{ time: 0.1, type: 'particle', name: 'dust', locator: 'tip' }];
  const player = await moving(5, yaws(0, 20, 40, 20, 0), { loop: true, events });
  expect(player.animations[0].duration).toBeCloseTo(0.4, 6);
  expect(player.seek('move', 0.35).at('hand')).toEqual(handAt(10));
  expect(player.json.animations[0].extras).toMatchObject({ loop: true, events });
});

test('a clip in which nothing moves keeps its length', async () => {
  expect((await moving(21, {})).animations[0].duration).toBe(2);
});

test("one clip's pose leaks into neither the rest pose nor the next clip", async () => {
  const bent = { bone: 0, position: floats(1, 2, 3), rotation: floats(0, 90, 0), scale: floats(2, 2, 2) };
  const player = await playGlb(model(ARM, [clip('scenario/idle', 1, [bent]), clip('plain', 1, [])]));
  expect(player.at('hand')).toEqual(handAt(0));
  const [first, second] = player.animations.map(({ tracks }) => tracks.map((track) => track.name));
  expect(first).toEqual(expect.arrayContaining(['arm.position', 'arm.quaternion', 'arm.scale']));
  expect(second).toEqual(first);
  expect(player.seek('plain', 0).at('hand')).toEqual(handAt(0));
});

describe('odd scales', () => {
  test('scale 0 takes the children along, and leaves matrices that can be inverted', async () => {
    const player = await moving(3, {
      ...yaws(90, 90, 90),
      scale: floats([0, 0, 0], [0.5, 0.5, 0.5], [1, 1, 1]),
    });
    expect(player.seek('move', 0).showing()).toEqual([]);
    expect(player.bone('hand').matrixWorld.determinant()).toBeGreaterThan(0);
    expect(player.seek('move', 0.1).at('hand')).toEqual(near([-0.5, 0, 0]));
  });

  test('a negative scale mirrors its own axis', async () => {
    const player = await moving(1, { ...yaws(90), scale: floats(1, 1, -2) });
    expect(player.seek('move', 0).at('hand')).toEqual(near([2, 0, 0]));
  });

  test('values that are no numbers leave the file valid', async () => {
    const player = await moving(3, { rotation: floats([NaN, 0, 0], [Infinity, 0, 0], [0, 1e30, 0]) });
    expect(player.seek('move', 0).at('hand')).toEqual(handAt(0));
  });
});

describe('parts', () => {
  const textures = { 'textures/other': png([[[0, 0, 255, 255]]]) };

  test('a hidden bone does not hide its children, nor move', async () => {
    const player = await moving(4, { visible: Uint8Array.of(1, 0, 0, 1) });
    const both = ['arm:skin_skin', 'hand:skin_skin'];
    expect(player.seek('move', 0.09).showing()).toEqual(both);
    expect(player.seek('move', 0.1).showing()).toEqual(['hand:skin_skin']);
    expect(player.at('hand')).toEqual(handAt(0));
    expect(player.seek('move', 0.3).showing()).toEqual(both);
  });

  test('each clip shows its own geometry and texture, and the rest pose those of scenario/idle', async () => {
    const bones = { 'geometry.baby': [bone('arm', -1, [0, 0, 0])], 'geometry.test': ARM };
    const other = [draw({ textures: ['textures/other'] })];
    const clips = [
      still('baby', pose([], other, 'geometry.baby')),
      still('dyed', pose([], other)),
      still('scenario/idle', pose([{ bone: 1, visible: Uint8Array.of(0) }])),
    ];
    const player = await playGlb(model(bones, clips, textures));
    expect(player.showing()).toEqual(['arm:skin_skin']);
    expect(player.bone('arm', 'geometry.test').name).toBe('arm');
    expect(player.seek('baby', 0).showing()).toEqual(['arm:skin_other']);
    expect(player.seek('dyed', 0).showing()).toEqual(['arm:skin_other', 'hand:skin_other']);
  });

  test('a texture changes inside a clip', async () => {
    const blink = [
      { frame: 0, value: 'textures/skin' },
      { frame: 2, value: 'textures/other' },
    ];
    const poses = [pose([], [draw({ textures: [blink], hiddenBones: [1] })])];
    const player = await playGlb(model(ARM, [clip('blink', 4, [], { poses })], textures));
    expect(player.seek('blink', 0.19).showing()).toEqual(['arm:skin_skin']);
    expect(player.seek('blink', 0.2).showing()).toEqual(['arm:skin_other']);
  });

  test('an overlay lies just above what it covers', async () => {
    const overlay = draw({ controller: 'overlay', textures: ['textures/other'] });
    const bones = [bone('box', -1, [0, 0, 0], { cubes: [cube([0, 0, 0], [4, 4, 4])] })];
    const player = await playGlb(
      model(bones, [still('scenario/idle', pose([], [draw(), overlay]))], textures),
    );
    const topOf = (name) =>
      player.bounds(player.triangles().filter(({ material }) => material === name))[1][1];
    expect(topOf('skin_skin')).toBeCloseTo(4, 5);
    expect(topOf('skin_other')).toBeGreaterThan(4.004);
    expect(topOf('skin_other')).toBeLessThan(4.016);
  });

  test('an overlay lies above another although no clip draws all three layers', async () => {
    const [base, coat, saddle] = ['base', 'coat', 'saddle'].map((controller) => draw({ controller }));
    const bones = [bone('box', -1, [0, 0, 0], { cubes: [cube([0, 0, 0], [4, 4, 4])] })];
    const clips = [still('coated', pose([], [base, coat])), still('saddled', pose([], [coat, saddle]))];
    const player = await playGlb(model(bones, clips));
    expect(player.seek('coated', 0).bounds()[1][1]).toBeCloseTo(4.01, 4);
    expect(player.seek('saddled', 0).bounds()[1][1]).toBeCloseTo(4.02, 4);
  });

  test('a held item with the same render controller does not lift its holder into the overlay', async () => {
    const box = [bone('box', -1, [0, 0, 0], { cubes: [cube([0, 0, 0], [4, 4, 4])] })];
    const overlay = draw({ controller: 'overlay', textures: ['textures/other'] });
    const poses = [pose([], [draw(), overlay]), pose([], [draw()], 'geometry.item')];
    const bones = { 'geometry.test': box, 'geometry.item': [bone('item', -1, [0, 0, 0])] };
    const player = await playGlb(model(bones, [still('scenario/idle', ...poses)], textures));
    const topOf = (name) =>
      player.bounds(player.triangles().filter(({ material }) => material === name))[1][1];
    expect([topOf('skin_skin'), topOf('skin_other')]).toEqual(near([4, 4.01], 4));
  });

  test('an overlay whose texture is missing does not cover the model in grey', async () => {
    const draws = [draw(), draw({ controller: 'overlay', textures: ['textures/lost'] })];
    const player = await playGlb(model(ARM, [still('scenario/idle', pose([], draws))]));
    expect(player.showing()).toEqual(['arm:skin_skin', 'hand:skin_skin']);
  });

  test('later material rules win, ignoring case', async () => {
    const rule = (bones, value) => ({ bones, material: [{ frame: 0, value }] });
    const materials = [rule('*', 'entity'), rule('H*n*', 'entity_alphablend'), rule('ar*rm', 'spider')];
    const player = await playGlb(model(ARM, [still('scenario/idle', pose([], [draw({ materials })]))]));
    expect(player.showing()).toEqual(['arm:skin_skin', 'hand:skin_skin_2']);
    expect(player.json.materials.map(({ alphaMode }) => alphaMode)).toEqual([undefined, 'BLEND']);
  });
});

test('all geometries share one skin, whose root neither turns nor moves', async () => {
  const poses = [pose([]), pose([], [draw()], 'geometry.coat')];
  const { json } = await playGlb(
    model({ 'geometry.test': ARM, 'geometry.coat': ARM }, [still('s', ...poses)]),
  );
  expect(json.skins).toHaveLength(1);
  expect(json.nodes[json.skins[0].skeleton]).toEqual({ name: 'rig', children: expect.any(Array) });
});

describe.each([
  ['texture', (at) => pose([], [draw({ textures: [`t${at}`] })]), () => ARM],
  [
    'geometry',
    (at) => pose([{ bone: 0, position: floats(0, 1, 0) }], [draw({ textures: [`t${at}`] })], `g${at}`),
    (range) => Object.fromEntries(range.map((at) => [`g${at}`, ARM])),
  ],
])('clips that each have their own %s', (_, poseAt, bonesFor) => {
  function source(count) {
    const range = Array.from({ length: count }, (_, at) => at);
    const textures = Object.fromEntries(range.map((at) => [`t${at}`, png([[[at & 255, at >> 8, 0, 255]]])]));
    return model(
      bonesFor(range),
      range.map((at) => still(`c${at}`, poseAt(at))),
      textures,
    );
  }

  test('make a file that grows with their number, not its square', async () => {
    const sizeOf = async (count) => (await exported('glb', source(count))).files[0].bytes.length;
    expect((await sizeOf(400)) / (await sizeOf(40))).toBeLessThan(15);
  });

  test('show only their own, even in a player that leaves unkeyed nodes as they were', async () => {
    const player = await playGlb(source(40));
    for (const at of [0, 39, 17, 16, 1, 39]) {
      expect(player.overlay(`c${at}`).showing()).toEqual([`arm:skin_t${at}`, `hand:skin_t${at}`]);
    }
  });
});

test('bones keep their names, and their own tracks where three.js would confuse them', async () => {
  const names = ['left arm', 'left_arm', 'a.b', 'ab', 'ab_1', 'testrig', 'geometrytest', '__proto__', '[]'];
  const locators = [{ name: 'left_arm', offset: [0, 0, 0], rotation: [0, 0, 0] }];
  const bones = names.map((name) => bone(name, -1, [0, 0, 0], { locators }));
  const tracks = names.map((_, index) => ({ bone: index, position: floats(0, 16 * (index + 1), 0) }));
  const player = (await playGlb(model(bones, [clip('rise', 1, tracks)]))).seek('rise', 0);
  expect(names.map((name) => player.at(name)[1])).toEqual(names.map((_, index) => index + 1));
  // Only where three.js's own numbering would run into a third bone does a name give way.
  const written = player.json.nodes.filter(({ extras }) => extras?.bone).map(({ name }) => name);
  expect(written).toEqual(names.with(3, 'ab_2'));
  expect(player.bone('testrig').name).toBe('testrig');
});

test.each([
  ['no clips', model({}, [])],
  ['no bones', model([])],
  ['no cubes', model([bone('a', -1, [0, 0, 0], { cubes: [] })])],
])('an entity with %s gives a valid file', async (_, source) => {
  expect(await complaints((await exported('glb', source)).files[0].bytes)).toEqual([]);
});
