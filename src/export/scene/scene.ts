/** The model that `glb` and `godot` both write: a rig for each geometry, and an animation for each clip. */
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Clip, Vector3 } from '../../runtime/tables.js';
import type { ExportOptions, ExportSource } from '../exporter.js';
import { MaterialLibrary, type Material } from '../material/library.js';
import { compose, IN_PLACE, scaled, toScene } from '../space.js';
import { sceneAnimationsOf, type SceneAnimation, type SceneStyle } from './animations.js';
import { findAppearances } from './appearances.js';
import { mergeCoats, withAllCoats, withOneCoat } from './coats.js';
import { splitByFaceMaterial } from './face-materials.js';
import { jointsOf, type Joint } from './joints.js';
import { nothingDrawn } from './nothing-drawn.js';
import { buildParts, loadStencils, type Part } from './parts.js';
import { withLocatorCarriers } from './unscaled-locators.js';

export interface Rig {
  readonly geometry: string;
  readonly joints: readonly Joint[];
  /** How many of the joints are the geometry's bones. The others carry locators that ignore scale. */
  readonly boneCount: number;
  /** In the rest pose. */
  readonly parts: readonly Part[];
}

export interface Scene {
  readonly id: string;
  /** The main geometry's comes first. */
  readonly rigs: readonly Rig[];
  readonly materials: readonly Material[];
  /** The names of the coats that a material's `byCoat` counts through. */
  readonly coats: readonly string[];
  /** What it was built from, with the geometries that only some coats draw. */
  readonly source: ExportSource;
  /** It has made the materials, and can make more. */
  readonly library: MaterialLibrary;
  readonly animations: readonly SceneAnimation[];
  /** What they would be without a tolerance. */
  exactAnimations(): SceneAnimation[];
  /** The animation whose first frame decides which parts the rest pose shows. */
  readonly restAnimation: number;
  /** The whole model's size at rest. */
  readonly restScale: Vector3;
  readonly diagnostics: readonly Diagnostic[];
}

export async function buildScene(
  original: ExportSource,
  { tolerance }: ExportOptions,
  style: SceneStyle = 'scene',
): Promise<Scene> {
  const restAnimation = Math.max(
    0,
    original.baked.clips.findIndex((clip) => clip.name === 'scenario/idle'),
  );

  // Only glTF has material variants.
  const hasVariants = style === 'gltf' && original.origin?.options.variants;
  const { source, coats, diagnostics } = hasVariants
    ? withAllCoats(original, restAnimation)
    : withOneCoat(original);
  const baked = withLocatorCarriers(source.baked);
  const library = new MaterialLibrary(source);
  const byCoat = await findAppearances(
    coats.map(({ clips }) => clips),
    source.geometries,
    library,
  );

  const rigs: Rig[] = [];
  for (const id of new Set([...mainGeometries(baked.clips[restAnimation]), ...baked.skeletons.keys()])) {
    const bones = baked.skeletons.get(id)!;
    const joints = jointsOf(bones);
    const placements = joints.map(({ world }, index) =>
      compose(world, { ...IN_PLACE, translation: scaled(toScene(bones[index].pivot), -1) }),
    );
    const geometry = source.geometries.get(id);
    let drawn = mergeCoats(byCoat.map((appearances) => appearances.get(id) ?? []));
    if (geometry && source.entity.ownTextures) drawn = await splitByFaceMaterial(geometry, drawn, library);
    const parts = geometry
      ? buildParts(geometry, placements, drawn, await loadStencils(geometry, source, library))
      : [];
    rigs.push({ geometry: id, joints, boneCount: source.baked.skeletons.get(id)!.length, parts });
  }

  const animationsWithin = (allowed?: number) =>
    sceneAnimationsOf({ ...source, baked }, rigs, style, allowed);
  const animations = animationsWithin(tolerance);
  const size = animations[restAnimation]?.scale.values;
  const allParts = rigs.flatMap((rig) => rig.parts);
  const surfaces = allParts.flatMap((part) => part.surfaces);
  return {
    id: baked.id,
    rigs,
    materials: [...new Set(surfaces.map((surface) => surface.material))],
    coats: coats.map(({ name }) => name),
    source,
    library,
    animations,
    exactAnimations: () => animationsWithin(),
    restAnimation,
    // A size that changes is motion, and stays out of the rest pose like any other.
    restScale: size?.length === 3 ? [size[0], size[1], size[2]] : [1, 1, 1],
    diagnostics: [...library.diagnostics, ...diagnostics, ...nothingDrawn(source, allParts)],
  };
}

/** The clip's geometries, those that it draws from the start first. */
function mainGeometries(clip: Clip | undefined): string[] {
  const poses = clip?.poses ?? [];
  const drawn = poses.filter((pose) => pose.draws.some((draw) => draw.active?.[0] !== 0));
  return [...drawn, ...poses].map((pose) => pose.geometry);
}
