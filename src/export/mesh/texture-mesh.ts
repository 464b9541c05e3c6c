import type { TextureMesh } from '../../pack/model.js';
import type { Vector3 } from '../../runtime/tables.js';
import type { Image } from '../material/image.js';
import { add, compose, fromEuler, place, rotate, scaled, toScene } from '../space.js';
import type { CubeSettings } from './cube.js';
import { faceToward, type Face, type Uv } from './face.js';

/** A texel's neighbours, each with the two ends of the edge that they share. */
const EDGES = [
  { dx: -1, dz: 0, ends: [0, 0, 0, 1] },
  { dx: 1, dz: 0, ends: [1, 0, 1, 1] },
  { dx: 0, dz: -1, ends: [0, 0, 1, 0] },
  { dx: 0, dz: 1, ends: [0, 1, 1, 1] },
] as const;

/**
 * Makes a slab, one unit deep, of an image's solid texels. The image lies flat with u along x and v along z,
 * and `position` counts from the bone's pivot, with y downwards: that puts a bow in its holder's hand.
 */
export function textureMeshFaces(
  mesh: TextureMesh,
  image: Image,
  bonePivot: Vector3,
  settings: CubeSettings,
): Face[] {
  const { width, height, pixels } = image;
  const { position, localPivot, scale } = mesh;
  const placement = compose(settings.placement, {
    translation: toScene(add(bonePivot, [position[0], -position[1], position[2]])),
    rotation: fromEuler(mesh.rotation),
  });
  const texel = [settings.textureSize[0] / width, 1, settings.textureSize[1] / height];
  const stretch = (point: Vector3): Vector3 => [
    point[0] * texel[0] * scale[0],
    point[1] * scale[1],
    point[2] * texel[2] * scale[2],
  ];
  const shift: Vector3 = [-localPivot[0], localPivot[1], -localPivot[2]];

  const faces: Face[] = [];
  const addFace = (outward: Vector3, points: Vector3[], texels: Uv[]): void => {
    const offset = add(shift, scaled(outward, settings.lift));
    const face = faceToward(
      rotate(placement.rotation, toScene(stretch(outward))),
      points.map((point) => place(placement, toScene(add(stretch(point), offset)))),
      texels.map(([x, z]) => [x / width, z / height]),
    );
    if (face) faces.push(face);
  };
  const solid = (x: number, z: number): boolean =>
    x >= 0 && x < width && z >= 0 && z < height && pixels[4 * (z * width + x) + 3] >= 128;

  const addRun = (from: number, to: number, z: number): void => {
    const outline: Uv[] = [[from, z], [to, z], [to, z + 1], [from, z + 1]]; // prettier-ignore
    for (const y of [0, -1]) {
      const points = outline.map(([u, v]): Vector3 => [u, y, v]);
      addFace([0, y === 0 ? 1 : -1, 0], points, outline);
    }
  };
  const addWalls = (x: number, z: number): void => {
    for (const { dx, dz, ends } of EDGES) {
      if (solid(x + dx, z + dz)) continue;
      const end = (at: number, y: number): Vector3 => [x + ends[at], y, z + ends[at + 1]];
      const centre: Uv = [x + 0.5, z + 0.5];
      addFace([dx, 0, dz], [end(0, 0), end(2, 0), end(2, -1), end(0, -1)], [centre, centre, centre, centre]);
    }
  };

  for (let z = 0; z < height; z++) {
    for (let x = 0, runStart = 0; x < width; x++) {
      if (!solid(x, z)) continue;
      if (!solid(x - 1, z)) runStart = x;
      if (!solid(x + 1, z)) addRun(runStart, x + 1, z);
      addWalls(x, z);
    }
  }
  return faces;
}
