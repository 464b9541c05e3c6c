import { TableArena } from '../bake/table-arena.js';
import { diagnose } from '../batch/entity-baker.js';
import { guessBakeMilliseconds, workersDied, type Workload } from '../batch/workers/workload.js';
import { PackLoader, type Catalog } from '../pack/index.js';
import { loadJob, type Job } from '../select/selection.js';
import { sharingIn } from './advice/sharing.js';
import { profileEntity, type EntityOutcome } from './profile-entity.js';
import type { EntitySummary } from './report.js';

export interface ProfileOrder {
  readonly catalog: Catalog;
  /** How many of the heaviest entities need a whole profile. */
  readonly details: number;
}

/** Counting takes about as long again as the bake. */
const TIMES_A_BAKE = 2;

/** Tells whether an entity is among the heaviest so far. Those that are so in the end have all passed that test. */
function amongHeaviest(count: number): (summary: EntitySummary) => boolean {
  if (count === Infinity) return () => true;
  const heaviest: number[] = [];
  return ({ opsPerFrame }) => {
    const rank = heaviest.findLastIndex((other) => other > opsPerFrame) + 1;
    if (rank >= count) return false;
    heaviest.splice(rank, 0, opsPerFrame);
    if (heaviest.length > count) heaviest.pop();
    return true;
  };
}

export const PROFILING: Workload<ProfileOrder, Job, EntityOutcome> = {
  name: 'profile',
  start({ catalog, details }) {
    const loader = new PackLoader(catalog, { needsCubes: true });
    const arena = new TableArena();
    const detail = { sharing: sharingIn(catalog), isWanted: amongHeaviest(details) };
    return (job) => {
      let ofReader: EntityOutcome['diagnostics'] = [];
      try {
        const { entity, attachments } = loadJob(loader, job);
        ofReader = entity.diagnostics;
        const outcome = profileEntity(entity, job.options, attachments, detail, arena);
        return { ...outcome, diagnostics: [...ofReader, ...outcome.diagnostics] };
      } catch (thrown) {
        return { diagnostics: [...ofReader, diagnose(thrown, job, 'profiling it')] };
      }
    };
  },
  guessMilliseconds: (job) => TIMES_A_BAKE * guessBakeMilliseconds(job),
  lost: (job, cause) => ({ diagnostics: [workersDied(job, cause)] }),
};
