import { ByteWriter } from './byte-writer.js';

/** Numbers texts, so that each is stored once. */
export class TextPool {
  private readonly indices = new Map<string, number>();

  indexOf(text: string): number {
    let index = this.indices.get(text);
    if (index === undefined) this.indices.set(text, (index = this.indices.size));
    return index;
  }

  /** The count, each text's length in bytes, then all of them as UTF-8. */
  section(): Uint8Array {
    const texts = [...this.indices.keys()];
    const joined = texts.join('');
    // One call encodes them all where a character is a byte, as it nearly always is.
    const encoded =
      Buffer.byteLength(joined) === joined.length ? undefined : texts.map((text) => Buffer.from(text));
    const out = new ByteWriter(joined.length + texts.length * 2 + 8);
    out.uint(texts.length);
    for (const { length } of encoded ?? texts) out.uint(length);
    out.append(encoded ? Buffer.concat(encoded) : Buffer.from(joined));
    return out.bytes;
  }
}
