import { isUtf8 } from 'node:buffer';

const OPEN_OBJECT = 0x7b;

export interface Utf8 {
  /** Without a byte-order mark. A view of the same memory where the file was UTF-8 already. */
  readonly bytes: Buffer;
  /** How a file that is not valid Unicode was read, and where in `bytes` the doubt begins. */
  readonly guess?: { readonly reading: string; readonly offset: number };
}

/** JSON starts with an ASCII character, so the zeros among the first bytes give an unmarked encoding away. */
export function toUtf8(raw: Buffer): Utf8 {
  if (raw[0] === OPEN_OBJECT && raw[1] !== 0 && isUtf8(raw)) return { bytes: raw };
  const head = raw.length < 4 ? raw.toString('hex') : raw.toString('hex', 0, 4);
  if (/^(fffe0000|..000000)/.test(head)) return fromText(decodeUtf32(raw, true));
  if (head.startsWith('0000')) return fromText(decodeUtf32(raw, false));
  if (/^(fffe|..00)/.test(head)) return fromText(new TextDecoder('utf-16le').decode(Buffer.from(raw)));
  if (/^(feff|00)/.test(head)) return fromText(new TextDecoder('utf-16be').decode(Buffer.from(raw)));

  let bytes = raw;
  while (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) bytes = bytes.subarray(3);
  if (isUtf8(bytes)) return { bytes };
  // Text in a code page almost never forms UTF-8 by chance, so where most of it does, the rest is damage.
  const lossy = bytes.toString();
  const count = (pattern: RegExp) => lossy.match(pattern)?.length ?? 0;
  if (count(/[\x80-\ufffc]/g) >= count(/\ufffd/g)) {
    return {
      bytes: Buffer.from(lossy),
      guess: { reading: 'UTF-8 with unknown characters', offset: Buffer.from(lossy).indexOf('\ufffd') },
    };
  }
  // Without `stream`, some Node versions decode this code page as Latin-1.
  const text = new TextDecoder('windows-1252').decode(Buffer.from(bytes), { stream: true });
  return {
    bytes: Buffer.from(text),
    guess: { reading: 'Windows-1252', offset: bytes.findIndex((byte) => byte >= 0x80) },
  };
}

function fromText(text: string): Utf8 {
  return { bytes: Buffer.from(text.replace(/^\ufeff/, '')) };
}

function decodeUtf32(raw: Buffer, littleEndian: boolean): string {
  let text = '';
  for (let at = 0; at + 4 <= raw.length; at += 4) {
    const code = littleEndian ? raw.readUInt32LE(at) : raw.readUInt32BE(at);
    text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }
  return text;
}
