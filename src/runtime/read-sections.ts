import { ByteReader } from './byte-reader.js';
import { CacheError, damaged } from './cache-error.js';
import { crc32 } from './crc32.js';
import { HEADER, MAGIC, SECTION, SECTION_ENTRY_BYTES, VERSION } from './format.js';

const KNOWN_TAGS: readonly string[] = Object.values(SECTION);

/** A file's sections, found once its header and checksum have passed. */
export class Sections {
  private readonly byTag = new Map<string, Uint8Array>();

  constructor(file: Uint8Array) {
    const view = new DataView(file.buffer, file.byteOffset, file.length);
    checkHeader(file, view);

    const count = view.getUint32(HEADER.sectionCount, true);
    const listEnd = HEADER.sections + count * SECTION_ENTRY_BYTES;
    if (listEnd > file.length) throw damaged('its list of sections runs past the end');
    for (let entry: number = HEADER.sections; entry < listEnd; entry += SECTION_ENTRY_BYTES) {
      const tag = String.fromCharCode(...file.subarray(entry, entry + 4));
      const start = view.getUint32(entry + 4, true);
      const end = start + view.getUint32(entry + 8, true);
      if (!/^[A-Za-z][A-Za-z0-9]{3}$/.test(tag)) throw damaged('a section has no valid tag');
      if (start < listEnd || end > file.length) throw damaged(`section ${tag} is out of bounds`);
      if (this.byTag.has(tag)) throw damaged(`section ${tag} occurs twice`);
      if (KNOWN_TAGS.includes(tag)) this.byTag.set(tag, file.subarray(start, end));
      else if (/^[A-Z]/.test(tag)) throw newer(`has a section ${tag} that this reader does not know`);
    }
  }

  has(tag: string): boolean {
    return this.byTag.has(tag);
  }

  bytes(tag: string): Uint8Array {
    const bytes = this.byTag.get(tag);
    if (!bytes) throw damaged(`section ${tag} is missing`);
    return bytes;
  }

  reader(tag: string): ByteReader {
    return new ByteReader(this.bytes(tag), tag);
  }
}

function checkHeader(file: Uint8Array, view: DataView): void {
  if (file.subarray(0, MAGIC.length).some((byte, at) => byte !== MAGIC[at])) {
    throw new CacheError('not-a-cache', 'This is not a bonebake cache: it lacks the magic number.');
  }
  if (file.length < HEADER.sections) throw truncated(`${file.length} bytes are less than its header`);

  const version = view.getUint32(HEADER.version, true);
  if (version > VERSION) throw newer(`has format version ${version}, and this reader knows up to ${VERSION}`);
  if (version === 0) throw damaged('its version is 0');

  const length = view.getUint32(HEADER.length, true);
  if (file.length < length) throw truncated(`it has ${file.length} of its ${length} bytes`);
  if (file.length > length) throw damaged(`it has ${file.length} bytes where its header says ${length}`);
  if (crc32(file.subarray(HEADER.length)) !== view.getUint32(HEADER.checksum, true)) {
    throw damaged('its checksum does not match, so it was altered after it was written');
  }
}

function truncated(what: string): CacheError {
  return new CacheError('truncated', `The cache is cut short: ${what}. Copy or bake it again.`);
}

function newer(what: string): CacheError {
  return new CacheError('newer-version', `The cache is from a newer bonebake: it ${what}. Update bonebake.`);
}
