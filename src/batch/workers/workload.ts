import type { MessagePort } from 'node:worker_threads';
import { error, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Job } from '../../select/selection.js';

/**
 * A kind of work that is spread over threads. `Order` is what every thread is told once. It, the tasks and their
 * outcomes are plain data, since they cross threads.
 */
export interface Workload<Order, Task, Outcome> {
  /** How a worker finds it: see src/worker.ts. */
  readonly name: string;
  /** Called once on each thread. The function that it gives must not throw. */
  start(order: Order): (task: Task) => Outcome | Promise<Outcome>;
  /** It only has to tell small runs from large ones, and to put long tasks first. */
  guessMilliseconds(task: Task): number;
  /** The outcome of a task that killed two workers in turn. */
  lost(task: Task, cause: string): Outcome;
}

/** All that a worker is told. */
export interface Assignment<Order = unknown, Task = unknown> {
  readonly workload: string;
  readonly order: Order;
  readonly tasks: readonly Task[];
  readonly takers: Int32Array;
  readonly thread: number;
  readonly vm: WebAssembly.Module;
  /** Takes a `Report` after each task. */
  readonly port: MessagePort;
}

export interface Report {
  readonly position: number;
  readonly outcome: unknown;
}

/** A rough pace, in bytes of JSON. */
const WEIGHT_FOR_A_MILLISECOND = 2_500;
/** The frames of an ordinary clip, for which that pace holds. */
const USUAL_FRAMES = 600;

export function guessBakeMilliseconds({ weight, options: { fps, duration = 0, warmup = 0 } }: Job): number {
  const frames = fps * Math.max(duration + warmup, USUAL_FRAMES / 30);
  return (weight / WEIGHT_FOR_A_MILLISECOND) * Math.max(1, frames / USUAL_FRAMES);
}

export function workersDied({ id }: Pick<Job, 'id'>, cause: string): Diagnostic {
  const message = `${id} was left out, because two workers in turn died while baking it (${cause})`;
  return { ...error('worker-died', message), entity: id };
}
