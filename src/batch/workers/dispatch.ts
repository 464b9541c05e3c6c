import { setImmediate as nextTurn } from 'node:timers/promises';
import { vmModule } from '../../vm/module.js';
import type { Pool } from './pool.js';
import { TaskQueue } from './task-queue.js';
import type { Report, Workload } from './workload.js';

/** About what a worker takes to start and warm up. Less work than this is done sooner without one. */
const WORKER_START_MS = 200;

interface Listeners {
  readonly signal?: AbortSignal;
  readonly onDone: (count: number) => void;
}

/** Works on the calling thread and on the pool together, longest task first. Outcomes are in the tasks' order. */
export async function runOnThreads<Order, Task, Outcome>(
  workload: Workload<Order, Task, Outcome>,
  order: Order,
  tasks: readonly Task[],
  pool: Pool,
  listeners: Listeners,
): Promise<Outcome[]> {
  const queue = tasks.toSorted((a, b) => workload.guessMilliseconds(b) - workload.guessMilliseconds(a));
  const outcomes = await new Dispatch(workload, order, queue, pool, listeners).run();
  return tasks.map((task) => outcomes.get(task)!);
}

class Dispatch<Order, Task, Outcome> {
  private readonly outcomes = new Map<Task, Outcome>();
  private readonly takers: Int32Array;
  private threads = 1;
  private told = 0;
  private isOver = false;
  private wake = () => {};

  constructor(
    private readonly workload: Workload<Order, Task, Outcome>,
    private readonly order: Order,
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
      await this.workHere();
      this.tell();
      while (this.outcomes.size < this.queue.length) {
        await new Promise<void>((resolve) => (this.wake = resolve));
        this.tell();
      }
      return this.outcomes;
    } catch (thrown) {
      // No worker may write once the folder's lock is released.
      this.isOver = true;
      await this.pool.stop();
      throw thrown;
    } finally {
      this.isOver = true;
      signal?.removeEventListener('abort', wake);
    }
  }

  private async workHere(): Promise<void> {
    const { workload, queue, pool } = this;
    const mostWorkers = Math.min(pool.mostWorkers, queue.length - 1);
    const spawnFor = (milliseconds: number) =>
      this.spawn(Math.min(mostWorkers, Math.floor(milliseconds / WORKER_START_MS)) - (this.threads - 1));
    const guess = queue.reduce((sum, task) => sum + workload.guessMilliseconds(task), 0);
    spawnFor(pool.jobs === undefined ? Math.max(guess, pool.freshCount * WORKER_START_MS) : Infinity);

    const run = workload.start(this.order);
    const taskQueue = new TaskQueue(this.takers, 1);
    const start = performance.now();
    for (let position; (position = taskQueue.take()) !== undefined;) {
      this.record(queue[position], await run(queue[position]));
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
      if (!this.outcomes.has(task)) this.record(task, this.workload.lost(task, `${cause}`));
    }
  }

  /** Returns the cause of the worker's death, if it died. */
  private async runOnWorker(tasks: readonly Task[], takers: Int32Array, thread: number, onNewWorker = false) {
    const onReport = ({ position, outcome }: Report) => this.record(tasks[position], outcome as Outcome);
    try {
      if (onNewWorker) this.pool.prepare(this.pool.freshCount + 1);
      const { workload, order } = this;
      await this.pool.work(
        { workload: workload.name, order, tasks, takers, thread, vm: vmModule() },
        onReport,
      );
      return undefined;
    } catch (thrown) {
      return thrown instanceof Error ? thrown.message : String(thrown);
    }
  }

  private record(task: Task, outcome: Outcome): void {
    if (this.isOver) return;
    this.outcomes.set(task, outcome);
    this.wake();
  }
}
