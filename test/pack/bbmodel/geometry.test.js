import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { expectNear } from '../../bake/rig.js';
import { complaints, openGlb } from '../../export/support/gltf.js';
import { png } from '../../export/support/models.js';
import { bakeFiles, BLUE, cube, faces, openProject, project, RED, texture } from './projects.js';

/** The model as three.js sees it: Blockbench's, turned to face +Z. */
async function drawn(contents, files, options) {
  const { written, codes } = await bakeFiles({ 'fox.bbmodel': contents, ...files }, options);
  const bytes = written['fox.glb'];
  expect(await complaints(bytes)).toEqual([]);
  const model = await openGlb(bytes);
  const binary = bytes.subarray(28 + bytes.readUInt32LE(12));
  const images = (model.json.images ?? []).map(({ bufferView }) => {
    const { byteOffset = 0, byteLength } = model.json.bufferViews[bufferView];
    return decode(binary.subarray(byteOffset, byteOffset + byteLength));
  });
  const [low, high] = model.bounds();
  return { ...model, codes, images, box: [-high[0], low[1], -high[2], -low[0], high[1], -low[2]] };
}

/** The UVs at a point of Blockbench's space, on the faces that look along one of its axes. */
function uvAt(model, [x, y, z], [nx, ny, nz]) {
  for (const { corners, uvs, front } of model.triangles()) {
    const at = corners.findIndex((corner) => corner.distanceTo({ x: -x / 16, y: y / 16, z: -z / 16 }) < 1e-4);
    if (at >= 0 && front.dot({ x: -nx, y: ny, z: -nz }) > 0.9) return uvs[at];
  }
}

describe('bones', () => {
  const tree = (bones) => bones.map(({ name, parent }) => [name, bones[parent]?.name]);
  const group = (name, children = [], more) => ({
    name,
    uuid: `${name}${children.length}`,
    children,
    ...more,
  });

  test('have the same rest pose in the old layout and in the new', () => {
    const arm = { name: 'arm', uuid: 'g1', origin: [1, 2, 3], rotation: [10, 20, 30] };
    const old = openProject(project({ group: arm })).bones;
    const outliner = [{ uuid: 'g1', children: ['c1'] }];
    expect(old).toMatchObject([
      { pivot: [-1, 2, 3], rotation: [-10, -20, 30], cubes: [{ origin: [-5, 2, 3] }] },
    ]);
    expect(openProject(project({ version: '5.0', groups: [arm], outliner })).bones).toEqual(old);
    expect(openProject(project({ version: '3.0', group: arm })).bones[0].rotation).toEqual([-10, -20, -30]);
  });

  test('keep their names, and repeats take those that are left', () => {
    const outliner = [group('leg', [group('Leg'), group('leg_2')]), 'c1', 'gone'];
    expect(tree(openProject(project({ outliner })).bones)).toEqual([
      ['leg', undefined],
      ['Leg_3', 'leg'],
      ['leg_2', 'leg'],
      ['bb_main', undefined],
    ]);
  });

  test('of an armature count from their parent', () => {
    const bone = (uuid, origin) => ({ uuid, name: uuid, type: 'armature_bone', origin });
    const elements = [{ uuid: 'rig', type: 'armature' }, bone('hip', [1, 2, 0]), bone('knee', [1, 10, 0])];
    const outliner = [{ uuid: 'rig', children: [{ uuid: 'hip', children: [{ uuid: 'knee' }] }] }];
    expect(openProject(project({ elements, outliner })).bones).toMatchObject([
      { name: 'hip', parent: -1, pivot: [-1, 2, 0] },
      { name: 'knee', parent: 0, pivot: [-2, 12, 0] },
    ]);
  });

  test('hold locators, and a null object is one', () => {
    const elements = [
      {
        uuid: 'a',
        type: 'locator',
        name: 'hand',
        from: [1, 2, 3],
        rotation: [1, 2, 3],
        ignore_inherited_scale: true,
      },
      { uuid: 'b', type: 'null_object', name: 'goal', position: [4, 5, 6] },
    ];
    expect(openProject(project({ elements })).bones).toMatchObject([
      { locators: [{ name: 'hand', offset: [-1, 2, 3], rotation: [-1, -2, 3], ignoreInheritedScale: true }] },
      { name: 'goal', parent: 0, locators: [{ name: '_null_goal', offset: [-4, 5, 6] }] },
    ]);
  });
});

