import type { Outline } from './outline.js';

export type JsonObject = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const asList = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const MAY_HAVE_COMMENT = /\/[/*]/;
const STRING_OR_COMMENT = new RegExp(String.raw`(${STRING})|//[^\r\n]*|/\*[^]*?\*/`, 'g');
const LOOSE_TOKEN = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])|[-+.\d][-+.\deE]*`, 'g');

/** Reads a value that `outline` has passed. */
export function parseJson(bytes: Buffer, { start, end }: { start: number; end: number }): unknown {
  return parseBare(withoutComments(bytes.toString('utf8', start, end)));
}

/** Comments are by far the commonest slip, and a failed parse is slow, so they go first. */
export function withoutComments(text: string): string {
  return MAY_HAVE_COMMENT.test(text) ? text.replace(STRING_OR_COMMENT, '$1') : text;
}

/** The native parser does the work, after a repair if need be. */
export function parseBare(bare: string): unknown {
  try {
    return JSON.parse(bare);
  } catch {
    return JSON.parse(bare.replace(LOOSE_TOKEN, strictToken));
  }
}

function strictToken(token: string): string {
  if (token === ',') return '';
  if (token[0] !== '"')
    return (token[0] === '-' ? '-' : '') + String(Math.abs(Number(token))).replace('Infinity', '1e999');
  // A raw line break reads the same whichever system saved the file.
  return token.replace(/\r\n?/g, '\n').replace(/[^ -\uffff]/g, (char) => JSON.stringify(char).slice(1, -1));
}

/** A member's key. */
export function keyOf(bytes: Buffer, { keyStart, keyEnd }: Outline): string {
  const key = bytes.toString('utf8', keyStart + 1, keyEnd - 1);
  return /[\\\r]/.test(key) ? String(parseJson(bytes, { start: keyStart, end: keyEnd })) : key;
}

/** The last member of that name, as a parser would keep it. */
export function memberOf(bytes: Buffer, object: Outline | undefined, key: string): Outline | undefined {
  return object?.children.findLast((child) => child.keyEnd > 0 && keyOf(bytes, child) === key);
}
