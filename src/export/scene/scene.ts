/** The model that `glb` and `godot` both write: a rig for each geometry, and an animation for each clip. */
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Geometry } from '../../pack/model.js';
import type { Clip, Vector3 } from '../../runtime/tables.js';
import type { ExportOptions, ExportSource } from '../exporter.js';
import type { Image } from '../material/image.js';
import { MaterialLibrary, type Material } from '../material/library.js';
import { compose, IN_PLACE, scaled, toScene } from '../space.js';
import { sceneAnimationsOf, type SceneAnimation, type SceneStyle } from './animations.js';
import { findAppearances } from './appearances.js';
import { splitByFaceMaterial } from './face-materials.js';
import { jointsOf, type Joint } from './joints.js';
import { nothingDrawn } from './nothing-drawn.js';
import { buildParts, type Part } from './parts.js';

export interface Rig {
  readonly geometry: string;
  readonly joints: readonly Joint[];
  /** In the rest pose. */
  readonly parts: readonly Part[];
}

export interface Scene {
  readonly id: string;
  /** The main geometry's comes first. */
  readonly rigs: readonly Rig[];
  readonly materials: readonly Material[];
  readonly animations: readonly SceneAnimation[];
  /** The animation whose first frame decides which parts the rest pose shows. */
  readonly restAnimation: number;
  /** The whole model's size at rest. */
  readonly restScale: Vector3;
  readonly diagnostics: readonly Diagnostic[];
}

export async function buildScene(
  source: ExportSource,
  { tolerance }: ExportOptions,
  style: SceneStyle = 'scene',
): Promise<Scene> {
  const { baked } = source;
  const library = new MaterialLibrary(source);
  const appearances = await findAppearances(source, library);
  const restAnimation = Math.max(
    0,
    baked.clips.findIndex((clip) => clip.name === 'scenario/idle'),
  );

  const rigs: Rig[] = [];
  for (const id of new Set([...mainGeometries(baked.clips[restAnimation]), ...baked.skeletons.keys()])) {
    const bones = baked.skeletons.get(id)!;
    const joints = jointsOf(bones);
    const placements = joints.map(({ world }, index) =>
      compose(world, { ...IN_PLACE, translation: scaled(toScene(bones[index].pivot), -1) }),
    );
    const geometry = source.geometries.get(id);
    let drawn = appearances.get(id) ?? [];
    if (geometry && source.entity.ownTextures) drawn = await splitByFaceMaterial(geometry, drawn, library);
    const parts = geometry
      ? buildParts(geometry, placements, drawn, await loadStencils(geometry, source, library))
      : [];
    rigs.push({ geometry: id, joints, parts });
  }

  const animations = sceneAnimationsOf(source, rigs, style, tolerance);
  const size = animations[restAnimation]?.scale.values;
  const allParts = rigs.flatMap((rig) => rig.parts);
  const surfaces = allParts.flatMap((part) => part.surfaces);
  return {
    id: baked.id,
    rigs,
    materials: [...new Set(surfaces.map((surface) => surface.material))],
    animations,
    restAnimation,
    // A size that changes is motion, and stays out of the rest pose like any other.
    restScale: size?.length === 3 ? [size[0], size[1], size[2]] : [1, 1, 1],
    diagnostics: [...library.diagnostics, ...nothingDrawn(source, allParts)],
  };
}

/** The clip's geometries, those that it draws from the start first. */
function mainGeometries(clip: Clip | undefined): string[] {
  const poses = clip?.poses ?? [];
  const drawn = poses.filter((pose) => pose.draws.some((draw) => draw.active?.[0] !== 0));
  return [...drawn, ...poses].map((pose) => pose.geometry);
}

async function loadStencils(
  geometry: Geometry,
  { entity }: ExportSource,
  library: MaterialLibrary,
): Promise<Map<string, Image | undefined>> {
  const stencils = new Map<string, Image | undefined>();
  // A holder's short names say nothing of what it holds. Without a stencil, the texture that is drawn serves.
  if (![...entity.geometries.values()].some(({ place }) => place === geometry.place)) return stencils;
  for (const { texture } of geometry.bones.flatMap((bone) => bone.textureMeshes)) {
    stencils.set(texture, await library.image(entity.textures.get(texture) ?? ''));
  }
  return stencils;
}
