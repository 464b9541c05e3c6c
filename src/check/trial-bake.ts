import { bakeEntity } from '../bake/bake-entity.js';
import { doubtOptions, noClipMessage, type Usage } from '../batch/doubts.js';
import { diagnose } from '../batch/entity-baker.js';
import type { Hooks } from '../batch/run.js';
import { hasErrors, loadJob, type Selection } from '../batch/selection.js';
import { clipMatcher } from '../plan/clip-names.js';
import type { Settings } from '../config/settings.js';
import { UsageError, type Diagnostic } from '../diagnostics.js';
import { PackLoader } from '../pack/index.js';

/** These point into a definition that may be sound for the other entities that use it. */
const OF_ONE_ENTITY = new Set(['unset-variable', 'controller-cycle']);

export interface Trial {
  readonly diagnostics: readonly Diagnostic[];
  /** By the entity's index in the catalog. Only those that were baked. */
  readonly usages: ReadonlyMap<number, Usage>;
  readonly failed: number;
}

/** Bakes the selected entities, and keeps nothing but what that has shown. */
export async function trialBake(settings: Settings, selection: Selection, hooks: Hooks): Promise<Trial> {
  const { catalog, jobs } = selection;
  const loader = new PackLoader(catalog);
  const reports: (readonly Diagnostic[])[] = [];
  const usages = new Map<number, Usage>();
  let failed = 0;
  for (const [done, job] of jobs.entries()) {
    hooks.onProgress?.({ done, total: jobs.length });
    try {
      const { entity, company } = loadJob(loader, job);
      reports.push(entity.diagnostics);
      const { baked, inputsRead, diagnostics } = bakeEntity(entity, job.options, company);
      reports.push(
        diagnostics.map((each) => (OF_ONE_ENTITY.has(each.code) ? { ...each, entity: job.id } : each)),
      );
      const names = baked.clips.map(({ name }) => name);
      const matchedGlobs = job.options.clips.filter((glob) => names.some(clipMatcher([glob])));
      if (names.length > 0) usages.set(job.index, { id: job.id, inputsRead, matchedGlobs });
      else if (hasErrors({ diagnostics })) failed++;
    } catch (fault) {
      reports.push([diagnose(fault, job, 'baking it')]);
      failed++;
    }
  }
  const [glob] = settings.recipe.clips;
  if (glob !== undefined && jobs.length > 0 && usages.size + failed === 0)
    throw new UsageError(noClipMessage(glob));
  const doubts = await doubtOptions(settings, selection, [...usages.values()]);
  return { diagnostics: [...reports.flat(), ...doubts.map(({ diagnostic }) => diagnostic)], usages, failed };
}
