/**
 * The game's own archive of one folder's files, which is not compressed. Mojang has not published the format;
 * community tools agree on this: a signature, a count and a version, then a record for each file, then the data.
 */
import type { ArchiveEntry } from './tree.js';

const SIGNATURE = Buffer.from('7d2725b1a0527026', 'hex');
const VERSION = 1;
const HEADER_BYTES = 16;
/** A byte for the name's length, the name, and then the data's offset and size. */
const RECORD_BYTES = 256;
const LONGEST_NAME = 247;

export const isBrarchive = (bytes: Buffer): boolean => SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length));

/** Throws an error that says what is wrong with the archive. */
export function brarchiveEntries(archive: Buffer): ArchiveEntry[] {
  if (archive.length < HEADER_BYTES || !isBrarchive(archive))
    throw new Error('it is encrypted or is no .brarchive');
  const [count, version] = [archive.readUInt32LE(8), archive.readUInt32LE(12)];
  if (version !== VERSION) throw new Error(`version ${version} of .brarchive is not supported`);
  const dataStart = HEADER_BYTES + count * RECORD_BYTES;
  if (dataStart > archive.length) throw new Error('it is cut short');

  const entries: ArchiveEntry[] = [];
  for (let at = HEADER_BYTES; at < dataStart; at += RECORD_BYTES) {
    if (archive[at] > LONGEST_NAME) throw new Error('its list of files is damaged');
    const name = archive.toString('utf8', at + 1, at + 1 + archive[at]);
    const start = dataStart + archive.readUInt32LE(at + RECORD_BYTES - 8);
    const size = archive.readUInt32LE(at + RECORD_BYTES - 4);
    const bytes = archive.subarray(start, start + size);
    const read = () => {
      if (bytes.length < size) throw new Error('the archive is cut short here');
      return bytes;
    };
    entries.push({ name, size: bytes.length, packedSize: bytes.length, read, readStart: () => bytes });
  }
  return entries;
}
