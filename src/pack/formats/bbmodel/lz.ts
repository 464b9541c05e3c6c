import { error, Refusal } from '../../../diagnostics/diagnostic.js';
import { overLimit, type Limits } from '../../../diagnostics/limits.js';

// Blockbench writes its backups as `<lz>` and then LZ-UTF8, in characters that carry 15 bits each.

const MARK = '<lz>';
const BITS = 15;
/** These end the data; the second says that its last byte is padding. */
const [END, END_AFTER_PADDING] = [0x8000, 0x8001];
/** Stands for 0, which not every store of text can hold. */
const ZERO = 0x8002;

/** The text of a compressed project. Any other file is given back as it is. */
export function decompress(bytes: Buffer, file: string, limits: Limits): Buffer {
  if (bytes.toString('latin1', 0, MARK.length) !== MARK) return bytes;
  const packed = toBytes(bytes.toString('utf8', MARK.length));
  const size = packed && expand(packed);
  if (!packed || size === undefined) {
    const message = 'is a compressed project that is damaged or cut short, and is left out';
    throw new Refusal(error('unreadable-file', message, { file }));
  }
  if (size > limits.fileBytes)
    throw overLimit('fileBytes', limits, `an unpacked file of ${size} bytes`, { file });
  const text = Buffer.allocUnsafe(size);
  expand(packed, text);
  return text;
}

function toBytes(text: string): Uint8Array | undefined {
  const bytes = new Uint8Array(Math.ceil((text.length * BITS) / 8));
  let length = 0;
  let held = 0;
  let heldBits = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // The bytes were packed in pairs, so a lone one at the end is only filling.
    if (code === END || code === END_AFTER_PADDING)
      return bytes.subarray(0, Math.max(0, (length & ~1) - (code - END)));
    if (code > ZERO) break;
    held = (held << BITS) | (code === ZERO ? 0 : code);
    for (heldBits += BITS; heldBits >= 8; heldBits -= 8) bytes[length++] = held >> (heldBits - 8);
    held &= (1 << heldBits) - 1;
  }
  return undefined;
}

/**
 * Gives the text's length, and writes the text if there is somewhere to. A byte that would start a UTF-8 sequence,
 * but is followed by one that cannot continue it, starts a reference to earlier text.
 */
function expand(packed: Uint8Array, text?: Buffer): number | undefined {
  let length = 0;
  for (let at = 0; at < packed.length;) {
    const lead = packed[at++];
    if (lead < 0xc0 || packed[at] >= 0x80) {
      if (text) text[length] = lead;
      length++;
      continue;
    }
    const distance = lead < 0xe0 ? packed[at++] : (packed[at++] << 8) | packed[at++];
    if (at > packed.length || distance === 0 || distance > length) return undefined;
    const end = length + (lead & 0x1f);
    // A reference may overlap its own copy, so it goes a byte at a time.
    if (text) for (let to = length; to < end; to++) text[to] = text[to - distance];
    length = end;
  }
  return length;
}
