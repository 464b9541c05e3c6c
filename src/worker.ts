// What a worker thread runs.
import { BAKING } from './batch/baking.js';
import { TaskQueue } from './batch/workers/task-queue.js';
import type { Assignment, Report, Workload } from './batch/workers/workload.js';
import { adoptVmModule } from './vm/module.js';

/** By name. All of them bake, so that code is loaded at once, while the worker still waits for its assignment. */
const WORKLOADS: Readonly<Record<string, () => Promise<Workload<never, never, unknown>>>> = {
  bake: async () => BAKING,
  check: async () => (await import('./check/tasks.js')).CHECKING,
  profile: async () => (await import('./profile/profiling.js')).PROFILING,
};

export default async function work(assignment: Assignment<never, never>): Promise<void> {
  const { workload, order, tasks, takers, thread, vm, port } = assignment;
  adoptVmModule(vm);
  const run = (await WORKLOADS[workload]()).start(order);
  const taskQueue = new TaskQueue(takers, thread);
  for (let position; (position = taskQueue.take()) !== undefined;) {
    port.postMessage({ position, outcome: await run(tasks[position]) } satisfies Report);
  }
}
