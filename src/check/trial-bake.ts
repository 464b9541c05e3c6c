import type { Hooks } from '../batch/run.js';
import { bakeAll } from '../batch/workers/dispatch.js';
import { Pool } from '../batch/workers/pool.js';
import type { Settings } from '../config/settings.js';
import { UsageError, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Selection } from '../select/selection.js';
import { findUnusedOptions, noClipMessage, type Usage } from '../select/unused-options.js';

/** These point into a definition that may be sound for the other entities that use it. */
const OF_ONE_ENTITY = new Set(['unset-variable', 'controller-cycle']);

export interface Trial {
  readonly diagnostics: readonly Diagnostic[];
  /** By the entity's index in the catalog. Only those that were baked. */
  readonly usages: ReadonlyMap<number, Usage>;
  readonly failed: number;
}

/** Bakes and exports the selected entities as `bake` does, and keeps nothing but what that has shown. */
export async function trialBake(settings: Settings, selection: Selection, hooks: Hooks): Promise<Trial> {
  const { catalog, jobs } = selection;
  const { recipe } = settings;
  const pool = new Pool(settings.jobs);
  const onDone = (done: number) => hooks.onProgress?.({ done, total: jobs.length });
  const outcomes = await bakeAll({ catalog, recipe }, jobs, pool, { onDone }).finally(() => pool.stop());

  const usages = new Map<number, Usage>();
  const diagnostics = outcomes.flatMap((outcome, position) => {
    const { index, id } = jobs[position];
    if (outcome.status !== 'baked') return outcome.status === 'failed' ? outcome.diagnostics : [];
    usages.set(index, outcome.record);
    return outcome.record.diagnostics.map((each) =>
      OF_ONE_ENTITY.has(each.code) ? { ...each, entity: id } : each,
    );
  });
  if (recipe.clips.length > 0 && jobs.length > 0 && outcomes.every(({ status }) => status === 'skipped'))
    throw new UsageError(noClipMessage(recipe.clips[0], selection));

  const unused = await findUnusedOptions(settings, selection, [...usages.values()]);
  return {
    diagnostics: [...diagnostics, ...unused.map(({ diagnostic }) => diagnostic)],
    usages,
    failed: outcomes.filter(({ status }) => status === 'failed').length,
  };
}
