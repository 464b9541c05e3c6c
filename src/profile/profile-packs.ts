import { runOnThreads } from '../batch/workers/dispatch.js';
import type { Pool } from '../batch/workers/pool.js';
import type { BakeOptions } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import { UsageError } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import type { Gathered } from '../pack/gather.js';
import { missingBaseHint } from '../pack/index.js';
import { hasErrors, selectEntities, type Selection } from '../select/selection.js';
import { findUnusedOptions, noClipMessage } from '../select/unused-options.js';
import type { EntityOutcome } from './profile-entity.js';
import { PROFILING } from './profiling.js';
import { heaviestFirst, type Profile } from './report.js';

export async function profilePacks(
  settings: Settings,
  packs: Gathered,
  pool: Pool,
  details: number,
  onProgress: BakeOptions['onProgress'],
): Promise<Profile> {
  const selection = await selectEntities(settings, packs);
  const { catalog, jobs } = selection;
  const onDone = (done: number) => onProgress?.({ done, total: jobs.length });
  onDone(0);
  const outcomes = await runOnThreads(PROFILING, { catalog, details }, jobs, pool, { onDone });
  void pool.stop();
  return report(settings, selection, outcomes, details);
}

async function report(
  settings: Settings,
  selection: Selection,
  outcomes: readonly EntityOutcome[],
  details: number,
): Promise<Profile> {
  const { catalog, jobs } = selection;
  const diagnostics = [selection, ...outcomes].flatMap((each) => each.diagnostics);
  const ranked = outcomes
    .flatMap(({ summary, profile }) => (summary ? { summary, profile } : []))
    .sort((a, b) => heaviestFirst(a.summary, b.summary));
  if (ranked.length === 0 && !hasErrors({ diagnostics })) {
    throw new UsageError(
      jobs.length > 0
        ? noClipMessage(settings.recipe.clips[0], selection)
        : 'There is nothing to profile: the inputs hold no entity, attachable or model.',
    );
  }
  const usages = outcomes.flatMap(({ usage }) => usage ?? []);
  for (const { diagnostic } of await findUnusedOptions(settings, selection, usages))
    diagnostics.push(diagnostic);
  const hint = missingBaseHint(catalog, diagnostics);
  if (hint) diagnostics.push(hint);
  return {
    inputs: settings.inputs,
    bases: settings.bases,
    ranking: ranked.map(({ summary }) => summary),
    entities: ranked.slice(0, details).flatMap(({ profile }) => profile ?? []),
    diagnostics: tidyDiagnostics(diagnostics, settings.silence),
  };
}
