import { crc32 } from '../../../src/runtime/crc32.js';

export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Makes the header's length and checksum fit again, so that damage reaches the code behind them. */
export function mend(bytes) {
  if (bytes.length < 24) return bytes;
  viewOf(bytes).setUint32(16, bytes.length, true);
  viewOf(bytes).setUint32(12, crc32(bytes.subarray(16)), true);
  return bytes;
}

/** A file's sections by tag. */
export function split(file) {
  const view = viewOf(file);
  const entries = Array.from({ length: view.getUint32(20, true) }, (_, index) => {
    const [start, length] = [28, 32].map((at) => view.getUint32(at + index * 12, true));
    return [
      String.fromCharCode(...file.subarray(24 + index * 12, 28 + index * 12)),
      file.slice(start, start + length),
    ];
  });
  return Object.fromEntries(entries);
}

/** A version 1 file with a sound header round any sections. */
export function assemble(sections) {
  const entries = Object.entries(sections);
  const header = Buffer.alloc(24 + entries.length * 12);
  header.write('\x89BBK\r\n\x1a\n\x01', 'latin1');
  header.writeUInt32LE(entries.length, 20);
  let start = header.length;
  entries.forEach(([tag, bytes], index) => {
    header.write(tag, 24 + index * 12);
    header.writeUInt32LE(start, 28 + index * 12);
    header.writeUInt32LE(bytes.length, 32 + index * 12);
    start += bytes.length;
  });
  return mend(new Uint8Array(Buffer.concat([header, ...entries.map(([, bytes]) => Uint8Array.from(bytes))])));
}
