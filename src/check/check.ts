import { gatherInputs } from '../batch/run.js';
import { Pool } from '../batch/workers/pool.js';
import type { BakeOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import type { Location } from '../diagnostics/diagnostic.js';
import type { CheckResult } from './check-packs.js';
import { sourceLineFinder } from './source-lines.js';

export interface Checked {
  readonly result: CheckResult;
  sourceLine(location: Location): string | undefined;
}

/** Finds all that a bake would report, and all else that is wrong in the inputs. It writes nothing. */
export async function check(options: BakeOptions): Promise<Checked> {
  const settings = await resolveSettings(options);
  const pool = new Pool(settings.jobs);
  try {
    const packs = gatherInputs(settings, pool);
    // Only now, so that the workers start meanwhile.
    const { checkPacks } = await import('./check-packs.js');
    const result = await checkPacks(settings, packs, pool, options);
    return { result, sourceLine: sourceLineFinder(packs, settings.configFile) };
  } finally {
    await pool.stop();
  }
}
