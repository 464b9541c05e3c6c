/**
 * A list of tasks that threads take from, first to last, through shared memory. No thread waits for another
 * to hand out work, and each task shows who took it, in case that thread dies.
 */
export class TaskQueue {
  private next = 0;

  static create(taskCount: number): Int32Array {
    return new Int32Array(new SharedArrayBuffer(taskCount * Int32Array.BYTES_PER_ELEMENT));
  }

  /** `thread` is from 1. */
  constructor(
    private readonly takers: Int32Array,
    private readonly thread: number,
  ) {}

  /** The position of a task that is now this thread's, or nothing when all are taken. */
  take(): number | undefined {
    while (this.next < this.takers.length) {
      const position = this.next++;
      if (Atomics.compareExchange(this.takers, position, 0, this.thread) === 0) return position;
    }
    return undefined;
  }

  taken(): number[] {
    return [...this.takers.keys()].filter((position) => Atomics.load(this.takers, position) === this.thread);
  }
}
