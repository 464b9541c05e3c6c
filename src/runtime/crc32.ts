const POLYNOMIAL = 0xedb88320;
const SLICES = 4;

let slices: Int32Array | undefined;

/** Slice `n` advances a byte that has `n` more bytes after it, so that four are taken in one step. */
function makeSlices(): Int32Array {
  const table = new Int32Array(SLICES * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
    table[byte] = crc;
  }
  for (let at = 256; at < table.length; at++) {
    const shorter = table[at - 256];
    table[at] = (shorter >>> 8) ^ table[shorter & 255];
  }
  return table;
}

/** The CRC-32 of zlib and PNG. */
export function crc32(bytes: Uint8Array): number {
  const table = (slices ??= makeSlices());
  let crc = -1;
  let at = 0;
  for (const end = bytes.length - SLICES; at <= end; at += SLICES) {
    crc ^= bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}
