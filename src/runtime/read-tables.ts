import { damaged } from './cache-error.js';
import { SECTION, TABLE, TABLE_KINDS } from './format.js';
import { readQuantised } from './read-quantised.js';
import type { Sections } from './read-sections.js';

export type Table = Float32Array | Uint8Array;

/** Every table, in the directory's order. Only the quantised ones take memory of their own. */
export function readTables(sections: Sections): Table[] {
  const directory = sections.reader(SECTION.directory);
  const bytes = sections.reader(SECTION.bytes);
  const floats = asFloats(sections.bytes(SECTION.floats));
  let floatsUsed = 0;

  const tables = directory.list((): Table => {
    const entry = directory.uint();
    const length = Math.floor(entry / TABLE_KINDS);
    switch (entry % TABLE_KINDS) {
      case TABLE.floats:
        floatsUsed += length;
        return floats.subarray(floatsUsed - length, floatsUsed);
      case TABLE.flags: {
        const flags = bytes.take(length);
        if (flags.some((flag) => flag > 1)) throw bytes.fault('a flag is neither 0 nor 1');
        return flags;
      }
      case TABLE.quantised:
        return readQuantised(bytes, length);
      default:
        throw directory.fault('a table is of an unknown kind');
    }
  });

  if (floatsUsed !== floats.length) throw damaged(`its tables do not add up to section ${SECTION.floats}`);
  directory.finish();
  bytes.finish();
  return tables;
}

/** A view where the caller's buffer is aligned; a copy where the file sits at an odd place in it. */
function asFloats(bytes: Uint8Array): Float32Array {
  if (bytes.length % 4 !== 0) throw damaged(`section ${SECTION.floats} does not hold whole numbers of f32`);
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Float32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
}
