/** A growing list of 32-bit words, each an integer or a float. */
export class WordList {
  length = 0;
  /** Both views are replaced when the list grows. */
  ints: Int32Array;
  floats: Float32Array;

  constructor(capacity: number) {
    this.ints = new Int32Array(capacity);
    this.floats = new Float32Array(this.ints.buffer);
  }

  /** Adds `count` zeros, and returns the index of the first. */
  extend(count: number): number {
    const first = this.length;
    this.length += count;
    if (this.length > this.ints.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.ints);
      this.ints = larger;
      this.floats = new Float32Array(larger.buffer);
    }
    return first;
  }

  push(int: number): number {
    const index = this.extend(1);
    this.ints[index] = int;
    return index;
  }

  pushFloat(float: number): number {
    const index = this.extend(1);
    this.floats[index] = float;
    return index;
  }

  view(): Int32Array {
    return this.ints.subarray(0, this.length);
  }
}
