import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { Library } from '../pack/catalog/library.js';
import { definitionsUsedBy } from '../pack/catalog/references.js';
import { attempt } from '../pack/files/tree.js';
import type { Catalog } from '../pack/index.js';
import { asObject } from '../pack/json/parse.js';
import type { Animation, BoneAnimation, Entity } from '../pack/model.js';
import { locateKey } from '../pack/place.js';
import { groupBy } from '../util/lists.js';
import { counted } from '../util/words.js';
import { Names } from './names.js';
import { userCounts } from './reviewer.js';

// The game skips the channels of a bone that a model lacks, and shared animations rely on that. So a bone is at
// fault only if every entity that has the animation lacks it.

/** The bones of one animation that one entity lacks. */
export interface LackedBones {
  readonly definition: number;
  /** In lower case. */
  readonly names: readonly string[];
  /** For each name, from the one entity that reports on the definition. */
  readonly warnings?: readonly Diagnostic[];
}

/** Nothing, if the entity has no model or lacks one of them, which may have any bone. */
export function bonesOf({ geometries, diagnostics }: Entity): Names | undefined {
  if (geometries.size === 0 || diagnostics.some(({ code }) => code === 'missing-geometry')) return undefined;
  const names = new Names();
  for (const { bones } of geometries.values()) for (const { name } of bones) names.add(name);
  return names;
}

export function lackedBones(
  definition: number,
  animation: Pick<Animation, 'bones'>,
  present: Names | undefined,
  isReporter: boolean,
): LackedBones {
  if (!present) return { definition, names: [] };
  const lacked = animation.bones.filter((bone) => !present.has(bone.name) && moves(bone));
  const warn = ({ name, place }: BoneAnimation) => {
    const message = `no model that plays this animation has a bone "${name}", so its motion is lost`;
    return warning('missing-bone', message + present.hintFor(name), locateKey(place));
  };
  const names = lacked.map(({ name }) => name.toLowerCase());
  return isReporter ? { definition, names, warnings: lacked.map(warn) } : { definition, names };
}

function moves(bone: BoneAnimation): boolean {
  return (['position', 'rotation', 'scale'] as const).some((kind) => {
    const channel = bone[kind];
    const neutral = kind === 'scale' ? 1 : 0;
    return channel && (channel.form !== 'value' || channel.value.some((value) => value !== neutral));
  });
}

/** How many entity definitions of the inputs use each definition. Those that another replaces count, for older games. */
export function playerCounts(catalog: Catalog): Uint32Array {
  const counts = userCounts(catalog);
  const library = new Library(catalog);
  catalog.definitions.forEach(({ kind }, definition) => {
    const isEntity = kind === 'entity' || kind === 'attachable';
    if (!isEntity || counts[definition] > 0 || library.packOf(definition).isBase) return;
    const description = attempt([], () => asObject(library.json(definition).description)) ?? {};
    for (const used of definitionsUsedBy(library, definition, description)) counts[used]++;
  });
  return counts;
}

/** One warning for each bone and file. `players` tells, by definition, how many entities must lack it. */
export function missingBones(all: readonly LackedBones[], players: Uint32Array): Diagnostic[] {
  const missing = [...groupBy(all, ({ definition }) => definition)].flatMap(([definition, reports]) => {
    const { names = [], warnings = [] } = reports.find((each) => each.warnings) ?? {};
    if (names.length === 0 || reports.length < players[definition]) return [];
    const lackers = groupBy(
      reports.flatMap((each) => [...new Set(each.names)]),
      (name) => name,
    );
    return names.flatMap((name, index) =>
      lackers.get(name)?.length === reports.length ? { name, found: warnings[index] } : [],
    );
  });
  return [...groupBy(missing, ({ name, found }) => `${found.file}\n${name}`).values()].map(
    ([{ found }, ...more]) => {
      if (more.length === 0) return found;
      const others = `is lost here and in ${counted(more.length, 'more animation')} of this file`;
      return { ...found, message: found.message.replace(/is lost(?=$|; did)/, others) };
    },
  );
}
