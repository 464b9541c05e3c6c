import { gatherInputs } from '../batch/run.js';
import { Pool } from '../batch/workers/pool.js';
import type { BakeOptions } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import type { Profile } from './report.js';

/** Ranks the selected entities, and gives a whole profile of as many of the heaviest as `details` says. */
export async function profile(
  settings: Settings,
  details: number,
  onProgress?: BakeOptions['onProgress'],
): Promise<Profile> {
  const pool = new Pool(settings.jobs);
  try {
    const packs = gatherInputs(settings, pool);
    // Only now, so that the workers start meanwhile.
    const { profilePacks } = await import('./profile-packs.js');
    return await profilePacks(settings, packs, pool, details, onProgress);
  } finally {
    await pool.stop();
  }
}
