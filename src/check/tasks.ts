import { guessBakeMilliseconds, workersDied, type Workload } from '../batch/workers/workload.js';
import { error } from '../diagnostics/diagnostic.js';
import type { Selection } from '../select/selection.js';
import { groupBy } from '../util/lists.js';
import { Checker, emptyOutcome, type CheckOrder, type CheckOutcome, type CheckTask } from './checker.js';

/** Bytes of JSON that are reviewed in a millisecond, roughly, and that are worth a task. */
const BYTES_FOR_A_MILLISECOND = 10_000;
const BYTES_FOR_A_TASK = 100_000;
/** What a file costs apart from its definitions, in bytes of those. */
const FILE_WEIGHT = 1_000;

export const CHECKING: Workload<CheckOrder, CheckTask, CheckOutcome> = {
  name: 'check',
  start(order) {
    const checker = new Checker(order);
    return (task) => checker.run(task);
  },
  guessMilliseconds: ({ job, weight }) =>
    job ? guessBakeMilliseconds(job) : weight / BYTES_FOR_A_MILLISECOND,
  lost({ job }, cause) {
    const outcome = { ...emptyOutcome(), status: 'failed' as const };
    const message = `some files were not checked, because two workers in turn died on them (${cause})`;
    outcome.findings.adopt([job ? workersDied(job, cause) : error('worker-died', message)]);
    return outcome;
  },
};

/**
 * A task for each entity, and others for the files. A definition is reported on by the first entity that uses it,
 * which has it parsed anyway, or else with its file. With `onlyUsed`, the files that no job uses are passed over.
 */
export function planTasks({ catalog, jobs }: Selection, onlyUsed: boolean): CheckTask[] {
  const { definitions, files, packs, entities } = catalog;
  const isInput = (file: number) => !packs[files[file].pack].isBase;
  const isTaken = new Uint8Array(definitions.length);
  const take = (definition: number) => {
    if (isTaken[definition] || !isInput(definitions[definition].file)) return false;
    isTaken[definition] = 1;
    return true;
  };
  const tasks = jobs.map((job): CheckTask => ({
    job,
    weight: job.weight,
    files: [],
    definitions: entities[job.index].uses.filter(take),
  }));

  const byFile = groupBy(definitions.keys(), (each) => definitions[each].file);
  let batch = { weight: Infinity, files: [] as [number, number[]][], definitions: [] as number[] };
  for (const file of files.keys()) {
    const own = byFile.get(file) ?? [];
    if (!isInput(file) || own.some((each) => definitions[each].kind === 'behavior')) continue;
    if (onlyUsed && !own.some((each) => isTaken[each])) continue;
    if (batch.weight > BYTES_FOR_A_TASK) tasks.push((batch = { weight: 0, files: [], definitions: [] }));
    batch.files.push([file, own]);
    batch.weight += FILE_WEIGHT;
    for (const each of onlyUsed ? [] : own.filter(take)) {
      batch.definitions.push(each);
      batch.weight += definitions[each].end - definitions[each].start;
    }
  }
  return tasks;
}
