import { diagnose } from '../batch/entity-baker.js';
import { guessBakeMilliseconds, workersDied, type Workload } from '../batch/workers/workload.js';
import { PackLoader, type Catalog } from '../pack/index.js';
import { loadJob, type Job } from '../select/selection.js';
import { sharingIn } from './advice/sharing.js';
import { profileEntity, type EntityOutcome } from './profile-entity.js';

export interface ProfileOrder {
  readonly catalog: Catalog;
  /** Whether each entity gets a whole profile, beside its summary. */
  readonly inDetail: boolean;
}

/** Counting takes about as long again as the bake. */
const TIMES_A_BAKE = 2;

export const PROFILING: Workload<ProfileOrder, Job, EntityOutcome> = {
  name: 'profile',
  start({ catalog, inDetail }) {
    const loader = new PackLoader(catalog);
    const sharing = inDetail ? sharingIn(catalog) : undefined;
    return (job) => {
      let ofReader: EntityOutcome['diagnostics'] = [];
      try {
        const { entity, attachments } = loadJob(loader, job);
        ofReader = entity.diagnostics;
        const outcome = profileEntity(entity, job.options, attachments, sharing);
        return { ...outcome, diagnostics: [...ofReader, ...outcome.diagnostics] };
      } catch (thrown) {
        return { diagnostics: [...ofReader, diagnose(thrown, job, 'profiling it')] };
      }
    };
  },
  guessMilliseconds: (job) => TIMES_A_BAKE * guessBakeMilliseconds(job),
  lost: (job, cause) => ({ diagnostics: [workersDied(job, cause)] }),
};
