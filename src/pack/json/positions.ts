import { isObjectAt, JsonFault, outline, skipSpace } from './outline.js';
import { keyOf } from './parse.js';

const LF = 0x0a;
const CR = 0x0d;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LOWER_U = 0x75;

/** Finds values and lines in one file. Each container is looked into once, and only when asked for. */
export class Positions {
  private readonly containers = new Map<number, Map<string | number, number>>();
  /** The starts of the lines, known as far as `scanned`. */
  private readonly lineStarts = [0];
  private scanned = 0;
  /** The last answer. Counting on from it keeps a file that is one long line cheap. */
  private last = { offset: 0, line: 1, column: 1 };

  constructor(private readonly bytes: Buffer) {}

  /** Where the document starts. */
  root(): number {
    return unlessBroken(() => skipSpace(this.bytes, 0), 0);
  }

  /** Where each child of the container at `offset` starts, in the file's order. */
  children(offset: number): ReadonlyMap<string | number, number> {
    let starts = this.containers.get(offset);
    if (!starts) {
      const { bytes } = this;
      const keyed = isObjectAt(bytes, offset);
      const children = unlessBroken(() => outline(bytes, offset, 1, Infinity).children, []);
      starts = new Map(children.map((child, index) => [keyed ? keyOf(bytes, child) : index, child.start]));
      this.containers.set(offset, starts);
    }
    return starts;
  }

  /** Where character `index` of the string at `offset` is written, escapes and all. */
  inString(offset: number, index: number): number {
    const { bytes } = this;
    if (bytes[offset] !== QUOTE) return offset;
    let at = offset + 1;
    for (let read = 0; read < index && at < bytes.length && bytes[at] !== QUOTE; read++) {
      const byte = bytes[at];
      if (byte === BACKSLASH) at += bytes[at + 1] === LOWER_U ? 6 : 2;
      else if (byte === CR && bytes[at + 1] === LF) at += 2;
      else at += byte < 0x80 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
      // Four bytes of UTF-8 are two units of a JavaScript string.
      if (byte >= 0xf0) read++;
    }
    return at;
  }

  lineAndColumn(offset: number): { line: number; column: number } {
    const { bytes, lineStarts } = this;
    for (let at = this.scanned; at < offset; at++) {
      const byte = bytes[at];
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) lineStarts.push(at + 1);
    }
    this.scanned = Math.max(this.scanned, offset);

    let [low, high] = [0, lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    const line = low + 1;
    const from = this.last.line === line ? this.last : { offset: lineStarts[low], column: 1 };
    const between = bytes.toString('utf8', Math.min(from.offset, offset), Math.max(from.offset, offset));
    const column = from.column + Math.sign(offset - from.offset) * between.length;
    this.last = { offset, line, column };
    return { line, column };
  }
}

function unlessBroken<T>(scan: () => T, fallback: T): T {
  try {
    return scan();
  } catch (thrown) {
    if (thrown instanceof JsonFault) return fallback;
    throw thrown;
  }
}
