/**
 * The zip container, over Node's own inflater. That one stops at a given size, so an entry that lies about
 * its size costs no more time or memory than an honest one.
 */
import { isUtf8 } from 'node:buffer';
import zlib from 'node:zlib';

export interface ZipEntry {
  readonly name: string;
  /** Once unpacked, by the entry's own account. */
  readonly size: number;
  readonly packedSize: number;
  readonly headerOffset: number;
  readonly method: number;
  readonly checksum: number;
  readonly isEncrypted: boolean;
}

const LOCAL_HEADER = 0x04034b50;
const DIRECTORY_RECORD = 0x02014b50;
const DIRECTORY_END = Buffer.from('PK\x05\x06', 'latin1');
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_FIELD = 1;
const IN_ZIP64_FIELD = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

/** The entries of the central directory. Throws if that is missing or damaged. */
export function* zipEntries(zip: Buffer): Generator<ZipEntry> {
  const end = zip.length < 22 ? -1 : zip.lastIndexOf(DIRECTORY_END, zip.length - 22);
  if (end < 0) throw new Error('no directory');
  let count = zip.readUInt16LE(end + 10);
  let at = zip.readUInt32LE(end + 16);
  if (end >= 20 && zip.readUInt32LE(end - 20) === ZIP64_LOCATOR) {
    const end64 = readUInt64(zip, end - 12);
    count = readUInt64(zip, end64 + 32);
    at = readUInt64(zip, end64 + 48);
  }
  for (; count > 0; count--) {
    if (zip.readUInt32LE(at) !== DIRECTORY_RECORD) throw new Error('damaged directory');
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    const extraEnd = nameEnd + zip.readUInt16LE(at + 30);
    const name = zip.subarray(at + 46, nameEnd);
    let wide = zip64Field(zip, nameEnd, extraEnd) - 8;
    // The values that do not fit in the record follow one another in the zip64 field, in this order.
    const [size, packedSize, headerOffset] = [24, 20, 42]
      .map((field) => zip.readUInt32LE(at + field))
      .map((value) => (value === IN_ZIP64_FIELD && wide > 0 ? readUInt64(zip, (wide += 8)) : value));
    yield {
      name: name.toString(isUtf8(name) ? 'utf8' : 'latin1'),
      size,
      packedSize,
      headerOffset,
      method: zip.readUInt16LE(at + 10),
      checksum: zip.readUInt32LE(at + 16),
      isEncrypted: (zip.readUInt16LE(at + 8) & 1) !== 0,
    };
    at = extraEnd + zip.readUInt16LE(at + 32);
  }
}

/** Throws an error that says why the entry cannot be unpacked. */
export function unpack(zip: Buffer, entry: ZipEntry): Buffer {
  const { method, size, checksum } = entry;
  if (entry.isEncrypted) throw new Error('it is encrypted');
  if (method !== STORED && method !== DEFLATED)
    throw new Error(`compression method ${method} is not supported`);
  const bytes = contentOf(zip, entry);
  // `crc32` came with Node 20.15.
  if (bytes?.length !== size || (zlib.crc32?.(bytes) ?? checksum) !== checksum)
    throw new Error('the archive is damaged here');
  return bytes;
}

function contentOf(
  zip: Buffer,
  { headerOffset: at, packedSize, method, size }: ZipEntry,
): Buffer | undefined {
  try {
    if (zip.readUInt32LE(at) !== LOCAL_HEADER) return undefined;
    const start = at + 30 + zip.readUInt16LE(at + 26) + zip.readUInt16LE(at + 28);
    const packed = zip.subarray(start, start + packedSize);
    return method === STORED ? packed : zlib.inflateRawSync(packed, { maxOutputLength: size + 1 });
  } catch {
    return undefined;
  }
}

/** Where the zip64 field's values start among an entry's extra fields, or 0. */
function zip64Field(zip: Buffer, start: number, end: number): number {
  for (let at = start; at + 4 <= end; at += 4 + zip.readUInt16LE(at + 2)) {
    if (zip.readUInt16LE(at) === ZIP64_FIELD) return at + 4;
  }
  return 0;
}

const readUInt64 = (zip: Buffer, at: number): number => Number(zip.readBigUInt64LE(at));
