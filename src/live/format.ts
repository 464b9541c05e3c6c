import { crc32 } from '../runtime/crc32.js';
import { damaged, ProgramError } from './program-error.js';

// The container of a program. docs/live.md gives the whole layout.

export const PROGRAM_EXTENSION = '.bbprogram';

/** As in PNG, the high bit and the line ends expose a transfer in text mode. */
const MAGIC = [0x89, 0x42, 0x42, 0x50, 0x0d, 0x0a, 0x1a, 0x0a];
/** Of the container, the description, and the VM's exports and imports. */
const VERSION = 1;
/** Where each u32 of the header is. The checksum covers the file from `lengths` on. */
const HEADER = { version: 8, checksum: 12, lengths: 16, end: 28 } as const;

/** The VM's WebAssembly, the image that only that VM can read, and the host's description as JSON. */
export type Parts = readonly [vm: Uint8Array, image: Uint8Array, description: Uint8Array];

export function joinParts(parts: Parts): Uint8Array {
  const bytes = new Uint8Array(parts.reduce<number>((sum, part) => sum + part.length, HEADER.end));
  const header = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  header.setUint32(HEADER.version, VERSION, true);
  let at: number = HEADER.end;
  parts.forEach((part, index) => {
    header.setUint32(HEADER.lengths + index * 4, part.length, true);
    bytes.set(part, at);
    at += part.length;
  });
  header.setUint32(HEADER.checksum, crc32(bytes.subarray(HEADER.lengths)), true);
  return bytes;
}

/** Checks a file, and gives copies of its parts. */
export function splitParts(bytes: Uint8Array): Parts {
  if (bytes.length === 0 || MAGIC.some((byte, at) => at < bytes.length && bytes[at] !== byte))
    throw new ProgramError(
      'not-a-program',
      'This is not a bonebake program. Bake one with --format program.',
    );
  const cutShort = new ProgramError('truncated', `The program is cut short, at ${bytes.length} bytes.`);
  if (bytes.length < HEADER.end) throw cutShort;

  const header = new DataView(bytes.buffer, bytes.byteOffset, HEADER.end);
  const version = header.getUint32(HEADER.version, true);
  if (version > VERSION) {
    const message = `The program is of version ${version}, but this bonebake/live reads up to ${VERSION}. Update bonebake.`;
    throw new ProgramError('newer-version', message);
  }
  if (version === 0) throw damaged('its version is 0');

  let end: number = HEADER.end;
  const [vm, image, description] = [0, 4, 8].map((at) => {
    const start = end;
    end += header.getUint32(HEADER.lengths + at, true);
    return bytes.slice(start, end);
  });
  if (end > bytes.length) throw cutShort;
  if (end < bytes.length) throw damaged('it goes on past its end');
  if (crc32(bytes.subarray(HEADER.lengths)) !== header.getUint32(HEADER.checksum, true))
    throw damaged('its checksum does not match');
  return [vm, image, description];
}
