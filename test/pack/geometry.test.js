import { describe, expect, test } from 'vitest';
import { geometryFile, openMob, plain } from './helpers.js';

const CUBE = { origin: [0, 0, 0], size: [2, 4, 6] };

function openGeometry(id, files) {
  const opened = openMob({ description: { geometry: { default: id } } }, files);
  const geometry = opened.entity.geometries.get('default');
  return { ...opened, geometry, bones: geometry && plain(geometry.bones) };
}
const openBones = (bones, id = 'geometry.a') =>
  openGeometry(id, { 'models/a.json': geometryFile(id, bones) });
const tree = ({ bones }) => bones.map(({ name, parent }) => `${name}<${bones[parent]?.name ?? ''}`);

describe('bones', () => {
  test('follow their parents, whose names ignore case', () => {
    const opened = openBones([
      { name: 'hat', parent: 'HEAD' },
      { name: 'head', parent: 'body' },
      { name: 'body' },
    ]);
    expect(tree(opened)).toEqual(['body<', 'head<body', 'hat<head']);
    expect(opened.codes).toEqual([]);
  });

  test.each([
    [[{ name: 'a', parent: 'gone' }], ['a<'], 'missing-parent-bone'],
    [[{ name: 'a', parent: 'a' }], ['a<'], 'bone-cycle'],
    [
      [
        { name: 'a', parent: 'b' },
        { name: 'b', parent: 'a' },
      ],
      ['b<', 'a<b'],
      'bone-cycle',
    ],
  ])('%j become %j', (bones, expected, code) => {
    const opened = openBones(bones);
    expect([tree(opened), opened.codes]).toEqual([expected, [code]]);
  });

  test('may form a chain of 20,000, listed backwards', () => {
    const chain = Array.from({ length: 20_000 }, (_, n) => ({
      name: `b${n}`,
      parent: n > 0 ? `b${n - 1}` : undefined,
    }));
    const { geometry } = openBones(chain.reverse());
    expect(geometry.bones.every(({ parent }, index) => parent === index - 1)).toBe(true);
  });

  test('of one name merge, each cube keeping its own inflate', () => {
    const { bones } = openBones([
      { name: 'hat', pivot: [0, 1, 0], cubes: [CUBE] },
      { name: 'Hat', inflate: 0.5, cubes: [CUBE] },
    ]);
    expect(bones).toMatchObject([
      { name: 'hat', pivot: [0, 1, 0], cubes: [{ inflate: 0 }, { inflate: 0.5 }] },
    ]);
  });

  test('carry bindings, locators and texture meshes', () => {
    const { bones } = openBones([
      {
        name: 'a',
        binding: 'q.slot',
        locators: { x: [1, 2, 3], y: { offset: [4, 5, 6], rotation: [0, 90, 0] } },
      },
      { name: 'b', binding: '', texture_meshes: [{ texture: 'Bow', local_pivot: [6, 0, 6] }] },
    ]);
    expect(bones[0]).toMatchObject({
      binding: 'q.slot',
      locators: [{ name: 'x', offset: [1, 2, 3] }, { rotation: [0, 90, 0] }],
    });
    expect(bones[1].binding).toBeUndefined();
    expect(bones[1].textureMeshes).toMatchObject([
      { texture: 'bow', localPivot: [6, 0, 6], scale: [1, 1, 1] },
    ]);
  });
});

describe('shapes', () => {
  test('a cube turns about its centre, and takes what it lacks from its bone', () => {
    const own = {
      ...CUBE,
      inflate: 0,
      mirror: false,
      uv: { up: { uv: [1, 2], uv_size: [3, -4], uv_rotation: -90 } },
    };
    const [first, second] = openBones([{ name: 'a', inflate: 1, mirror: true, cubes: [CUBE, own] }]).bones[0]
      .cubes;
    expect(first).toMatchObject({
      pivot: [1, 2, 3],
      inflate: 1,
      mirror: true,
      uv: { form: 'box', offset: [0, 0] },
    });
    expect(second).toMatchObject({ inflate: 0, mirror: false });
    expect(second.uv).toEqual({ form: 'faces', faces: { up: { uv: [1, 2], size: [3, -4], rotation: 270 } } });
  });

  test('a mesh has its lists expanded and its indices checked', () => {
    const positions = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
    ];
    const mesh = (polys) => openBones([{ name: 'a', poly_mesh: { positions, normals: positions, polys } }]);
    const triangle = [
      [0, 0, 0],
      [1, 1, 0],
      [2, 2, 0],
    ];
    expect(mesh('tri_list').bones[0].polyMesh.polygons).toEqual([triangle]);
    const { bones, codes } = mesh([[...triangle, [3, 0, 0]], triangle]);
    expect([bones[0].polyMesh.polygons, codes]).toEqual([[triangle], ['invalid-value']]);
  });
});

