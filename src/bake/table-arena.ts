/** In values. It holds all the tables of nearly any entity. */
const CAPACITY = 1 << 20;

/** Memory for the tables of one entity after another. Fresh memory costs several times as much as the copy into it. */
export class TableArena {
  private readonly floats = new Float32Array(CAPACITY);
  private used = 0;

  /** What no longer fits gets memory of its own. */
  copy(values: Float32Array): Float32Array {
    const start = this.used;
    if (start + values.length > CAPACITY) return values.slice();
    this.floats.set(values, start);
    return this.floats.subarray(start, (this.used += values.length));
  }

  /** Later copies overwrite the earlier ones. */
  reset(): void {
    this.used = 0;
  }
}
