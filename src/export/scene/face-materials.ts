/** In a project each face names its own texture, so one appearance of a bone becomes one for each of those. */
import type { Bone, FaceMaterial, Geometry } from '../../pack/model.js';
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

/** It covers only the faces that have `faceMaterial` as their own, and of those only the ones that it `takes`. */
export interface FaceAppearance extends Appearance {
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
    for (const faceMaterial of faceMaterialsOf(bones[appearance.bone])) {
      if (!faceMaterial) {
        split.push(appearance);
        continue;
      }
      const { texture, material: name, tiled } = faceMaterial;
      const add = async (material: string, takes?: FaceTest): Promise<void> => {
        const finish = { material, textures: texture ? [texture] : [], tiled };
        split.push({ ...appearance, material: await library.material(finish), faceMaterial, takes });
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

function faceMaterialsOf({ cubes, polyMesh, textureMeshes }: Bone): Set<FaceMaterial | undefined> {
  const materials = new Set(polyMesh && (polyMesh.materials ?? [undefined]));
  for (const { material } of textureMeshes) materials.add(material);
  for (const { uv } of cubes) {
    if (uv.form === 'box') materials.add(undefined);
    else for (const { material } of Object.values(uv.faces)) materials.add(material);
  }
  return materials;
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