describe('inheritance', () => {
  const base = {
    texturewidth: 64,
    textureheight: 32,
    bones: [{ name: 'body', pivot: [0, 5, 0], neverRender: true, cubes: [CUBE] }],
  };
  const derive = (bones) =>
    openGeometry('geometry.c', {
      'models/1.json': { 'geometry.c:geometry.b': { bones } },
      'models/2.json': { 'geometry.b:geometry.a': {}, 'geometry.a': base },
    });

  test('appends cubes and merges fields, in chains across files', () => {
    const opened = derive([
      { name: 'Body', inflate: 1, neverRender: false, cubes: [CUBE] },
      { name: 'wart', parent: 'body' },
    ]);
    expect(opened.geometry).toMatchObject({ id: 'geometry.c', textureSize: [64, 32] });
    expect(opened.bones[0]).toMatchObject({
      pivot: [0, 5, 0],
      neverRender: false,
      cubes: [{ inflate: 1 }, { inflate: 1 }],
    });
    expect(tree(opened)).toEqual(['body<', 'wart<body']);
  });

  test('drops the inherited cubes on reset', () => {
    expect(derive([{ name: 'body', reset: true }]).bones[0]).toMatchObject({ pivot: [0, 5, 0], cubes: [] });
  });

  test.each([
    [{ 'geometry.a:geometry.b': base, 'geometry.b:geometry.a': {} }, 'geometry-cycle'],
    [{ 'geometry.a:geometry.a': base }, 'geometry-cycle'],
    [{ 'geometry.a:geometry.gone': base }, 'missing-geometry'],
  ])('that leads nowhere keeps what there is (%#)', (file, code) => {
    const opened = openGeometry('geometry.a', { 'models/a.json': file });
    expect([tree(opened), opened.codes]).toEqual([['body<'], [code]]);
  });

  test('is not read into a namespaced id', () => {
    expect(openBones([{ name: 'a' }], 'geometry.ns:thing').geometry.id).toBe('geometry.ns:thing');
  });
});

test('of two layouts of one model, the newer format wins', () => {
  const old = { format_version: '1.8.0', 'geometry.a': { bones: [{ name: 'old' }] } };
  const opened = openGeometry('geometry.a', {
    'models/a.json': geometryFile('geometry.a'),
    'models/mobs.json': old,
  });
  expect([tree(opened), opened.codes]).toEqual([['root<'], []]);
});

describe('a lost bind pose', () => {
  const cube = { origin: [-6, 11, -5], size: [12, 18, 10] };
  const pose = (body, id = 'geometry.llama.v1.8', root = {}) =>
    openBones(
      [
        { name: 'root', ...root },
        { name: 'body', parent: 'root', cubes: [cube], ...body },
      ],
      id,
    ).bones[1].bindPoseRotation;

  test('is restored', () => expect(pose({})).toEqual([90, 0, 0]));

  test('is left alone where the model has its own', () => {
    expect(pose({ bind_pose_rotation: [45, 0, 0] })).toEqual([45, 0, 0]);
  });

  test.each([
    ['the bone is turned', { rotation: [90, 0, 0] }],
    ['the cube is turned', { cubes: [{ ...cube, rotation: [90, 0, 0] }] }],
    ['the cube is another', { cubes: [CUBE] }],
    ['the id is another', {}, 'geometry.alpaca'],
    ['a parent is turned', {}, undefined, { rotation: [90, 0, 0] }],
  ])('is not restored where %s', (_, ...args) => expect(pose(...args)).toEqual([0, 0, 0]));
});

describe("the dragon's kit of parts", () => {
  const tip = { pivot: [-56, 24, 0], cubes: [{ origin: [-60, 24, 0], size: [4, 1, 1] }] };
  const kit = [
    { name: 'root', pivot: [0, 24, 0] },
    { name: 'neck', cubes: [CUBE] },
    { name: 'wing', pivot: [-10, 20, 0] },
    { name: 'wing1', pivot: [10, 20, 0] },
    { name: 'wingtip', ...tip },
    { name: 'wingtip1', ...tip },
  ];

  test('is assembled', () => {
    const opened = openBones(kit, 'geometry.dragon');
    expect(tree(opened).slice(0, 6)).toEqual([
      'root<',
      'wing<root',
      'wing1<root',
      'wingtip<wing',
      'wingtip1<wing1',
      'neck1<root',
    ]);
    expect(
      opened.bones.filter(({ name, cubes }) => /^(neck|tail)/.test(name) && cubes.length === 1),
    ).toHaveLength(17);
    expect(opened.bones.slice(3, 5)).toMatchObject([
      { pivot: [-66, 20, 0], cubes: [{ origin: [-70, 20, 0], mirror: false }] },
      { pivot: [66, 20, 0], cubes: [{ origin: [66, 20, 0], mirror: true }] },
    ]);
  });

  test('is left alone under another id, or once assembled', () => {
    expect(openBones(kit, 'geometry.wyvern').bones).toHaveLength(6);
    expect(openBones(kit.with(4, { ...kit[4], parent: 'wing' }), 'geometry.dragon').bones).toHaveLength(6);
  });
});

describe('cubes that are read on demand', () => {
  const faced = { ...CUBE, uv: { north: { uv: [1, 2], uv_size: [3, -4.5] } }, mirror: true, inflate: 0.25 };

  test('equal those that are read at once, in a copy of their bone too', () => {
    const cubesOf = (more) => {
      const bones = [{ name: 'a', inflate: 1, cubes: [CUBE, faced].map((cube) => ({ ...cube, ...more })) }];
      return { ...openBones(bones).geometry.bones[0] }.cubes;
    };
    expect(cubesOf({})).toHaveLength(2);
    expect(cubesOf({})).toEqual(cubesOf({ note: 'an unknown key rules out passing over it' }));
  });

  test.each([
    { origin: [12, 3] },
    { size: [1, 2, 3, 4] },
    { size: [1, 2, 1e39] },
    { mirror: 2 },
    { uv: { north: { uv: [1] } } },
    { uv: { north: { uv_rotation: 45 } } },
  ])('hide no fault, such as %j', (wrong) => {
    expect(openBones([{ name: 'a', cubes: [CUBE, { ...faced, ...wrong }] }]).codes).toEqual([
      'invalid-value',
    ]);
  });
});
