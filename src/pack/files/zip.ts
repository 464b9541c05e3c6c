/**
 * The zip container, over Node's own inflater. That one stops at a given size, so an entry that lies about
 * its size costs no more time or memory than an honest one.
 */
import { isUtf8 } from 'node:buffer';
import zlib from 'node:zlib';
import type { ArchiveEntry } from './tree.js';

interface Stream {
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
const ZIP64_END = Buffer.from('PK\x06\x06', 'latin1');
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_FIELD = 1;
const UNICODE_PATH_FIELD = 0x7075;
const IN_ZIP64_FIELD = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;
/** Enough of a deflated stream to get past its code tables to the first bytes. */
const PACKED_START = 1024;

/** The upper half of code page 437, in which Windows Explorer writes names. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

/** The entries of the central directory. Throws if that is missing or damaged. */
export function* zipEntries(zip: Buffer): Generator<ArchiveEntry> {
  const directory = findDirectory(zip);
  for (let { count, start: at } = directory; count > 0; count--) {
    if (zip.readUInt32LE(at) !== DIRECTORY_RECORD) throw new Error('damaged directory');
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    const extra = zip.subarray(nameEnd, nameEnd + zip.readUInt16LE(at + 30));
    const wide = extraField(extra, ZIP64_FIELD);
    let taken = -8;
    // The values that do not fit in the record follow one another in the zip64 field, in this order.
    const [size, packedSize, headerOffset] = [24, 20, 42]
      .map((field) => zip.readUInt32LE(at + field))
      .map((value) => (value === IN_ZIP64_FIELD && wide ? readUInt64(wide, (taken += 8)) : value));
    const stream: Stream = {
      size,
      packedSize,
      headerOffset: headerOffset + directory.leadingBytes,
      method: zip.readUInt16LE(at + 10),
      checksum: zip.readUInt32LE(at + 16),
      isEncrypted: (zip.readUInt16LE(at + 8) & 1) !== 0,
    };
    yield {
      name: entryName(zip.subarray(at + 46, nameEnd), extra),
      size,
      packedSize,
      read: () => unpack(zip, stream),
      readStart: () => unpackStart(zip, stream),
    };
    at = nameEnd + extra.length + zip.readUInt16LE(at + 32);
  }
}

/** Bytes before the archive, such as a program that unpacks it, are mostly not counted in its offsets. */
function findDirectory(zip: Buffer): { count: number; start: number; leadingBytes: number } {
  let end = zip.length < 22 ? -1 : zip.lastIndexOf(DIRECTORY_END, zip.length - 22);
  if (end < 0) throw new Error('no directory');
  let [count, size, offset] = [
    zip.readUInt16LE(end + 10),
    zip.readUInt32LE(end + 12),
    zip.readUInt32LE(end + 16),
  ];
  if (end >= 20 && zip.readUInt32LE(end - 20) === ZIP64_LOCATOR) {
    end = zip.lastIndexOf(ZIP64_END, Math.max(0, end - 20 - 56));
    if (end < 0) throw new Error('no directory');
    [count, size, offset] = [32, 40, 48].map((field) => readUInt64(zip, end + field));
  }
  const start = end - size;
  const isShifted = start > offset && zip.readUInt32LE(start) === DIRECTORY_RECORD;
  return isShifted
    ? { count, start, leadingBytes: start - offset }
    : { count, start: offset, leadingBytes: 0 };
}

/** The flag for UTF-8 is not trusted: many programs leave it out, and a code page is almost never valid UTF-8. */
function entryName(name: Buffer, extra: Buffer): string {
  if (isUtf8(name)) return name.toString();
  // Info-ZIP and WinRAR add the name in UTF-8, after a version and a checksum.
  const unicode = extraField(extra, UNICODE_PATH_FIELD)?.subarray(5);
  if (unicode?.length && isUtf8(unicode)) return unicode.toString();
  return name.toString('latin1').replace(/[\x80-\xff]/g, (char) => CP437[char.charCodeAt(0) - 0x80]);
}

/** Throws an error that says why the entry cannot be unpacked. */
function unpack(zip: Buffer, stream: Stream): Buffer {
  const { method, size, checksum } = stream;
  if (stream.isEncrypted) throw new Error('it is encrypted');
  if (method !== STORED && method !== DEFLATED)
    throw new Error(`compression method ${method} is not supported`);
  const bytes = contentOf(zip, stream, { maxOutputLength: size + 1 });
  // `crc32` came with Node 20.15.
  if (bytes?.length !== size || (zlib.crc32?.(bytes) ?? checksum) !== checksum)
    throw new Error('the archive is damaged here');
  return bytes;
}

function unpackStart(zip: Buffer, stream: Stream): Buffer {
  const start = { ...stream, packedSize: Math.min(stream.packedSize, PACKED_START) };
  const options = { maxOutputLength: stream.size + 1, finishFlush: zlib.constants.Z_SYNC_FLUSH };
  return contentOf(zip, start, options) ?? Buffer.alloc(0);
}

function contentOf(
  zip: Buffer,
  { headerOffset: at, packedSize, method }: Stream,
  options: zlib.ZlibOptions,
): Buffer | undefined {
  try {
    if (zip.readUInt32LE(at) !== LOCAL_HEADER) return undefined;
    const start = at + 30 + zip.readUInt16LE(at + 26) + zip.readUInt16LE(at + 28);
    const packed = zip.subarray(start, start + packedSize);
    return method === STORED ? packed : zlib.inflateRawSync(packed, options);
  } catch {
    return undefined;
  }
}

/** The data of one of an entry's extra fields. */
function extraField(extra: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === id) return extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
  }
  return undefined;
}

const readUInt64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
