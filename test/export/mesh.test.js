import { describe, expect, test } from 'vitest';
import { playGlb } from './support/gltf.js';
import { bone, cube, draw, floats, model, png, pose, still } from './support/models.js';
import { near } from './support/near.js';

/** In the scene the model faces +Z, and its right hand is at -X. */
const FRONT = [0, 0, 1];
const SIDES = {
  north: FRONT,
  south: [0, 0, -1],
  east: [-1, 0, 0],
  west: [1, 0, 0],
  up: [0, 1, 0],
  down: [0, -1, 0],
};

const shaped = (shapes, drawn, textures) =>
  playGlb(
    model(
      [bone('b', -1, [0, 0, 0], { cubes: [], ...shapes })],
      [still('s', pose([], [draw(drawn)]))],
      textures,
    ),
  );
const ofCube = (...args) => shaped({ cubes: [cube(...args)] });
const facing = (player, way) =>
  player.triangles().filter(({ front }) => front.dot({ x: way[0], y: way[1], z: way[2] }) > 0.99);

/** The texel, of 64 by 32, that a side shows at one of its corners, given in model units of the scene. */
function texelAt(player, side, corner) {
  for (const { corners, uvs } of facing(player, SIDES[side])) {
    const at = corners.findIndex((point) =>
      point.toArray().every((value, axis) => Math.abs(16 * value - corner[axis]) < 0.02),
    );
    if (at >= 0) return [uvs[at][0] * 64, uvs[at][1] * 32];
  }
}

describe('a cube', () => {
  // It spans x 1..5, y 0..6 and, in the scene, z -2..0.
  const BOX = [
    [1, 0, 0],
    [4, 6, 2],
  ];
  const uv = { form: 'box', offset: [10, 20] };

  test.each([
    ['east', [1, 6, -2], [10, 22], [1, 0, 0], [12, 28]],
    ['north', [1, 6, 0], [12, 22], [5, 0, 0], [16, 28]],
    ['west', [5, 6, 0], [16, 22], [5, 0, -2], [18, 28]],
    ['south', [5, 6, -2], [18, 22], [1, 0, -2], [22, 28]],
    ['up', [1, 6, -2], [12, 20], [5, 6, 0], [16, 22]],
    ['down', [1, 0, -2], [16, 20], [5, 0, 0], [20, 22]],
  ])('box UV of the %s side', async (side, first, firstTexel, last, lastTexel) => {
    const player = await ofCube(...BOX, { uv });
    expect([texelAt(player, side, first), texelAt(player, side, last)]).toEqual(
      near([firstTexel, lastTexel]),
    );
  });

  test('mirror reverses u and swaps east with west', async () => {
    const player = await ofCube(...BOX, { uv, mirror: true });
    expect(texelAt(player, 'north', [1, 6, 0])).toEqual(near([16, 22]));
    expect(texelAt(player, 'east', [1, 6, -2])).toEqual(near([18, 22]));
  });

  test('inflate grows it and leaves its UVs, which round the size down', async () => {
    const player = await ofCube([1, 0, 0], [4.5, 6, 2], { uv, inflate: 1 });
    expect(player.bounds()).toEqual(
      near([
        [0, -1, -3],
        [6.5, 7, 1],
      ]),
    );
    expect(texelAt(player, 'north', [6.5, -1, 1])).toEqual(near([16, 28]));
  });

  test('per-face UV draws only the faces given, at their own size by default', async () => {
    const player = await ofCube(...BOX, {
      uv: { form: 'faces', faces: { north: { uv: [3, 4], rotation: 0 } } },
    });
    expect(player.triangles()).toHaveLength(2);
    expect(texelAt(player, 'north', [5, 0, 0])).toEqual(near([7, 10]));
  });

  test.each([
    [90, [5, 6, 0]],
    [180, [5, 0, 0]],
    [270, [1, 0, 0]],
  ])("uv_rotation %i takes the image's top left corner round clockwise", async (rotation, corner) => {
    const faces = { north: { uv: [3, 4], size: [8, -2], rotation } };
    expect(texelAt(await ofCube(...BOX, { uv: { form: 'faces', faces } }), 'north', corner)).toEqual(
      near([3, 4]),
    );
  });

  test('turns about its pivot', async () => {
    const player = await ofCube([0, 0, 0], [2, 8, 2], { pivot: [0, 0, 0], rotation: [0, 0, 90] });
    expect(player.bounds()).toEqual(
      near([
        [0, -2, -2],
        [8, 0, 0],
      ]),
    );
  });

  test('a flat one has two faces, a little apart', async () => {
    const player = await ofCube([0, 0, 0], [4, 4, 0]);
    expect(player.triangles()).toHaveLength(4);
    expect(facing(player, FRONT)[0].corners[0].z).toBeGreaterThan(
      facing(player, SIDES.south)[0].corners[0].z + 5e-4,
    );
  });

  test('a second one in the same place lies just outside the first', async () => {
    const player = await shaped({ cubes: [cube(...BOX), cube(...BOX, { uv })] });
    expect(new Set(facing(player, FRONT).map(({ corners }) => corners[0].z)).size).toBe(2);
  });

  test.each([
    ['entity_alphatest', 1],
    ['entity', -1],
  ])('a negative size with %s has its faces turned by %i', async (material, way) => {
    const player = await shaped({ cubes: [cube([-2, 2, -2], [4, -4, 4])] }, { material });
    expect(player.bounds()).toEqual(
      near([
        [-2, -2, -2],
        [2, 2, 2],
      ]),
    );
    expect(player.triangles()).toHaveLength(12);
    for (const { front, normal, corners } of player.triangles()) {
      expect([Math.sign(front.dot(corners[0])), front.dot(normal)]).toEqual(near([way, 1]));
    }
  });

  test('uv_anim moves its UVs', async () => {
    const player = await shaped(
      { cubes: [cube(...BOX, { uv })] },
      { uvOffset: floats(0.5, 0), uvScale: floats(1, 0.5) },
    );
    expect(texelAt(player, 'north', [1, 6, 0])).toEqual(near([44, 11]));
  });
});

