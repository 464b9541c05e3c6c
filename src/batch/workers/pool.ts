import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { FileSet } from '../../pack/files/file-set.js';
import { distFile } from '../../util/dist.js';
import type { Assignment, Report } from './workload.js';

/** Each thread holds its own compiler, parsed files and VM, so memory bounds the default. */
const MOST_THREADS_BY_DEFAULT = 8;

/** Inputs that one thread bakes in about the time that a worker takes to start and warm up. */
const BYTES_FOR_A_WORKER = 1_000_000;
const FILES_FOR_A_WORKER = 400;

/** The worker threads of one run. It costs nothing until the first is started. */
export class Pool {
  private readonly pools: Piscina[] = [];
  /** One entry for each worker that has had no task. */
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

  /** For a large input, workers load their code while this thread reads the files. */
  prepareForListing(fileCount: number): void {
    this.prepare(Math.min(Math.floor(fileCount / FILES_FOR_A_WORKER), this.mostWorkers));
  }

  /** The same while it parses them, now that their sizes are known. */
  prepareFor({ files, packs }: FileSet): void {
    const bytes = files.reduce((sum, { pack, length }) => sum + (packs[pack].isBase ? 0 : length), 0);
    this.prepare(Math.min(Math.floor(bytes / BYTES_FOR_A_WORKER), this.mostWorkers));
  }

  /** Starts workers until `count` of them are ready for a task. They load their code meanwhile. */
  prepare(count: number): void {
    const threads = count - this.fresh.length;
    if (threads <= 0 || this.stopped) return;
    // Only the threads that piscina starts with take a task while this thread is too busy to answer them.
    const piscinaPool = new Piscina({
      filename: distFile('worker-entry.cjs'),
      minThreads: threads,
      maxThreads: threads,
      recordTiming: false,
    });
    // A worker that dies while idle has taken no entity, so the others do its share.
    piscinaPool.on('error', () => {});
    this.pools.push(piscinaPool);
    this.fresh.push(...Array<Piscina>(threads).fill(piscinaPool));
  }

  /** Gives a prepared worker its task. It settles after the last report, and rejects if the worker dies. */
  async work(assignment: Omit<Assignment, 'port'>, onReport: (report: Report) => void): Promise<void> {
    const piscinaPool = this.fresh.pop();
    if (!piscinaPool) throw new Error('no worker could be started');
    const { port1: reports, port2: port } = new MessageChannel();
    reports.on('message', onReport);
    try {
      await piscinaPool.run({ ...assignment, port } satisfies Assignment, { transferList: [port] });
    } finally {
      for (let late; (late = receiveMessageOnPort(reports));) onReport(late.message as Report);
      reports.close();
    }
  }

  async stop(): Promise<void> {
    await (this.stopped ??= Promise.all(this.pools.map((piscinaPool) => piscinaPool.destroy())));
  }
}
