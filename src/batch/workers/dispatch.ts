import { setImmediate as nextTurn } from 'node:timers/promises';
import { error } from '../../diagnostics/diagnostic.js';
import { vmModule } from '../../vm/module.js';
import { EntityBaker, type Outcome, type Task, type WorkOrder } from '../entity-baker.js';
import type { Pool } from './pool.js';
import { TaskQueue } from './task-queue.js';
import type { Report } from './worker.js';

/** About what a worker takes to start and warm up. Less work than this is done sooner without one. */
const WORKER_START_MS = 200;
/** A rough pace, only to tell small jobs from large ones before any has run. */
const WEIGHT_FOR_A_MILLISECOND = 2_500;
/** The frames of an ordinary clip, for which that pace holds. */
const USUAL_FRAMES = 600;

interface Listeners {
  readonly signal?: AbortSignal;
  readonly onDone: (count: number) => void;
}

/** Bakes on the calling thread and on the pool together, longest first. Outcomes are in the tasks' order. */
export async function bakeAll(
  order: WorkOrder,
  tasks: readonly Task[],
  pool: Pool,
  listeners: Listeners,
): Promise<Outcome[]> {
  const queue = tasks.toSorted((a, b) => guessMilliseconds(b) - guessMilliseconds(a));
  const dispatch = new Dispatch(order, queue, pool, listeners);
  const outcomes = await dispatch.run();
  return tasks.map((task) => outcomes.get(task)!);
}

function guessMilliseconds({ weight, options: { fps, duration = 0, warmup = 0 } }: Task): number {
  const frames = fps * Math.max(duration + warmup, USUAL_FRAMES / 30);
  return (weight / WEIGHT_FOR_A_MILLISECOND) * Math.max(1, frames / USUAL_FRAMES);
}

class Dispatch {
  private readonly outcomes = new Map<Task, Outcome>();
  private readonly takers: Int32Array;
  private threads = 1;
  private told = 0;
  private isOver = false;
  private wake = () => {};

  constructor(
    private readonly order: WorkOrder,
    private readonly queue: readonly Task[],
    private readonly pool: Pool,
    private readonly listeners: Listeners,
  ) {
    this.takers = TaskQueue.create(queue.length);
  }

  async run(): Promise<ReadonlyMap<Task, Outcome>> {
    const { signal } = this.listeners;
    const wake = () => this.wake();
    signal?.addEventListener('abort', wake);
    try {
      await this.bakeHere();
      this.tell();
      while (this.outcomes.size < this.queue.length) {
        await new Promise<void>((resolve) => (this.wake = resolve));
        this.tell();
      }
      return this.outcomes;
    } catch (fault) {
      // No worker may write once the folder's lock is released.
      this.isOver = true;
      await this.pool.stop();
      throw fault;
    } finally {
      this.isOver = true;
      signal?.removeEventListener('abort', wake);
    }
  }

  private async bakeHere(): Promise<void> {
    const { queue, pool } = this;
    const mostWorkers = Math.min(pool.mostWorkers, queue.length - 1);
    const spawnFor = (milliseconds: number) =>
      this.spawn(Math.min(mostWorkers, Math.floor(milliseconds / WORKER_START_MS)) - (this.threads - 1));
    const guess = queue.reduce((sum, task) => sum + guessMilliseconds(task), 0);
    spawnFor(pool.jobs === undefined ? Math.max(guess, pool.freshCount * WORKER_START_MS) : Infinity);

    const baker = new EntityBaker(this.order);
    const taskQueue = new TaskQueue(this.takers, 1);
    const start = performance.now();
    for (let position; (position = taskQueue.take()) !== undefined;) {
      this.record(queue[position], await baker.bake(queue[position]));
      await nextTurn();
      this.tell();

      // The guess may have been too low.
      const elapsed = performance.now() - start;
      if (elapsed > WORKER_START_MS) spawnFor((elapsed * (queue.length - position - 1)) / (position + 1));
    }
  }

  /** Listeners are called from the run's own flow, never from a worker's message, so that they may throw. */
  private tell(): void {
    while (this.told < this.outcomes.size) this.listeners.onDone(++this.told);
    this.listeners.signal?.throwIfAborted();
  }

  private spawn(count: number): void {
    if (count <= 0) return;
    this.pool.prepare(count);
    for (let worker = 0; worker < count; worker++) void this.supervise(++this.threads);
  }

  /** A task whose worker died gets one more try, alone on a new worker: it may be what killed the first. */
  private async supervise(thread: number): Promise<void> {
    await this.runOnWorker(this.queue, this.takers, thread);
    const taken = new TaskQueue(this.takers, thread).taken().map((position) => this.queue[position]);
    for (const task of taken.filter((each) => !this.outcomes.has(each))) {
      if (this.isOver) return;
      const cause = await this.runOnWorker([task], TaskQueue.create(1), thread, true);
      if (this.outcomes.has(task)) continue;
      const message = `${task.id} was left out, because two workers in turn died while baking it (${cause})`;
      const diagnostics = [{ ...error('worker-died', message), entity: task.id }];
      this.record(task, { status: 'failed', diagnostics, timings: {}, stats: {} });
    }
  }

  /** Returns the cause of the worker's death, if it died. */
  private async runOnWorker(tasks: readonly Task[], takers: Int32Array, thread: number, onNewWorker = false) {
    const onReport = ({ position, outcome }: Report) => this.record(tasks[position], outcome);
    try {
      if (onNewWorker) this.pool.prepare(this.pool.freshCount + 1);
      await this.pool.work({ order: this.order, tasks, takers, thread, vm: vmModule() }, onReport);
      return undefined;
    } catch (fault) {
      return fault instanceof Error ? fault.message : String(fault);
    }
  }

  private record(task: Task, outcome: Outcome): void {
    if (this.isOver) return;
    this.outcomes.set(task, outcome);
    this.wake();
  }
}
