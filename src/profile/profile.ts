import { diagnose } from '../batch/entity-baker.js';
import { gatherInputs } from '../batch/run.js';
import type { BakeOptions } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import { UsageError } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import { missingBaseHint, PackLoader } from '../pack/index.js';
import { hasErrors, loadJob, selectEntities } from '../select/selection.js';
import { findUnusedOptions, noClipMessage, type Usage } from '../select/unused-options.js';
import { sharingIn } from './advice/sharing.js';
import { profileEntity } from './profile-entity.js';
import { heaviestFirst, type EntityProfile, type Profile } from './report.js';

/** Profiles the selected entities, all on this thread so that their bake times can be compared. */
export async function profile(settings: Settings, onProgress?: BakeOptions['onProgress']): Promise<Profile> {
  const selection = await selectEntities(settings, gatherInputs(settings));
  const { catalog, jobs } = selection;
  const loader = new PackLoader(catalog);
  const sharing = sharingIn(catalog);
  const entities: EntityProfile[] = [];
  const usages: Usage[] = [];
  const found = [selection.diagnostics];

  for (const [done, job] of jobs.entries()) {
    onProgress?.({ done, total: jobs.length });
    try {
      const { entity, attachments } = loadJob(loader, job);
      found.push(entity.diagnostics);
      const outcome = profileEntity(entity, job.options, attachments, sharing);
      found.push(outcome.diagnostics);
      usages.push(outcome.usage);
      if (outcome.profile) entities.push(outcome.profile);
    } catch (fault) {
      found.push([diagnose(fault, job, 'profiling it')]);
    }
  }

  const diagnostics = found.flat();
  if (entities.length === 0 && !hasErrors({ diagnostics })) {
    throw new UsageError(
      jobs.length > 0
        ? noClipMessage(settings.recipe.clips[0], selection)
        : 'There is nothing to profile: the inputs hold no entity, attachable or model.',
    );
  }
  for (const { diagnostic } of await findUnusedOptions(settings, selection, usages))
    diagnostics.push(diagnostic);
  const hint = missingBaseHint(catalog, diagnostics);
  if (hint) diagnostics.push(hint);
  return {
    inputs: settings.inputs,
    entities: entities.sort(heaviestFirst),
    diagnostics: tidyDiagnostics(diagnostics, settings.silence),
  };
}
