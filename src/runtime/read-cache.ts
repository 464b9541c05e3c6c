import type { ByteReader } from './byte-reader.js';
import { SECTION, type Loss } from './format.js';
import { EntityReader } from './read-entity.js';
import { addAliases, addJumps, markUnscaledLocators, readLoss } from './read-extras.js';
import { Sections } from './read-sections.js';
import { readTables, type Table } from './read-tables.js';
import type { BakedEntity } from './tables.js';

/** All that a cache holds, with what `inspect` needs to account for its size. */
export interface CacheContents {
  readonly entity: BakedEntity;
  /** Each stored table once. */
  readonly tables: readonly Table[];
  /** What those tables take in the file. */
  readonly tableBytes: number;
  readonly loss?: Loss;
}

/** Checks a cache and reads it. Plain tables are views of `bytes`. Throws a `CacheError`, and nothing else. */
export function readCache(bytes: Uint8Array): BakedEntity {
  return readCacheContents(bytes).entity;
}

export function readCacheContents(bytes: Uint8Array): CacheContents {
  // A plain view, so that the tables are never Node buffers.
  const sections = new Sections(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length));
  const texts = readTexts(sections.reader(SECTION.text));
  const tables = readTables(sections);
  const entity = new EntityReader(sections.reader(SECTION.entity), texts, tables).entity();
  if (sections.has(SECTION.jumps)) addJumps(sections.reader(SECTION.jumps), entity, tables);
  if (sections.has(SECTION.aliases)) addAliases(sections.reader(SECTION.aliases), entity, texts);
  if (sections.has(SECTION.unscaledLocators))
    markUnscaledLocators(sections.reader(SECTION.unscaledLocators), entity);
  return {
    entity,
    tables,
    tableBytes: sections.bytes(SECTION.floats).length + sections.bytes(SECTION.bytes).length,
    loss: sections.has(SECTION.loss) ? readLoss(sections.reader(SECTION.loss), texts) : undefined,
  };
}

function readTexts(source: ByteReader): string[] {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const lengths = source.list(() => source.uint());
  // Copied, because browsers refuse to decode from a SharedArrayBuffer.
  const texts = lengths.map((length) => decoder.decode(source.take(length).slice()));
  source.finish();
  return texts;
}
