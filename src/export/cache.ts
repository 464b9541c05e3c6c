import { CACHE_EXTENSION, SECTION, TABLE, TABLE_KINDS } from '../runtime/format.js';
import type { BakedEntity } from '../runtime/tables.js';
import { ByteWriter } from './cache/byte-writer.js';
import { quantise, type ErrorBound } from './cache/quantise.js';
import { TablePool } from './cache/table-pool.js';
import { TextPool } from './cache/text-pool.js';
import { EntitySectionWriter } from './cache/write-entity.js';
import { aliasSection, jumpSection, lossSection, unscaledLocatorSection } from './cache/write-extras.js';
import { writeFile, type Section } from './cache/write-file.js';
import type { Exported, ExportOptions, ExportSource } from './exporter.js';

/** The `cache` format, as docs/cache-format.md lays it out. */
export function exportCache(
  { baked, geometries }: ExportSource,
  { stem, tolerance }: ExportOptions,
): Exported {
  const bytes = writeCache(baked, tolerance ? { tolerance, geometries } : undefined);
  return { files: [{ path: stem + CACHE_EXTENSION, bytes }], diagnostics: [] };
}

/** Lossless, unless it is given a bound. */
export function writeCache(baked: BakedEntity, bound?: ErrorBound): Uint8Array {
  const texts = new TextPool();
  const pool = new TablePool();
  const writer = new EntitySectionWriter(texts, pool);
  const entity = writer.entity(baked);
  const quantised = bound && quantise(baked, pool, bound);

  const directory = new ByteWriter();
  const bytes = new ByteWriter(64);
  const floats: Float32Array[] = [];
  directory.uint(pool.tables.length);
  pool.tables.forEach((table, index) => {
    const packed = quantised?.tables.get(index);
    if (packed) {
      directory.uint((table.length / 3) * TABLE_KINDS + TABLE.quantised);
      bytes.append(packed);
    } else if (table instanceof Uint8Array) {
      directory.uint(table.length * TABLE_KINDS + TABLE.flags);
      bytes.append(table);
    } else {
      directory.uint(table.length * TABLE_KINDS + TABLE.floats);
      floats.push(table);
    }
  });

  const sections: Section[] = [
    [SECTION.entity, entity],
    [SECTION.directory, directory.bytes],
    [SECTION.bytes, bytes.bytes],
  ];
  const extras = [
    jumpSection(writer.movingChannels, pool),
    aliasSection(baked, texts),
    unscaledLocatorSection(baked),
  ];
  if (quantised) extras.push(lossSection(quantised.loss, texts));
  sections.push(...extras.filter((section) => section[1].length > 0));
  // Made last, once every text is known.
  sections.unshift([SECTION.text, texts.section()]);
  return writeFile(sections, floats);
}
