/** Where a file's bytes lie in a catalog's shared memory. */
export interface Stored {
  readonly chunk: number;
  readonly offset: number;
}

const CHUNK_BYTES = 8 * 1024 * 1024;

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
  /** Bytes kept so far. */
  size = 0;
  private used = 0;

  /** Free memory to read into. It is handed out again unless `keep` claims it. */
  readonly scratch = (size: number): Buffer => {
    let chunk = this.chunks.at(-1);
    if (!chunk || this.used + size > chunk.byteLength) {
      this.chunks.push((chunk = new SharedArrayBuffer(Math.max(size, CHUNK_BYTES))));
      this.used = 0;
    }
    return Buffer.from(chunk, this.used, size);
  };

  /** Claims bytes that lie in the scratch memory, and copies any others in. */
  keep(bytes: Buffer): Stored {
    let kept = bytes;
    if (bytes.buffer !== this.chunks.at(-1)) (kept = this.scratch(bytes.length)).set(bytes);
    this.used = kept.byteOffset + kept.length;
    this.size += kept.length;
    return { chunk: this.chunks.length - 1, offset: kept.byteOffset };
  }
}
