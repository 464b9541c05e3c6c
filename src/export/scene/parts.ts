import type { Geometry } from '../../pack/model.js';
import type { Flags } from '../../runtime/tables.js';
import { ALWAYS, changes, NEVER } from '../../util/frame-flags.js';
import { remembered } from '../../util/lists.js';
import type { ExportSource } from '../exporter.js';
import type { Image } from '../material/image.js';
import type { Material, MaterialLibrary } from '../material/library.js';
import { boneFaces, findTwins } from '../mesh/bone-mesh.js';
import { GAP, texelSpan, withMovedUvs, type Face } from '../mesh/face.js';
import { surfaceOf, type BoneFaces, type Surface } from '../mesh/surface.js';
import type { Placement } from '../space.js';
import type { Appearance } from './appearances.js';
import type { FaceAppearance } from './face-materials.js';

/** Surfaces that appear and vanish together. */
export interface Part {
  readonly surfaces: readonly Surface[];
  /** By the index of each clip that shows it. */
  readonly shown: ReadonlyMap<number, Flags>;
}

export function shownIn({ shown }: Pick<Part, 'shown'>, clip: number): Flags {
  return shown.get(clip) ?? NEVER;
}

/** For a geometry that states no texture size and has no texture either. */
const USUAL_TEXTURE_SIZE = 64;

export function buildParts(
  geometry: Geometry,
  /** From the files' unposed model to the rest pose, for each bone. */
  placements: readonly Placement[],
  appearances: readonly FaceAppearance[],
  stencils: ReadonlyMap<string, Image | undefined>,
): Part[] {
  const twins = findTwins(geometry);
  const parts = new Map<string, { byMaterial: Map<Material, BoneFaces[]>; shown: Part['shown'] }>();

  for (const appearance of appearances.toSorted((a, b) => a.layer - b.layer)) {
    const { bone, material, layer, shown } = appearance;
    // A plain grey overlay would hide the very texture that it was meant to adorn.
    if (!material.color && layer > 0 && appearances.some((other) => liesOn(appearance, other))) continue;

    const faces = boneFaces(appearance.shapes ?? geometry.bones[bone], {
      placement: placements[bone],
      textureSize: textureSizeOf(geometry, material),
      lift: layer * GAP,
      doubleSided: material.doubleSided,
      faceMaterial: appearance.faceMaterial,
      twins,
      stencil: (name) => stencils.get(name) ?? material.color,
    })
      .filter((face) => appearance.takes?.(face) ?? true)
      .map((face) => withMovedUvs(face, appearance.uvOffset, appearance.uvScale))
      // Most of an overlay is empty, and each bone that it covers costs a track in every clip.
      .filter(
        (face) => layer === 0 || (material.byCoat ?? [material]).some((each) => each && !isClear(face, each)),
      );
    if (faces.length === 0) continue;

    const { byMaterial } = remembered(parts, keyOf(shown), () => ({ byMaterial: new Map(), shown }));
    remembered(byMaterial, material, () => []).push({ bone, faces });
  }
  return [...parts.values()].map(({ byMaterial, shown }) => ({
    surfaces: [...byMaterial].map(([material, byBone]) => surfaceOf(material, byBone)),
    shown,
  }));
}

export function textureSizeOf({ textureSize }: Geometry, { color }: Material): readonly [number, number] {
  return textureSize ?? [color?.width ?? USUAL_TEXTURE_SIZE, color?.height ?? USUAL_TEXTURE_SIZE];
}

function keyOf(shown: Part['shown']): string {
  const clips: (number | string)[] = [];
  shown.forEach((flags, clip) =>
    clips.push(flags === ALWAYS ? clip : `${clip}:${flags[0]}:${changes(flags)}`),
  );
  return clips.join(' ');
}

function liesOn(upper: Appearance, lower: Appearance): boolean {
  if (upper.bone !== lower.bone || upper.layer <= lower.layer) return false;
  return [...upper.shown.keys()].every((clip) => lower.shown.has(clip));
}

function isClear(face: Face, { color, tiled }: Material): boolean {
  if (!color || tiled) return false;
  const [left, right] = texelSpan(face, 0, color.width);
  const [top, bottom] = texelSpan(face, 1, color.height);
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) if (color.pixels[4 * (y * color.width + x) + 3] > 0) return false;
  }
  return true;
}

export async function loadStencils(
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
