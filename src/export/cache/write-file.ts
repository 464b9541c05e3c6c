import zlib from 'node:zlib';
import { error, Refusal } from '../../diagnostics/diagnostic.js';
import { crc32 } from '../../runtime/crc32.js';
import {
  FLOAT_ALIGNMENT,
  HEADER,
  MAGIC,
  SECTION,
  SECTION_ENTRY_BYTES,
  VERSION,
} from '../../runtime/format.js';

const MAX_FILE_BYTES = 2 ** 32 - 1;

/** The native one came with Node 20.15. */
const checksum: (bytes: Uint8Array) => number = zlib.crc32 ?? crc32;

export type Section = readonly [tag: string, bytes: Uint8Array];

/** Lays out the header, the sections, and last the float tables, which are copied only this once. */
export function writeFile(sections: readonly Section[], floats: readonly Float32Array[]): Uint8Array {
  const listEnd = HEADER.sections + (sections.length + 1) * SECTION_ENTRY_BYTES;
  const sectionsEnd = sections.reduce((end, section) => end + section[1].length, listEnd);
  const floatsStart = Math.ceil(sectionsEnd / FLOAT_ALIGNMENT) * FLOAT_ALIGNMENT;
  const floatCount = floats.reduce((count, table) => count + table.length, 0);
  const length = floatsStart + floatCount * 4;
  if (length > MAX_FILE_BYTES) {
    const message = `The cache would take ${length} bytes, and one file holds 4 GiB; bake fewer clips with --clip, or pass --tolerance`;
    throw new Refusal(error('cache-too-large', message));
  }

  const file = new Uint8Array(length);
  const view = new DataView(file.buffer);
  let entry: number = HEADER.sections;
  const list = (tag: string, start: number, size: number): void => {
    for (let at = 0; at < 4; at++) file[entry + at] = tag.charCodeAt(at);
    view.setUint32(entry + 4, start, true);
    view.setUint32(entry + 8, size, true);
    entry += SECTION_ENTRY_BYTES;
  };

  let start = listEnd;
  for (const [tag, bytes] of sections) {
    list(tag, start, bytes.length);
    file.set(bytes, start);
    start += bytes.length;
  }
  list(SECTION.floats, floatsStart, floatCount * 4);
  copyTables(floats, new Float32Array(file.buffer, floatsStart, floatCount));

  file.set(MAGIC);
  view.setUint32(HEADER.version, VERSION, true);
  view.setUint32(HEADER.length, length, true);
  view.setUint32(HEADER.sectionCount, sections.length + 1, true);
  view.setUint32(HEADER.checksum, checksum(file.subarray(HEADER.length)), true);
  return file;
}

function copyTables(tables: readonly Float32Array[], out: Float32Array): void {
  for (let index = 0, at = 0; index < tables.length; at += tables[index++].length) out.set(tables[index], at);
}
