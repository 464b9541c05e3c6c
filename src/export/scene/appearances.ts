/** Works out, over all of an entity's clips, each way in which a bone is drawn and on which frames. */
import { hasShape, type Bone, type Geometry } from '../../pack/model.js';
import type { Clip, Draw, Flags, Pose } from '../../runtime/tables.js';
import { matchesBone } from '../../util/bone-pattern.js';
import { ALWAYS, both, either, NEVER, simplified } from '../../util/frame-flags.js';
import { remembered } from '../../util/lists.js';
import type { Material, MaterialLibrary } from '../material/library.js';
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

/** What a clip draws. */
export type DrawnClip = Pick<Clip, 'frameCount' | 'poses'>;

/** One draw of one clip, with the frames on which it shows each bone. */
interface Showing {
  readonly clip: number;
  readonly frameCount: number;
  readonly geometry: string;
  readonly draw: Draw;
  /** The same in every clip. A holder and what it holds may share a render controller, but not a geometry. */
  readonly key: string;
  readonly bones: readonly Flags[];
  /** The frames on which it shows any. */
  readonly frames: Flags;
}

/** For a pose that names no draw, which counts as drawn. */
const PLAIN_DRAW: Draw = { controller: '', textures: [], materials: [] };

/** For each coat's clips, the appearances by geometry id. What no clip shows is left out. */
export async function findAppearances(
  coats: readonly (readonly DrawnClip[])[],
  geometries: ReadonlyMap<string, Geometry>,
  library: MaterialLibrary,
): Promise<Map<string, Appearance[]>[]> {
  const showings = coats.map((clips) => clips.map((clip, index) => showingsOf(clip, index, geometries)));
  const layers = stackDraws(showings.flat());
  const found = [];
  for (const byClip of showings) {
    const collector = new AppearanceCollector(geometries, library, layers);
    for (const showing of byClip.flat()) await collector.add(showing);
    found.push(collector.byGeometry());
  }
  return found;
}

/** One variant of a draw, with each bone's appearance in it as far as that has been needed. */
interface DrawnVariant {
  readonly variant: MaterialVariant;
  readonly frames: Flags;
  readonly appearances: Appearance[];
}

class AppearanceCollector {
  private readonly found = new Map<string, Map<string, Appearance>>();
  /** Most clips share their draws. */
  private readonly variants = new Map<Draw, Map<string, DrawnVariant[]>>();

  constructor(
    private readonly geometries: ReadonlyMap<string, Geometry>,
    private readonly library: MaterialLibrary,
    private readonly layers: ReadonlyMap<string, number>,
  ) {}

  byGeometry(): Map<string, Appearance[]> {
    return new Map([...this.geometries.keys()].map((id) => [id, [...(this.found.get(id)?.values() ?? [])]]));
  }

  async add(showing: Showing): Promise<void> {
    const { clip, geometry, draw, bones } = showing;
    const variants = remembered(
      remembered(this.variants, draw, () => new Map()),
      geometry,
      () => materialVariantsOf(draw, showing.frameCount).map((each) => ({ ...each, appearances: [] })),
    );
    for (const { variant, frames, appearances } of variants) {
      const materials = new Map<number, Material>();
      for (let bone = 0; bone < bones.length; bone++) {
        const flags = both(bones[bone], frames);
        if (flags === NEVER) continue;
        if (!appearances[bone]) {
          const rule = materialRule(
            draw.materials.map(({ bones }) => bones),
            this.geometries.get(geometry)!.bones[bone],
          );
          if (!materials.has(rule)) materials.set(rule, await this.materialOf(variant, rule));
          appearances[bone] = this.appearance(showing, bone, materials.get(rule)!, variant);
        }
        const { shown } = appearances[bone];
        shown.set(clip, either(shown.get(clip) ?? NEVER, flags));
      }
    }
  }

  private appearance(
    { geometry, key }: Showing,
    bone: number,
    material: Material,
    variant: MaterialVariant,
  ): Appearance {
    const { uvOffset = [0, 0], uvScale = [1, 1] } = variant;
    const layer = this.layers.get(key)!;
    return remembered(
      remembered(this.found, geometry, () => new Map()),
      `${bone} ${material.name} ${layer} ${uvOffset} ${uvScale}`,
      () => ({ bone, material, uvOffset, uvScale, layer, shown: new Map() }),
    );
  }

  private materialOf(
    { materials, textures, color, overlay, uvOffset }: MaterialVariant,
    rule: number,
  ): Promise<Material> {
    return this.library.material({
      material: materials[rule] ?? '',
      textures,
      color,
      overlay,
      tiled: !!uvOffset,
    });
  }
}

/** The index of the last of a draw's material rules that names the bone, or -1. */
export function materialRule(patterns: readonly string[], { name }: Bone): number {
  return patterns.findLastIndex((pattern) => matchesBone(pattern, name));
}

function showingsOf(
  { poses, frameCount }: DrawnClip,
  clip: number,
  geometries: ReadonlyMap<string, Geometry>,
): Showing[] {
  const showings: Showing[] = [];
  for (const pose of poses) {
    const geometry = geometries.get(pose.geometry);
    if (!geometry) continue;
    for (const draw of pose.draws.length > 0 ? pose.draws : [PLAIN_DRAW]) {
      const bones = shownBones(pose, draw, geometry.bones);
      const frames = bones.reduce(either, NEVER);
      const key = `${draw.controller} ${pose.geometry}`;
      if (frames !== NEVER)
        showings.push({ clip, frameCount, geometry: pose.geometry, draw, key, bones, frames });
    }
  }
  return showings;
}

function shownBones(pose: Pose, draw: Draw, bones: readonly Bone[]): Flags[] {
  const active = simplified(draw.active ?? ALWAYS);
  const shown = bones.map((bone) => (hasShape(bone) ? active : NEVER));
  for (const bone of draw.hiddenBones ?? []) shown[bone] = NEVER;
  for (const { bone, visible } of pose.tracks)
    if (visible) shown[bone] = both(shown[bone], simplified(visible));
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