test("a bind pose turns the bone's own cubes and not its children; neverRender hides the same", async () => {
  const cubes = [cube([0, 8, 0], [2, 8, 2])];
  const bones = [
    bone('ghost', -1, [0, 0, 0], { neverRender: true }),
    bone('body', 0, [0, 8, 0], { cubes, bindPoseRotation: [90, 0, 0] }),
    bone('leg', 1, [0, 8, 0], { cubes }),
  ];
  const player = await playGlb(model(bones));
  const boundsOf = (name) => player.bounds(player.triangles().filter(({ bone }) => bone === name));
  expect(player.showing()).toEqual(['body:skin_skin', 'leg:skin_skin']);
  expect(boundsOf('body')).toEqual(
    near([
      [0, 8, 0],
      [2, 10, 8],
    ]),
  );
  expect(boundsOf('leg')).toEqual(
    near([
      [0, 8, -2],
      [2, 16, 0],
    ]),
  );
});

test.each([[[0, 1, 2, 2]], [[2, 1, 0]]])(
  'a poly_mesh wound %j follows its normals, with v upwards',
  async (order) => {
    const polyMesh = {
      normalizedUvs: false,
      positions: [
        [0, 0, 0],
        [4, 0, 0],
        [0, 4, 0],
      ],
      normals: [
        [0, 0, -3],
        [0, 1, 0],
      ],
      uvs: [
        [0, 0],
        [4, 0],
        [0, 4],
      ],
      polygons: [
        order.map((corner) => [corner, 0, corner]),
        [
          [0, 0, 0],
          [0, 0, 0],
          [1, 0, 0],
        ],
      ],
    };
    const player = await shaped({ polyMesh });
    expect(player.triangles().map(({ front, normal }) => [front.toArray(), normal.toArray()])).toEqual(
      near([[FRONT, FRONT]]),
    );
    expect(texelAt(player, 'north', [0, 4, 0])).toEqual(near([0, 28]));
  },
);

test('a texture mesh is a closed slab of the solid texels', async () => {
  const [solid, clear] = [
    [9, 9, 9, 255],
    [0, 0, 0, 0],
  ];
  const textures = {
    'textures/skin': png([
      [clear, solid, solid, clear],
      [clear, clear, clear, clear],
    ]),
  };
  const mesh = {
    texture: 'default',
    position: [0, 0, 0],
    localPivot: [16, 0, 0],
    rotation: [0, 0, 0],
    scale: [1, 2, 1],
  };
  const player = await shaped({ textureMeshes: [mesh] }, {}, textures);
  expect(player.bounds()).toEqual(
    near([
      [0, -2, -16],
      [32, 0, 0],
    ]),
  );
  // The divergence theorem gives the volume only if the surface is closed and faces outwards.
  const volume = player
    .triangles()
    .reduce((sum, { corners: [a, b, c] }) => sum + a.dot(b.clone().cross(c)) / 6, 0);
  expect(volume * 16 ** 3).toBeCloseTo(32 * 2 * 16, 2);
});

test("a texture mesh goes where its bone's pivot goes, with y counted downwards", async () => {
  const mesh = {
    texture: 'default',
    position: [1, 2, 3],
    localPivot: [0, 0, 0],
    rotation: [0, 0, 0],
    scale: [1, 1, 1],
  };
  const player = await shaped({ pivot: [-6, 15, 1], textureMeshes: [mesh] });
  expect(player.bounds()).toEqual(
    near([
      [-5, 12, -36],
      [59, 13, -4],
    ]),
  );
});

test('a poly_mesh without normals of its own is shaded by its faces', async () => {
  const positions = [
    [0, 0, 0],
    [4, 0, 0],
    [0, 4, 0],
  ];
  const polygons = [positions.map((_, corner) => [corner, 0, 0])];
  const player = await shaped({ polyMesh: { positions, polygons, normals: [[0, 1, 0]], uvs: [[0, 0]] } });
  expect(player.triangles()[0].normal.toArray()).toEqual(near(FRONT));
});

test("an attachable's texture mesh is cut from its own texture, not from its holder's", async () => {
  const [solid, clear] = [255, 0].map((alpha) => [9, 9, 9, alpha]);
  const zero = [0, 0, 0];
  const mesh = { texture: 'default', position: zero, localPivot: zero, rotation: zero, scale: [1, 1, 1] };
  const source = model(
    [bone('bow', -1, zero, { cubes: [], textureMeshes: [mesh] })],
    [still('s', pose([], [draw({ textures: ['textures/bow'] })]))],
    { 'textures/bow': png([[solid, clear]]) },
  );
  const holder = { ...source.entity, geometries: new Map() };
  const [min, max] = (await playGlb({ ...source, entity: holder })).bounds();
  expect(max[0] - min[0]).toBeCloseTo(32, 3);
});
