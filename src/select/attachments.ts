import { idMatcher } from '../config/globs.js';
import { didYouMean } from '../util/did-you-mean.js';
import { UsageError } from '../diagnostics/diagnostic.js';
import type { Catalog } from '../pack/index.js';

/** Who plays along with an entity, as `PackLoader.load` takes them. */
export interface AttachmentIndices {
  readonly holder?: number;
  readonly worn: readonly number[];
}

/** Turns `--attach` into each entity's holder and what it wears. Either side may come from a base. */
export function resolveAttachments(
  attach: Readonly<Record<string, string>>,
  catalog: Catalog,
): (index: number) => AttachmentIndices {
  const known = [...catalog.entities, ...catalog.baseEntities].map(({ id, kind }, index) => ({
    id,
    kind,
    index,
  }));
  const holders = new Map<number, number>();

  for (const [attachable, holder] of Object.entries(attach)) {
    const wrongCall = (problem: string) => new UsageError(`--attach ${attachable}=${holder}: ${problem}`);
    const find = (glob: string, wanted: 'entity' | 'attachable') => {
      const ofKind = known.filter(({ kind }) => kind === wanted);
      const matches = idMatcher([glob]);
      const exact = ofKind.filter(({ id }) => id === glob);
      const found = exact.length > 0 ? exact : ofKind.filter(({ id }) => matches(id));
      if (found.length > 0) return found;
      throw wrongCall(
        `there is no ${wanted} "${glob}".${didYouMean(
          glob,
          ofKind.map(({ id }) => id),
        )}`,
      );
    };

    const [first, second] = find(holder, 'entity');
    if (second) throw wrongCall(`an attachable has one holder, but both ${first.id} and ${second.id} match`);
    for (const { index } of find(attachable, 'attachable')) holders.set(index, first.index);
  }

  const pairs = [...holders];
  return (index) => ({
    holder: holders.get(index),
    worn: pairs.filter(([, holder]) => holder === index).map(([attachable]) => attachable),
  });
}