describe('shapes', () => {
  const quad = {
    uuid: 'm',
    type: 'mesh',
    vertices: { a: [0, 0, 0], b: [4, 0, 0], c: [0, 2, 0], d: [4, 2, 0] },
    faces: {
      f: { vertices: ['a', 'b', 'c', 'd'], uv: { a: [0, 16], b: [8, 16], c: [0, 4], d: [8, 4] }, texture: 0 },
    },
  };

  test.each([
    ['a cube', {}, [cube('a')], [1, 2, 3, 5, 8, 11]],
    [
      'one turned about its origin',
      {},
      [cube('a', { origin: [1, 0, 3], rotation: [0, 90, 0] })],
      [1, 2, -1, 9, 8, 3],
    ],
    [
      'one inflated, then stretched',
      {},
      [cube('a', { inflate: 1, stretch: [2, 1, 1] })],
      [-3, 1, 2, 9, 9, 12],
    ],
    [
      'a rescaled one, which its folder does not turn',
      { format: 'java_block', group: { rotation: [0, 0, 40] } },
      [
        cube('a', {
          from: [-4, 0, 0],
          to: [4, 1, 0],
          origin: [0, 0, 0],
          rotation: [0, 45, 0],
          rescale: true,
        }),
      ],
      [-4, 0, -4, 4, 1, 4],
    ],
    [
      'only what is visible and exported',
      {},
      [
        cube('a'),
        cube('b', { to: [50, 50, 50], visibility: false }),
        cube('c', { to: [60, 60, 60], export: false }),
      ],
      [1, 2, 3, 5, 8, 11],
    ],
    [
      'a mesh, which turns about z first',
      {},
      [{ ...quad, origin: [1, 1, 1], rotation: [90, 0, 90] }],
      [-1, 1, 1, 1, 1, 5],
    ],
    [
      'a texture mesh',
      { format: 'bedrock', group: { origin: [7, 7, 7] } },
      [{ uuid: 't', type: 'texture_mesh', origin: [1, 2, 3], local_pivot: [4, 5, 6], scale: [0.5, 2, 1] }],
      [-3, 5, 9, 5, 7, 25],
    ],
  ])('%s', async (_, settings, elements, box) => {
    expectNear((await drawn(project({ ...settings, elements }))).box, box, 0.02);
  });

  test('a quad whose corners are stored crosswise is untangled', async () => {
    const model = await drawn(project({ elements: [quad] }));
    const areas = model.triangles().map(({ corners: [a, b, c] }) => b.sub(a).cross(c.sub(a)).z * 128);
    expectNear(areas, [-4, -4]);
    expectNear(uvAt(model, [4, 2, 0], [0, 0, 1]), [0.5, 0.25]);
  });

  test("a face's rectangle starts at its top left, in the UV size of its texture", async () => {
    const textures = [texture('a', [[RED]], { uv_width: 32, uv_height: 32 })];
    const own = { ...faces(0, [8, 4, 16, 24]), west: { uv: [8, 4, 16, 24], texture: 0, rotation: 90 } };
    const model = await drawn(project({ textures, elements: [cube('a', { faces: own })] }));
    for (const [corner, normal] of [
      [
        [5, 8, 3],
        [0, 0, -1],
      ],
      [
        [5, 8, 11],
        [1, 0, 0],
      ],
      [
        [1, 8, 3],
        [0, 1, 0],
      ],
      [
        [1, 2, 11],
        [0, -1, 0],
      ],
      [
        [1, 8, 11],
        [-1, 0, 0],
      ],
    ])
      // prettier-ignore
      expectNear(uvAt(model, corner, normal), [0.25, 0.125]);
  });

  test.each([
    ['bedrock', '4.10', {}, 10],
    ['modded_entity', '4.10', {}, 10.5],
    ['bedrock', '4.10', { mirror_uv: true }, 14],
    ['bedrock', '4.0', { shade: false }, 14],
    ['bedrock', '4.10', { shade: false }, 10],
  ])('box UV in %s %s with %o', async (format, version, more, u) => {
    const elements = [cube('a', { to: [5, 8, 11.5], uv_offset: [2, 0], ...more })];
    const model = await drawn(project({ format, version, boxUv: true, elements }));
    expect(uvAt(model, [5, 8, 3], [0, 0, -1])[0] * 16).toBeCloseTo(u);
  });

  test('each feature that is not baked is named, at its element', () => {
    const elements = [
      cube('c1'),
      { uuid: 'a', type: 'spline', name: 'tail' },
      { uuid: 'b', type: 'billboard', name: 'badge' },
      { uuid: 'c', type: 'null_object', name: 'goal', ik_target: 'g1' },
      { uuid: 'd', type: 'armature_bone', name: 'hip', vertex_weights: { a: 1 } },
      { uuid: 'e', type: 'bounding_box' },
    ];
    const { diagnostics, bones } = openProject(project({ elements }));
    expect(bones[0].cubes).toHaveLength(1);
    expect(diagnostics).toMatchObject(
      [/spline "tail"/, /billboard "badge"/, /"goal".* IK/, /"hip" has vertex weights/].map(
        (words, index) => ({
          code: 'unsupported-feature',
          message: expect.stringMatching(words),
          path: `elements[${index + 1}]`,
        }),
      ),
    );
  });
});

