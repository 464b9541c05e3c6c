import type { Table } from '../../runtime/read-tables.js';
import { ByteWriter } from '../cache/byte-writer.js';
import { TablePool } from '../cache/table-pool.js';
import { MAX_FLOAT_BYTES, writeFloats } from './decimal.js';

/** How many values are written for one reservation, so that a long table reserves little too much. */
const CHUNK = 4096;

/** JSON text as UTF-8 bytes. No string is ever made of a table, so a file may outgrow the longest string. */
export class JsonWriter {
  private readonly out = new ByteWriter(1 << 16);
  private readonly pool = new TablePool();
  /** The start and end of each distinct table's text, which its repeats copy. */
  private readonly spans: number[] = [];

  get bytes(): Uint8Array {
    return this.out.bytes;
  }

  /** Text that is JSON already. */
  raw(text: string): void {
    const { out } = this;
    const buffer = out.reserve(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return out.append(Buffer.from(text.slice(index)));
      buffer[out.length++] = code;
    }
  }

  list<T>(items: readonly T[], writeItem: (item: T) => void, brackets = '[]'): void {
    this.raw(brackets[0]);
    items.forEach((item, index) => {
      if (index > 0) this.raw(',');
      writeItem(item);
    });
    this.raw(brackets[1]);
  }

  table(table: Table): void {
    const { out, spans } = this;
    const span = this.pool.indexOf(table) * 2;
    if (span < spans.length) return out.repeat(spans[span], spans[span + 1]);

    const start = out.length;
    this.raw('[');
    for (let from = 0; from < table.length; from += CHUNK) {
      if (from > 0) this.raw(',');
      const chunk = table.length > CHUNK ? table.subarray(from, from + CHUNK) : table;
      out.length = writeFloats(chunk, out.reserve(chunk.length * MAX_FLOAT_BYTES), out.length);
    }
    this.raw(']');
    spans.push(start, out.length);
  }
}
