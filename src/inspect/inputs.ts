import { listInputs, type EntityInput } from '../bake/inputs/list.js';
import { diagnose } from '../batch/entity-baker.js';
import { gatherInputs } from '../batch/run.js';
import type { BakeOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { UsageError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import { missingBaseHint, PackLoader } from '../pack/index.js';
import { hasErrors, loadJob, selectEntities, type Job } from '../select/selection.js';
import { append } from '../util/lists.js';

export interface EntityInputs extends Pick<Job, 'id' | 'kind'> {
  readonly inputs: readonly EntityInput[];
}

/** What `bonebake inputs --json` prints. */
export interface InputReport {
  /** False after an error, or after a warning with `strict`. */
  readonly ok: boolean;
  readonly entities: readonly EntityInputs[];
  /** What reading the entities found. A definition that is missing may read more inputs. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Lists what each of the selected entities reads. It bakes nothing. */
export async function reportInputs(options: BakeOptions): Promise<InputReport> {
  const settings = await resolveSettings(options);
  const selection = await selectEntities(settings, gatherInputs(settings));
  if (selection.jobs.length === 0 && !hasErrors(selection))
    throw new UsageError('The inputs hold no entity, attachable or model');

  const loader = new PackLoader(selection.catalog);
  const entities: EntityInputs[] = [];
  const found = [...selection.diagnostics];
  for (const job of selection.jobs) {
    try {
      const { entity, attachments } = loadJob(loader, job);
      append(found, entity.diagnostics);
      const { limits, set } = job.options;
      entities.push({ id: job.id, kind: job.kind, inputs: listInputs(entity, { limits, set, attachments }) });
    } catch (thrown) {
      found.push(diagnose(thrown, job, 'listing its inputs'));
    }
  }
  const hint = missingBaseHint(selection.catalog, found);
  const diagnostics = tidyDiagnostics(hint ? [...found, hint] : found, settings.silence);
  const isClean = settings.strict ? diagnostics.length === 0 : !hasErrors({ diagnostics });
  return { ok: isClean && entities.length === selection.jobs.length, entities, diagnostics };
}
