import fs from 'node:fs';
import type { BakeOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import { LEDGER_NAME, readLedger } from '../output/ledger.js';
import { INDEX_FILE } from '../output/names.js';
import { summarize, type BakeResult } from './result.js';
import { Run } from './run.js';
import { Pool } from './workers/pool.js';

/**
 * Does what `bonebake bake` does, and prints nothing. Faults in the packs come back as diagnostics; a wrong
 * call rejects with an error whose `name` is `UsageError`.
 *
 * ```js
 * const { ok, diagnostics } = await bake({ inputs: ['my_pack'], out: 'out', formats: ['cache', 'glb'] });
 * ```
 */
export async function bake(options: BakeOptions = {}): Promise<BakeResult> {
  const settings = await resolveSettings(options);
  options.signal?.throwIfAborted();
  const pool = new Pool(settings.jobs);
  try {
    const run = new Run(settings, options, pool);
    const unchanged = settings.force ? undefined : repeatLastRun(run);
    if (unchanged) return unchanged;

    if (settings.entities.length === 0) pool.prepareFor(run.packs);
    const { bakeChanges } = await import('./bake-changes.js');
    return await bakeChanges(run, pool);
  } finally {
    await pool.stop();
  }
}

/** The result, if the folder already holds all that this run would write. It changes nothing, so takes no lock. */
function repeatLastRun(run: Run): BakeResult | undefined {
  const { folder, settings } = run;
  const { records = [], lastRun } = readLedger(folder) ?? {};
  if (lastRun?.key !== run.key) return undefined;

  const selected = lastRun.selected.map((position) => records[position]);
  const isWhole =
    fs.readdirSync(folder.workFolder).every((name) => name === LEDGER_NAME) &&
    folder.holds(INDEX_FILE, lastRun.indexDigest) &&
    selected.every((record) => run.isIntact(record)) &&
    lastRun.carried.every((position) => folder.holdsAll(records[position].digests));
  run.stopwatch.lap('verify');
  if (!isWhole) return undefined;

  const diagnostics = [...lastRun.diagnostics, ...selected.flatMap((record) => record.diagnostics)];
  return summarize(
    {
      out: folder.root,
      removed: 0,
      entities: selected.map(({ id, kind, clipCount, files }) => ({
        id,
        kind,
        status: 'reused',
        clipCount,
        files,
      })),
      diagnostics: tidyDiagnostics(diagnostics, settings.silence),
      timings: run.stopwatch.milliseconds,
      stats: {},
    },
    settings,
  );
}
