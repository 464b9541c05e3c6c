/**
 * Checks JSON as people write it and finds where its outer values lie, without building any of them.
 * Beyond the standard it takes comments, trailing commas, raw line breaks in strings and numbers such
 * as `.5`. Whatever passes here, `parseJson` can read.
 */

/** A value's bytes, from `start` up to `end`. */
export interface Outline {
  /** The bytes of a member's key, quotes included; both are 0 for an element or the document. */
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly start: number;
  readonly end: number;
  /** Empty below the levels that were asked for. */
  readonly children: readonly Outline[];
}

export class JsonFault extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

export class JsonTooDeep extends JsonFault {}

/** An enum, so that the bundler writes the numbers into the loops; a bundled constant is a memory load. */
const enum Byte {
  Tab = 0x09,
  Lf = 0x0a,
  Cr = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  UpperE = 0x45,
  OpenList = 0x5b,
  Backslash = 0x5c,
  CloseList = 0x5d,
  LowerE = 0x65,
  OpenObject = 0x7b,
  CloseObject = 0x7d,
}

const ESCAPE = /^\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/;
const NO_CHILDREN: readonly Outline[] = [];

/** Outlines the value at `start`, with `levels` levels of its children. Throws a `JsonFault`. */
export function outline(bytes: Buffer, start: number, levels: number, maxDepth: number): Outline {
  const children: Outline[] = [];
  const end = skipValue(bytes, start, maxDepth, children, levels);
  return { keyStart: 0, keyEnd: 0, start, end, children };
}

export const isObjectAt = (bytes: Buffer, at: number): boolean => bytes[at] === Byte.OpenObject;
export const isListAt = (bytes: Buffer, at: number): boolean => bytes[at] === Byte.OpenList;

/** Passes white space and comments. */
export function skipSpace(bytes: Buffer, at: number): number {
  for (const length = bytes.length; at < length; at++) {
    const byte = bytes[at];
    if (byte > Byte.Slash) break;
    if (byte === Byte.Tab || byte === Byte.Space || byte === Byte.Lf || byte === Byte.Cr) continue;
    if (byte !== Byte.Slash) break;
    at = skipComment(bytes, at) - 1;
  }
  return at;
}

function skipComment(bytes: Buffer, at: number): number {
  if (bytes[at + 1] === Byte.Star) {
    const close = bytes.indexOf('*/', at + 2);
    if (close < 0) throw new JsonFault('this comment is never closed', at);
    return close + 2;
  }
  if (bytes[at + 1] !== Byte.Slash) throw unexpected(bytes, at, '"//" or "/*"');
  while (at < bytes.length && bytes[at] !== Byte.Lf && bytes[at] !== Byte.Cr) at++;
  return at;
}

function skipValue(
  bytes: Buffer,
  at: number,
  depth: number,
  children: Outline[] | undefined,
  levels: number,
): number {
  const byte = bytes[at];
  if (byte === Byte.Quote) return skipString(bytes, at);
  if (byte === Byte.OpenList || byte === Byte.OpenObject)
    return skipContainer(bytes, at, depth, children, levels);
  return byte <= Byte.Nine ? skipNumber(bytes, at) : skipWord(bytes, at);
}

function skipContainer(
  bytes: Buffer,
  at: number,
  depth: number,
  children: Outline[] | undefined,
  levels: number,
): number {
  if (depth <= 0) throw new JsonTooDeep('nested too deeply', at);
  const keyed = bytes[at] === Byte.OpenObject;
  const close = keyed ? Byte.CloseObject : Byte.CloseList;

  at = skipSpace(bytes, at + 1);
  while (bytes[at] !== close) {
    let keyStart = 0;
    let keyEnd = 0;
    if (keyed) {
      if (bytes[at] !== Byte.Quote) throw unexpected(bytes, at, 'a key in double quotes or "}"');
      keyStart = at;
      keyEnd = skipString(bytes, at);
      at = skipSpace(bytes, keyEnd);
      if (bytes[at] !== Byte.Colon) throw unexpected(bytes, at, '":"');
      at = skipSpace(bytes, at + 1);
    }
    const inner = levels > 1 ? [] : undefined;
    const end = skipValue(bytes, at, depth - 1, inner, levels - 1);
    children?.push({ keyStart, keyEnd, start: at, end, children: inner ?? NO_CHILDREN });

    at = skipSpace(bytes, end);
    if (bytes[at] === Byte.Comma) at = skipSpace(bytes, at + 1);
    else if (bytes[at] !== close) throw unexpected(bytes, at, keyed ? '"," or "}"' : '"," or "]"');
  }
  return at + 1;
}

function skipString(bytes: Buffer, start: number): number {
  for (let at = start + 1, length = bytes.length; at < length; at++) {
    const byte = bytes[at];
    if (byte === Byte.Quote) return at + 1;
    if (byte !== Byte.Backslash) continue;
    if (!ESCAPE.test(bytes.toString('latin1', at, at + 6))) {
      throw new JsonFault('this backslash starts no escape; write "\\\\" or "/"', at);
    }
    at++;
  }
  throw new JsonFault('this string is never closed', start);
}

function skipNumber(bytes: Buffer, start: number): number {
  const first = bytes[start] === Byte.Minus || bytes[start] === Byte.Plus ? start + 1 : start;
  let at = skipDigits(bytes, first);
  const hasPoint = bytes[at] === Byte.Dot;
  if (hasPoint) at = skipDigits(bytes, at + 1);
  if (at - first === (hasPoint ? 1 : 0)) throw unexpected(bytes, start, 'a value');
  if (bytes[at] !== Byte.LowerE && bytes[at] !== Byte.UpperE) return at;

  const exponent = bytes[at + 1] === Byte.Minus || bytes[at + 1] === Byte.Plus ? at + 2 : at + 1;
  at = skipDigits(bytes, exponent);
  if (at === exponent) throw unexpected(bytes, at, 'an exponent');
  return at;
}

function skipDigits(bytes: Buffer, at: number): number {
  while (bytes[at] >= Byte.Zero && bytes[at] <= Byte.Nine) at++;
  return at;
}

function skipWord(bytes: Buffer, at: number): number {
  const word = /^(?:true|false|null)/.exec(bytes.toString('latin1', at, at + 5));
  if (!word) throw unexpected(bytes, at, 'a value');
  return at + word[0].length;
}

function unexpected(bytes: Buffer, at: number, expected: string): JsonFault {
  const code = bytes.toString('utf8', at, at + 4).codePointAt(0);
  let found = 'the end of the file';
  if (code !== undefined) {
    const printable = code > Byte.Space && code < 0x7f;
    found = printable
      ? `'${String.fromCharCode(code)}'`
      : `the character U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  }
  return new JsonFault(`expected ${expected} but found ${found}`, at);
}