describe('textures', () => {
  const textures = [texture('red.png'), texture('blue.png', [[BLUE]])];
  const mixed = [
    cube('a', {
      faces: { ...faces(1), up: { uv: [0, 0, 1, 1], texture: null }, down: { uv: [0, 0, 1, 1] } },
    }),
  ];
  const materialsOf = (model) =>
    model
      .triangles()
      .map(({ material }) => material)
      .sort();

  test('each face has its own, none, or is not drawn', async () => {
    const model = await drawn(project({ textures, elements: mixed }));
    expect(materialsOf(model)).toEqual([...Array(2).fill('plain'), ...Array(8).fill('skin_blue')]);
  });

  test('in a format with one texture, the others are coats', async () => {
    const contents = project({ format: 'bedrock', textures, elements: mixed });
    expect(materialsOf(await drawn(contents))).toEqual(Array(10).fill('skin_red'));
    expect((await drawn(contents, {}, { set: { 'q.variant': '1' } })).showing()).toEqual(['arm:skin_blue']);
    expect((await drawn(contents, {}, { variants: true })).images).toHaveLength(2);
  });

  test('a flip book shows its first frame', async () => {
    const { images } = await drawn(project({ textures: [texture('fire', [[BLUE], [RED], [RED]])] }));
    expect(images).toMatchObject([{ width: 1, height: 1 }]);
    expect(images[0].palette[0].slice(0, 3)).toEqual(BLUE.slice(0, 3));
  });

  test('only the faces that cover a partly clear texel are blended', async () => {
    const glass = [0, 0, 0, 100];
    const elements = [
      cube('a', { faces: { ...faces(0, [0, 0, 8, 16]), up: { uv: [8, 0, 16, 16], texture: 0 } } }),
    ];
    const model = await drawn(project({ elements, textures: [texture('t', [[RED, glass], [RED, RED]])] })); // prettier-ignore
    const modes = new Map(model.json.materials.map(({ name, alphaMode }) => [name, alphaMode]));
    const blended = model.triangles().filter(({ material }) => modes.get(material) === 'BLEND');
    expect(blended.map(({ front }) => Math.round(front.y))).toEqual([1, 1]);
    expect(model.triangles()).toHaveLength(12);
  });

  test.each([
    ['4.10', { relative_path: 'art/skin.png' }, 'art/skin.png'],
    ['4.5', { relative_path: '../art/skin.png' }, 'art/skin.png'],
    ['5.0', { path: 'C:\\Users\\someone\\skin.png' }, 'skin.png'],
    ['5.0', {}, 'textures/skin.png'],
  ])('one that is not embedded is found, in %s with %o', async (version, paths, file) => {
    const contents = project({ version, textures: [{ name: 'skin', ...paths }] });
    const model = await drawn(contents, { [file]: png([[BLUE]]).bytes });
    expect([model.codes, model.images.length]).toEqual([[], 1]);
  });

  test('one that is nowhere, or is no image, is reported', async () => {
    const lost = { name: 'lost.png', relative_path: '../../lost.png' };
    expect((await drawn(project({ textures: [lost] }))).codes).toEqual(['missing-texture']);
    const broken = { name: 'broken.png', source: `data:image/png;base64,${'A'.repeat(40)}` };
    expect((await drawn(project({ textures: [broken] }))).codes).toEqual(['unreadable-texture']);
  });
});
