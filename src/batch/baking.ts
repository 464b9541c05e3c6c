import { EntityBaker, type Outcome, type Task, type WorkOrder } from './entity-baker.js';
import { guessBakeMilliseconds, workersDied, type Workload } from './workers/workload.js';

export const BAKING: Workload<WorkOrder, Task, Outcome> = {
  name: 'bake',
  start(order) {
    const baker = new EntityBaker(order);
    return (task) => baker.bake(task);
  },
  guessMilliseconds: guessBakeMilliseconds,
  lost: (task, cause) => ({
    status: 'failed',
    diagnostics: [workersDied(task, cause)],
    timings: {},
    stats: {},
  }),
};
