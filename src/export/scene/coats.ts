/** Puts all of an entity's coats into one model, in which a surface has a material for each of them or none. */
import { skeletonOf } from '../../bake/bake-entity.js';
import { CoatFinder, type Coat } from '../../bake/coats.js';
import { closeLoop } from '../../bake/seams.js';
import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Clip, Flags, Pose } from '../../runtime/tables.js';
import { ALWAYS, both, either, NEVER } from '../../util/frame-flags.js';
import { groupBy, remembered } from '../../util/lists.js';
import type { ExportSource } from '../exporter.js';
import type { Material } from '../material/library.js';
import type { Appearance, DrawnClip } from './appearances.js';

/** Each surface names a material for each coat, so a model grows with their product. */
const MOST_COATS = 256;

export interface CoatedSource {
  /** Its clips also pose the geometries that only some coats draw. */
  readonly source: ExportSource;
  /** The first is the one that was baked. */
  readonly coats: readonly { readonly name: string; readonly clips: readonly DrawnClip[] }[];
  readonly diagnostics: readonly Diagnostic[];
}

export function withOneCoat(source: ExportSource): CoatedSource {
  return { source, coats: [{ name: 'default', clips: source.baked.clips }], diagnostics: [] };
}

/** `rest` is the index of the clip by which coats are told apart. */
export function withAllCoats(source: ExportSource, rest: number): CoatedSource {
  const { baked, entity, origin } = source;
  if (!origin || baked.clips.length === 0) return withOneCoat(source);
  const finder = new CoatFinder(entity, origin);
  const geometries = new Map(source.geometries);
  const poses = baked.clips.map((clip) => [...clip.poses]);
  const coats = [...withOneCoat(source).coats];
  const diagnostics: Diagnostic[] = [];

  const add = (coat: Coat): void => {
    const clips = baked.clips.map((clip, index) => {
      const others = coat.poses[index].filter(
        ({ geometry }) => !poses[index].some((pose) => pose.geometry === geometry),
      );
      for (const { geometry } of others) geometries.set(geometry, finder.geometries.get(geometry)!);
      if (origin.options.closeLoops && clip.loop === true)
        closeLoop({ ...clip, poses: others, seamless: false }, geometries);
      poses[index].push(...others);
      return { frameCount: clip.frameCount, poses: coat.poses[index].map(withoutMotion) };
    });
    coats.push({ name: coat.name, clips });
  };
  for (const coat of finder.coats(baked.clips, baked.clips[rest])) {
    if (coats.length === MOST_COATS) {
      const message = `${entity.id} has more than ${MOST_COATS} coats; ${coat.name} and those after it are left out of the variants`;
      diagnostics.push({ ...warning('too-many-coats', message), entity: entity.id });
      break;
    }
    add(coat);
  }

  const clips = baked.clips.map((clip, index): Clip => ({ ...clip, poses: poses[index] }));
  const skeletons = new Map(
    [...geometries].map(([id, each]) => [id, baked.skeletons.get(id) ?? skeletonOf(each)]),
  );
  return { source: { ...source, geometries, baked: { ...baked, clips, skeletons } }, coats, diagnostics };
}

/** Lets go of the tables, which a coat shares with the one that was baked. */
function withoutMotion({ geometry, draws, tracks }: Pose): Pose {
  return {
    geometry,
    draws,
    tracks: tracks.flatMap(({ bone, visible }) => (visible ? { bone, visible } : [])),
  };
}

/** The frames on which a surface has these materials, one for each coat so far. */
interface Run {
  readonly frames: Flags;
  readonly materials: readonly (Material | undefined)[];
}

/** One geometry's appearances in each coat, as appearances whose materials have `byCoat`. */
export function mergeCoats(byCoat: readonly (readonly Appearance[])[]): Appearance[] {
  if (byCoat.length === 1) return [...byCoat[0]];
  const all = byCoat.flatMap((appearances, coat) => appearances.map((appearance) => ({ appearance, coat })));
  const places = groupBy(
    all,
    ({ appearance: { bone, layer, uvOffset, uvScale } }) => `${bone} ${layer} ${uvOffset} ${uvScale}`,
  );
  const mergedMaterials = new Map<string, Material>();

  return [...places.values()].flatMap((place) => {
    const rivals = byCoat.map((): Appearance[] => []);
    for (const { appearance, coat } of place) rivals[coat].push(appearance);
    const merged = new Map<Material, Appearance>();
    for (const clip of new Set(place.flatMap(({ appearance }) => [...appearance.shown.keys()]))) {
      for (const { frames, materials } of runsIn(clip, rivals)) {
        const first = materials.find((material) => material);
        if (!first) continue;
        const key = materials.map((material) => material?.name).join();
        const material = remembered(mergedMaterials, key, () => ({ ...first, byCoat: materials }));
        const { shown } = remembered(merged, material, () => ({
          ...place[0].appearance,
          material,
          shown: new Map(),
        }));
        shown.set(clip, either(shown.get(clip) ?? NEVER, frames));
      }
    }
    return [...merged.values()];
  });
}

/** Splits a clip's frames wherever the material changes in any coat. */
function runsIn(clip: number, rivals: readonly (readonly Appearance[])[]): Run[] {
  let runs: Run[] = [{ frames: ALWAYS, materials: [] }];
  for (const appearances of rivals) {
    const choices: { frames: Flags; material?: Material }[] = appearances.map(({ shown, material }) => ({
      frames: shown.get(clip) ?? NEVER,
      material,
    }));
    choices.push({ frames: opposite(choices.map(({ frames }) => frames).reduce(either, NEVER)) });
    runs = runs.flatMap((run) =>
      choices.flatMap((choice) => {
        const frames = both(run.frames, choice.frames);
        return frames === NEVER ? [] : { frames, materials: [...run.materials, choice.material] };
      }),
    );
  }
  return runs;
}

function opposite(flags: Flags): Flags {
  return flags === ALWAYS ? NEVER : flags === NEVER ? ALWAYS : flags.map((flag) => 1 - flag);
}
