import type { MessagePort } from 'node:worker_threads';
import { adoptVmModule } from '../bake/vm-module.js';
import { Claims } from './claims.js';
import { EntityBaker, type Outcome, type Task, type WorkOrder } from './entity-baker.js';

/** All that a worker is told, once. */
export interface Shift {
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

export default async function work({ order, tasks, takers, thread, vm, port }: Shift): Promise<void> {
  adoptVmModule(vm);
  const baker = new EntityBaker(order);
  const claims = new Claims(takers, thread);
  for (let position; (position = claims.take()) !== undefined;) {
    port.postMessage({ position, outcome: await baker.bake(tasks[position]) } satisfies Report);
  }
}
