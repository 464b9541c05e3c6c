import type { MessagePort } from 'node:worker_threads';
import { adoptVmModule } from '../../vm/module.js';
import { EntityBaker, type Outcome, type Task, type WorkOrder } from '../entity-baker.js';
import { TaskQueue } from './task-queue.js';

/** All that a worker is told, once. */
export interface WorkerTask {
  readonly order: WorkOrder;
  readonly tasks: readonly Task[];
  readonly takers: Int32Array;
  readonly thread: number;
  readonly vm: WebAssembly.Module;
  /** Takes a `Report` after each task. */
  readonly port: MessagePort;
}

export interface Report {
  readonly position: number;
  readonly outcome: Outcome;
}

export default async function work({ order, tasks, takers, thread, vm, port }: WorkerTask): Promise<void> {
  adoptVmModule(vm);
  const baker = new EntityBaker(order);
  const taskQueue = new TaskQueue(takers, thread);
  for (let position; (position = taskQueue.take()) !== undefined;) {
    port.postMessage({ position, outcome: await baker.bake(tasks[position]) } satisfies Report);
  }
}
