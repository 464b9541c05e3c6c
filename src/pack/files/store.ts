/** Where a file's bytes lie in a catalog's shared memory. */
export interface Stored {
  readonly chunk: number;
  readonly offset: number;
}

/** Chunks start small and double: shared memory is freed late, since it does not prompt the garbage collector. */
const FIRST_CHUNK_BYTES = 64 * 1024;
const LARGEST_CHUNK_BYTES = 8 * 1024 * 1024;

export function sharedBuffer(size: number): Buffer {
  return Buffer.from(new SharedArrayBuffer(size));
}

export function sharedCopy(bytes: Buffer): Buffer {
  if (bytes.buffer instanceof SharedArrayBuffer) return bytes;
  const copy = sharedBuffer(bytes.length);
  copy.set(bytes);
  return copy;
}

/** Packs many files into a few shared buffers, which workers receive without a copy. */
export class Store {
  readonly chunks: SharedArrayBuffer[] = [];
  /** How much of each chunk is taken. */
  private readonly ends: number[] = [];
  private size = 0;

  constructor(private readonly capacity: number) {}

  hasRoomFor(bytes: Buffer): boolean {
    return this.size + bytes.length <= this.capacity;
  }

  /** All that is kept. */
  filled(): Uint8Array[] {
    return this.chunks.map((chunk, index) => new Uint8Array(chunk, 0, this.ends[index]));
  }

  /** Free memory to read into. It is handed out again unless `keep` claims it. */
  readonly scratch = (size: number): Buffer => {
    let chunk = this.chunks.at(-1);
    if (!chunk || this.ends[this.ends.length - 1] + size > chunk.byteLength) {
      const next = chunk ? Math.min(2 * chunk.byteLength, LARGEST_CHUNK_BYTES) : FIRST_CHUNK_BYTES;
      this.chunks.push((chunk = new SharedArrayBuffer(Math.max(size, next))));
      this.ends.push(0);
    }
    return Buffer.from(chunk, this.ends[this.ends.length - 1], size);
  };

  /** Claims bytes that lie in the scratch memory, and copies any others in. */
  keep(bytes: Buffer): Stored {
    let kept = bytes;
    if (bytes.buffer !== this.chunks.at(-1)) (kept = this.scratch(bytes.length)).set(bytes);
    this.ends[this.ends.length - 1] = kept.byteOffset + kept.length;
    this.size += kept.length;
    return { chunk: this.chunks.length - 1, offset: kept.byteOffset };
  }
}
