import type { Hooks } from '../batch/run.js';
import { runOnThreads } from '../batch/workers/dispatch.js';
import type { Pool } from '../batch/workers/pool.js';
import type { Settings } from '../config/settings.js';
import { UsageError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import type { Gathered } from '../pack/gather.js';
import { missingBaseHint } from '../pack/index.js';
import { hasErrors, selectEntities } from '../select/selection.js';
import { findUnusedOptions, noClipMessage } from '../select/unused-options.js';
import { sum } from '../util/lists.js';
import { missingBones, playerCounts } from './bones.js';
import { Findings } from './findings.js';
import { CHECKING, planTasks } from './tasks.js';

/** What `bonebake check --json` prints. */
export interface CheckResult {
  /** False after an error, or after a warning with `strict`: the command then exits with 1. */
  readonly ok: boolean;
  /** How many of each were checked. */
  readonly files: number;
  readonly entities: number;
  readonly diagnostics: readonly Diagnostic[];
}

export async function checkPacks(
  settings: Settings,
  packs: Gathered,
  pool: Pool,
  hooks: Hooks,
): Promise<CheckResult> {
  const selection = await selectEntities(settings, packs);
  const { catalog, jobs } = selection;
  const { recipe } = settings;
  if (catalog.files.every(({ pack }) => catalog.packs[pack].isBase) && selection.diagnostics.length === 0)
    throw new UsageError('The inputs hold no entity, model, animation or controller to check');

  const tasks = planTasks(selection, settings.entities.length > 0);
  const givenInputs = selection.givenInputs.map(({ name, entities }) => ({ name, entities }));
  const onDone = (count: number) =>
    hooks.onProgress?.({ done: Math.floor((count * jobs.length) / tasks.length), total: jobs.length });
  const outcomes = await runOnThreads(CHECKING, { catalog, recipe, givenInputs }, tasks, pool, { onDone });
  void pool.stop();
  const skipped = outcomes.filter(({ status }) => status === 'skipped').length;
  if (recipe.clips.length > 0 && jobs.length > 0 && skipped === jobs.length)
    throw new UsageError(noClipMessage(recipe.clips[0], selection));

  const findings = new Findings();
  findings.adopt(selection.diagnostics);
  for (const outcome of outcomes) findings.merge(outcome.findings);
  const unused = await findUnusedOptions(
    settings,
    selection,
    outcomes.flatMap(({ usage }) => usage ?? []),
  );
  findings.adopt(unused.map(({ diagnostic }) => diagnostic));
  findings.add(
    missingBones(
      outcomes.flatMap(({ lackedBones }) => lackedBones),
      playerCounts(catalog),
    ),
  );

  const found = findings.all();
  const hint = missingBaseHint(catalog, found);
  const diagnostics = tidyDiagnostics(hint ? [...found, hint] : found, settings.silence);
  const isAnyFailed = outcomes.some(({ status }) => status === 'failed');
  const ok = !isAnyFailed && !(settings.strict ? diagnostics.length > 0 : hasErrors({ diagnostics }));
  return { ok, files: sum(tasks, ({ files }) => files.length), entities: jobs.length, diagnostics };
}
