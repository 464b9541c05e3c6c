import { CACHE_EXTENSION, SECTION, TABLE, TABLE_KINDS } from '../runtime/format.js';
import type { BakedEntity } from '../runtime/tables.js';
import { ByteWriter } from './cache/byte-writer.js';
import { TablePool } from './cache/table-pool.js';
import { TextPool } from './cache/text-pool.js';
import { EntityWriter } from './cache/write-entity.js';
import { writeFile } from './cache/write-file.js';
import type { Exported, ExportOptions, ExportSource } from './exporter.js';

/** The `cache` format, as docs/cache-format.md lays it out. */
export function exportCache({ baked }: ExportSource, { stem }: ExportOptions): Exported {
  return { files: [{ path: stem + CACHE_EXTENSION, bytes: writeCache(baked) }], diagnostics: [] };
}

export function writeCache(baked: BakedEntity): Uint8Array {
  const texts = new TextPool();
  const pool = new TablePool();
  const entity = new EntityWriter(texts, pool).entity(baked);

  const directory = new ByteWriter();
  const bytes = new ByteWriter(64);
  const floats: Float32Array[] = [];
  directory.uint(pool.tables.length);
  for (const table of pool.tables) {
    if (table instanceof Uint8Array) {
      directory.uint(table.length * TABLE_KINDS + TABLE.flags);
      bytes.append(table);
    } else {
      directory.uint(table.length * TABLE_KINDS + TABLE.floats);
      floats.push(table);
    }
  }
  return writeFile(
    [
      [SECTION.text, texts.section()],
      [SECTION.entity, entity],
      [SECTION.directory, directory.bytes],
      [SECTION.bytes, bytes.bytes],
    ],
    floats,
  );
}
