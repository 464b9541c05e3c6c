import { hasShape, type Bone, type Cube, type Geometry } from '../../pack/model.js';
import { append, groupBy } from '../../util/lists.js';
import type { Image } from '../material/image.js';
import { compose, dot, turnAbout } from '../space.js';
import { cubeFaces, type CubeSettings } from './cube.js';
import { GAP, type Face } from './face.js';
import { polyMeshFaces } from './poly-mesh.js';
import { textureMeshFaces } from './texture-mesh.js';

const MIXER = [1, Math.PI, Math.E] as const;

/** Cubes that fill the very same box as earlier ones, each with the number of those. */
export function findTwins(geometry: Geometry): Map<Cube, number> {
  const placed = geometry.bones
    .filter(hasShape)
    .flatMap((bone) => bone.cubes.map((cube) => ({ bone, cube })));
  const seen = new Map<string, number>();
  const twins = new Map<Cube, number>();
  // Most cubes differ in this one number already, and text is slow to make.
  for (const alike of groupBy(
    placed,
    ({ cube }) => dot(cube.origin, MIXER) + dot(cube.size, MIXER) ** 2,
  ).values()) {
    if (alike.length === 1) continue;
    for (const { bone, cube } of alike) {
      const box = [
        cube.origin,
        cube.size,
        cube.inflate,
        cube.rotation,
        bone.rotation,
        bone.bindPoseRotation,
      ].join();
      const earlier = seen.get(box) ?? 0;
      seen.set(box, earlier + 1);
      // Copies that an animation fans out can be many, and must not swell.
      if (earlier > 0) twins.set(cube, Math.min(earlier, 3));
    }
  }
  return twins;
}

export interface BoneSettings extends CubeSettings {
  readonly twins: ReadonlyMap<Cube, number>;
  /** The image behind a texture mesh's short name. */
  stencil(name: string): Image | undefined;
}

/** All of a bone's own faces, in the rest pose. */
export function boneFaces(bone: Bone, settings: BoneSettings): Face[] {
  const placement = compose(settings.placement, turnAbout(bone.pivot, bone.bindPoseRotation));
  const bound = placement === settings.placement ? settings : { ...settings, placement };
  const faces: Face[] = [];
  for (const cube of bone.cubes) {
    const earlier = settings.twins.get(cube);
    append(faces, cubeFaces(cube, earlier ? { ...bound, lift: bound.lift + earlier * GAP } : bound));
  }
  for (const mesh of bone.textureMeshes) {
    const image = settings.stencil(mesh.texture);
    if (image) append(faces, textureMeshFaces(mesh, image, bone.pivot, bound));
  }
  if (bone.polyMesh) append(faces, polyMeshFaces(bone.polyMesh, bound));
  return faces;
}
