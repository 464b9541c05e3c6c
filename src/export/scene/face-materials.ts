/** In a project each face names its own texture, so one appearance of a bone becomes one for each of those. */
import type { Bone, Cube, FaceMaterial, Geometry, PolyMesh, Vector3 } from '../../pack/model.js';
import { groupBy, remembered } from '../../util/lists.js';
import type { Image } from '../material/image.js';
import type { MaterialLibrary } from '../material/library.js';
import { texelSpan, type Face } from '../mesh/face.js';
import type { Appearance } from './appearances.js';

/** Nearer to clear or to solid than this, a texel is not worth the sorting that blending needs. */
const ALPHA_SLACK = 8;

const BLENDED = new Map([
  ['entity_alphatest', 'entity_alphablend_nocull'],
  ['entity_alphatest_one_sided', 'entity_alphablend'],
]);

type FaceTest = (face: Face) => boolean;

/** It covers the faces of `shapes` that have `faceMaterial` as their own, and of those the ones that it `takes`. */
export interface FaceAppearance extends Appearance {
  readonly shapes?: Bone;
  readonly faceMaterial?: FaceMaterial;
  readonly takes?: FaceTest;
}

export async function splitByFaceMaterial(
  { bones }: Geometry,
  appearances: readonly Appearance[],
  library: MaterialLibrary,
): Promise<FaceAppearance[]> {
  const split: FaceAppearance[] = [];
  const tests = new Map<Image, FaceTest | undefined>();
  for (const appearance of appearances) {
    for (const [faceMaterial, shapes] of shapesByMaterial(bones[appearance.bone])) {
      if (!faceMaterial) {
        split.push({ ...appearance, shapes });
        continue;
      }
      const { texture, material: name, tiled } = faceMaterial;
      const add = async (material: string, takes?: FaceTest): Promise<void> => {
        const finish = { material, textures: texture ? [texture] : [], tiled };
        split.push({ ...appearance, material: await library.material(finish), shapes, faceMaterial, takes });
      };
      // Blockbench blends everything. Engines sort blended surfaces badly, so only the faces that need it are.
      const blended = BLENDED.get(name);
      const image = blended && (await library.image(texture));
      if (image && !tests.has(image)) tests.set(image, translucencyTest(image));
      const isTranslucent = image && tests.get(image);
      await add(name, isTranslucent ? (face) => !isTranslucent(face) : undefined);
      if (isTranslucent) await add(blended, isTranslucent);
    }
  }
  return split;
}

/** The bone once for each material, with only the shapes that have it, so that many materials cost no more than one. */
function shapesByMaterial(bone: Bone): Map<FaceMaterial | undefined, Bone> {
  const { polyMesh } = bone;
  const cubes = new Map<FaceMaterial | undefined, Set<Cube>>();
  for (const cube of bone.cubes) {
    const faces = cube.uv.form === 'box' ? [undefined] : Object.values(cube.uv.faces);
    for (const face of faces) remembered(cubes, face?.material, () => new Set()).add(cube);
  }
  const slabs = groupBy(bone.textureMeshes, ({ material }) => material);
  const polygons = groupBy(polyMesh?.polygons.keys() ?? [], (index) => polyMesh?.materials?.[index]);

  const shapes = new Map<FaceMaterial | undefined, Bone>();
  for (const material of new Set([...cubes.keys(), ...slabs.keys(), ...polygons.keys()])) {
    const own = polygons.get(material);
    shapes.set(material, {
      ...bone,
      cubes: [...(cubes.get(material) ?? [])],
      textureMeshes: slabs.get(material) ?? [],
      polyMesh: polyMesh && own && partOf(polyMesh, own),
    });
  }
  return shapes;
}

/** Some of a mesh's polygons, each with corners of its own. */
function partOf(mesh: PolyMesh, polygons: readonly number[]): PolyMesh {
  if (polygons.length === mesh.polygons.length) return mesh;
  const corners = polygons.flatMap((index) => mesh.polygons[index]);
  let count = 0;
  const nextCorner = (): Vector3 => [count, count, count++];
  return {
    normalizedUvs: mesh.normalizedUvs,
    positions: corners.map((corner) => mesh.positions[corner[0]]),
    normals: corners.map((corner) => mesh.normals[corner[1]]),
    uvs: corners.map((corner) => mesh.uvs[corner[2]]),
    polygons: polygons.map((index) => mesh.polygons[index].map(nextCorner)),
  };
}

/** Tells whether a face covers a texel that is partly clear. Nothing for an image without any. */
function translucencyTest({ width, height, pixels }: Image): FaceTest | undefined {
  const isPartlyClear = (texel: number) =>
    pixels[4 * texel + 3] >= ALPHA_SLACK && pixels[4 * texel + 3] <= 255 - ALPHA_SLACK;
  let first = 0;
  while (first < width * height && !isPartlyClear(first)) first++;
  if (first === width * height) return undefined;

  // A summed-area table, so that a face costs the same however many texels it covers.
  const stride = width + 1;
  const sums = new Uint32Array(stride * (height + 1));
  for (let y = 0; y < height; y++) {
    for (let x = 0, inRow = 0; x < width; x++) {
      if (isPartlyClear(y * width + x)) inRow++;
      sums[(y + 1) * stride + x + 1] = sums[y * stride + x + 1] + inRow;
    }
  }
  return (face) => {
    const [left, right] = texelSpan(face, 0, width);
    const [top, bottom] = texelSpan(face, 1, height);
    const across = (row: number) => sums[row * stride + right] - sums[row * stride + left];
    return across(bottom) > across(top);
  };
}
