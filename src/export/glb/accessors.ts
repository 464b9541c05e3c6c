import type { Accessor, Buffer as GltfBuffer, Document, GLTF, TypedArray } from '@gltf-transform/core';

/** Makes a document's accessors, all in one buffer. */
export class Accessors {
  private buffer?: GltfBuffer;
  private readonly keyed = new Map<string, Accessor>();

  constructor(private readonly document: Document) {}

  create(type: GLTF.AccessorType, array: TypedArray): Accessor {
    // An empty buffer is an error, so a file without data has none.
    this.buffer ??= this.document.createBuffer();
    return this.document.createAccessor().setType(type).setArray(array).setBuffer(this.buffer);
  }

  /** For keys. Clips repeat one another's tracks and most share their times, so equal ones are stored once. */
  shared(type: GLTF.AccessorType, array: Float32Array<ArrayBuffer>): Accessor {
    const key = type + Buffer.from(array.buffer).toString('latin1');
    let accessor = this.keyed.get(key);
    if (!accessor) this.keyed.set(key, (accessor = this.create(type, array)));
    return accessor;
  }
}
