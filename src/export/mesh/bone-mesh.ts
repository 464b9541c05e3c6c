import type { Bone, Cube, Geometry } from '../../pack/model.js';
import type { Image } from '../material/image.js';
import { compose, turnAbout } from '../space.js';
import { cubeFaces, type CubeSettings } from './cube.js';
import { GAP, type Face } from './face.js';
import { polyMeshFaces } from './poly-mesh.js';
import { textureMeshFaces } from './texture-mesh.js';

export function hasShape(bone: Bone): boolean {
  return !bone.neverRender && (bone.cubes.length > 0 || bone.textureMeshes.length > 0 || !!bone.polyMesh);
}

/** Cubes that fill the very same box as earlier ones, each with the number of those. */
export function findTwins(geometry: Geometry): Map<Cube, number> {
  const seen = new Map<string, number>();
  const twins = new Map<Cube, number>();
  for (const bone of geometry.bones.filter(hasShape)) {
    for (const cube of bone.cubes) {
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
  const bound = {
    ...settings,
    placement: compose(settings.placement, turnAbout(bone.pivot, bone.bindPoseRotation)),
  };
  const cubes = bone.cubes.flatMap((cube) => {
    const earlier = settings.twins.get(cube);
    return cubeFaces(cube, earlier ? { ...bound, lift: bound.lift + earlier * GAP } : bound);
  });
  const slabs = bone.textureMeshes.flatMap((mesh) => {
    const image = mesh.material === settings.faceMaterial ? settings.stencil(mesh.texture) : undefined;
    return image ? textureMeshFaces(mesh, image, bone.pivot, bound) : [];
  });
  return cubes.concat(slabs, bone.polyMesh ? polyMeshFaces(bone.polyMesh, bound) : []);
}
