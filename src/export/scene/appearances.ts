/** Works out, over all of an entity's clips, each way in which a bone is drawn and on which frames. */
import type { Bone, Geometry } from '../../pack/model.js';
import type { Clip, Draw, Flags, Pose } from '../../runtime/tables.js';
import { matchesBone } from '../../util/bone-pattern.js';
import { ALWAYS, both, either, NEVER, simplified } from '../../util/frame-flags.js';
import type { ExportSource } from '../exporter.js';
import type { Material, MaterialLibrary } from '../material/library.js';
import { hasShape } from '../mesh/bone-mesh.js';
import type { Uv } from '../mesh/face.js';
import { materialVariantsOf, type MaterialVariant } from './material-variants.js';

export interface Appearance {
  readonly bone: number;
  readonly material: Material;
  readonly uvOffset: Uv;
  readonly uvScale: Uv;
  /** How many draws can lie beneath it. */
  readonly layer: number;
  /** By the index of each clip that shows it. */
  readonly shown: Map<number, Flags>;
}

/** One draw of one clip, with the frames on which it shows each bone. */
interface Showing {
  readonly clip: number;
  readonly geometry: string;
  readonly draw: Draw;
  /** The same in every clip. A holder and what it holds may share a render controller, but not a geometry. */
  readonly key: string;
  readonly bones: ReadonlyMap<number, Flags>;
  /** The frames on which it shows any. */
  readonly frames: Flags;
}

/** For a pose that names no draw, which counts as drawn. */
const PLAIN_DRAW: Draw = { controller: '', textures: [], materials: [] };

/** By geometry id. What no clip shows is left out. */
export async function findAppearances(
  { baked, geometries }: ExportSource,
  library: MaterialLibrary,
): Promise<Map<string, Appearance[]>> {
  const byClip = baked.clips.map((clip, index) => showingsOf(clip, index, geometries));
  const layers = stackDraws(byClip);
  const found = new Map([...geometries.keys()].map((id) => [id, new Map<string, Appearance>()]));

  for (const { clip, geometry, draw, bones, key: drawKey } of byClip.flat()) {
    const appearances = found.get(geometry)!;
    const layer = layers.get(drawKey)!;
    const rules = materialRules(draw, geometries.get(geometry)!.bones);
    for (const { variant, frames } of materialVariantsOf(draw, baked.clips[clip].frameCount)) {
      const { uvOffset = [0, 0], uvScale = [1, 1] } = variant;
      const materials = new Map<number, Material>();
      for (const [bone, visible] of bones) {
        const shown = both(visible, frames);
        if (shown === NEVER) continue;
        const material = materials.get(rules[bone]) ?? (await materialOf(variant, rules[bone], library));
        materials.set(rules[bone], material);

        const key = `${bone} ${material.name} ${layer} ${uvOffset} ${uvScale}`;
        let appearance = appearances.get(key);
        if (!appearance) {
          appearance = { bone, material, uvOffset, uvScale, layer, shown: new Map() };
          appearances.set(key, appearance);
        }
        appearance.shown.set(clip, either(appearance.shown.get(clip) ?? NEVER, shown));
      }
    }
  }
  return new Map([...found].map(([id, appearances]) => [id, [...appearances.values()]]));
}

function showingsOf(clip: Clip, index: number, geometries: ReadonlyMap<string, Geometry>): Showing[] {
  return clip.poses
    .flatMap((pose) => {
      const geometry = geometries.get(pose.geometry);
      if (!geometry) return [];
      return (pose.draws.length > 0 ? pose.draws : [PLAIN_DRAW]).map((draw) => {
        const bones = shownBones(pose, draw, geometry.bones);
        return {
          clip: index,
          geometry: pose.geometry,
          draw,
          key: `${draw.controller} ${pose.geometry}`,
          bones,
          frames: [...bones.values()].reduce(either, NEVER),
        };
      });
    })
    .filter(({ frames }) => frames !== NEVER);
}

function shownBones(pose: Pose, draw: Draw, bones: readonly Bone[]): Map<number, Flags> {
  const active = simplified(draw.active ?? ALWAYS);
  const shown = new Map<number, Flags>();
  bones.forEach((bone, index) => hasShape(bone) && shown.set(index, active));
  for (const bone of draw.hiddenBones ?? []) shown.delete(bone);
  for (const { bone, visible } of pose.tracks) {
    if (visible && shown.has(bone)) shown.set(bone, both(active, simplified(visible)));
  }
  return shown;
}

/** Gives each draw, by its key, a layer above all those that come before it on some frame. */
function stackDraws(byClip: readonly Showing[][]): Map<string, number> {
  const beneath = new Map<string, Set<string>>();
  for (const showings of byClip) {
    showings.forEach(({ key, frames }, index) => {
      const earlier = beneath.get(key) ?? new Set();
      for (const other of showings.slice(0, index)) {
        if (other.key !== key && both(other.frames, frames) !== NEVER) earlier.add(other.key);
      }
      beneath.set(key, earlier);
    });
  }
  // What lies beneath those counts too, although another clip may be the one that draws it.
  for (const earlier of beneath.values()) {
    for (const key of earlier) beneath.get(key)?.forEach((lower) => earlier.add(lower));
  }
  return new Map([...beneath].map(([key, earlier]) => [key, earlier.size]));
}

/** For each bone, the index of the last rule that names it, or -1. */
function materialRules(draw: Draw, bones: readonly Bone[]): number[] {
  return bones.map(({ name }) => draw.materials.findLastIndex((rule) => matchesBone(rule.bones, name)));
}

function materialOf(variant: MaterialVariant, rule: number, library: MaterialLibrary): Promise<Material> {
  const { textures, color, overlay } = variant;
  return library.material({
    material: variant.materials[rule] ?? '',
    textures,
    color,
    overlay,
    tiled: !!variant.uvOffset,
  });
}
