import { UsageError } from '../diagnostics/diagnostic.js';
import { DEFAULT_LIMITS } from '../diagnostics/limits.js';
import { JsonFault, outline, skipSpace } from '../pack/json/outline.js';
import { memberOf, parseJson } from '../pack/json/parse.js';
import { Positions } from '../pack/json/positions.js';
import type { KeyPath } from './rules.js';

/** JSON as packs may write it, with comments and trailing commas. */
export function parseLeniently(name: string, text: string): unknown {
  const bytes = Buffer.from(text);
  try {
    const document = outline(bytes, skipSpace(bytes, 0), 0, DEFAULT_LIMITS.jsonDepth);
    const rest = skipSpace(bytes, document.end);
    if (rest < bytes.length) throw new JsonFault('the JSON has ended before this', rest);
    return parseJson(bytes, document);
  } catch (thrown) {
    if (!(thrown instanceof JsonFault)) throw thrown;
    const { line, column } = new Positions(bytes).lineAndColumn(thrown.offset);
    throw new UsageError(`${name}:${line}:${column}: the config is not valid JSON: ${thrown.message}`);
  }
}

/** Where a key is written; failing that, the nearest value that would hold it. */
export function positionOfKey(text: string, path: KeyPath): { line: number; column: number } {
  const bytes = Buffer.from(text);
  let found = outline(bytes, skipSpace(bytes, 0), path.length, Infinity);
  for (const key of path) {
    const child = typeof key === 'number' ? found.children[key] : memberOf(bytes, found, key);
    if (!child) break;
    found = child;
  }
  return new Positions(bytes).lineAndColumn(found.keyEnd > 0 ? found.keyStart : found.start);
}
