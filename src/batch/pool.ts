import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { distFile } from './dist.js';
import type { Report, Shift } from './worker.js';

/** Each thread holds its own compiler, parsed files and VM, so memory bounds the default. */
const MOST_THREADS_BY_DEFAULT = 8;

/** The worker threads of one run. It costs nothing until the first is started. */
export class Pool {
  private readonly crews: Piscina[] = [];
  /** One entry for each worker that has had no shift. */
  private readonly fresh: Piscina[] = [];
  private stopped?: Promise<unknown>;

  constructor(readonly jobs: number | undefined) {}

  get freshCount(): number {
    return this.fresh.length;
  }

  /** How many workers may bake beside the calling thread. */
  get mostWorkers(): number {
    if (this.jobs !== undefined) return this.jobs - 1;
    return Math.min(availableParallelism(), MOST_THREADS_BY_DEFAULT) - 1;
  }

  /** Starts workers until `count` of them are ready for a shift. They load their code meanwhile. */
  prepare(count: number): void {
    const threads = count - this.fresh.length;
    if (threads <= 0 || this.stopped) return;
    // On demand, since a small run needs no pool; and `import` takes half as long again.
    const piscina = createRequire(import.meta.url)('piscina') as { Piscina: typeof Piscina };

    // Only the threads that piscina starts with take a task while this thread is too busy to answer them.
    const crew = new piscina.Piscina({
      filename: distFile('worker-entry.cjs'),
      minThreads: threads,
      maxThreads: threads,
      recordTiming: false,
    });
    // A worker that dies outside a shift has taken no task, so the others do its share.
    crew.on('error', () => {});
    this.crews.push(crew);
    this.fresh.push(...Array<Piscina>(threads).fill(crew));
  }

  /** Gives a prepared worker a shift. It settles after the last report, and rejects if the worker dies. */
  async work(shift: Omit<Shift, 'port'>, onReport: (report: Report) => void): Promise<void> {
    const crew = this.fresh.pop();
    if (!crew) throw new Error('no worker could be started');
    const { port1: reports, port2: port } = new MessageChannel();
    reports.on('message', onReport);
    try {
      await crew.run({ ...shift, port } satisfies Shift, { transferList: [port] });
    } finally {
      for (let late; (late = receiveMessageOnPort(reports));) onReport(late.message as Report);
      reports.close();
    }
  }

  async stop(): Promise<void> {
    await (this.stopped ??= Promise.all(this.crews.map((crew) => crew.destroy())));
  }
}
