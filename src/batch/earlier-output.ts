import { idMatcher } from '../config/globs.js';
import type { EntityRecord } from '../output/ledger.js';
import { stemOf } from '../output/names.js';
import type { Job, Selection } from '../select/selection.js';
import type { Run } from './run.js';

export interface EarlierOutput {
  /** Kept, and named by the index. */
  readonly listed: EntityRecord[];
  /** Kept, but not fit for the index: damaged, or from another shard of an earlier batch. */
  readonly unlisted: EntityRecord[];
  /** How many are dropped, so that their files get removed. */
  removed: number;
}

/**
 * Decides about the earlier output that this run has neither replaced nor reused. It is removed only if its
 * entity matches the selection and is surely gone from the inputs.
 */
export function sortEarlierOutput(
  run: Run,
  { catalog }: Selection,
  previous: ReadonlyMap<string, EntityRecord>,
  results: { records: readonly EntityRecord[]; failed: readonly Job[] },
): EarlierOutput {
  const [current, failed, present] = [results.records, results.failed, catalog.entities].map(
    (entities) => new Set(entities.map(stemOf)),
  );
  const isChosen = idMatcher(run.settings.entities);
  const unreadable = catalog.diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ file }) => file ?? '');
  const broken = new Set<string | undefined>(catalog.brokenFiles);
  // The name of an archive or a folder starts the names of its files.
  const mayBeUnread = ({ source }: EntityRecord) =>
    broken.has(source) ||
    unreadable.some((file) => present.size === 0 || source === undefined || source.startsWith(file));

  const earlier: EarlierOutput = { listed: [], unlisted: [], removed: 0 };
  for (const [stem, record] of previous) {
    if (current.has(stem)) continue;
    const isMissing = !present.has(stem) && isChosen(record.id);
    if (isMissing && !mayBeUnread(record)) {
      earlier.removed++;
      continue;
    }
    const isStale = isMissing || failed.has(stem);
    const isForeignToShard = run.settings.shard !== undefined && !isStale && record.batch !== run.batchKey;
    const isListed = !isForeignToShard && run.folder.holdsAll(record.digests);
    earlier[isListed ? 'listed' : 'unlisted'].push(isStale ? { ...record, stale: true } : record);
  }
  return earlier;
}
