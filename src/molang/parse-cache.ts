import { parse } from './parser.js';
import type { Rules } from './rules.js';
import type { Parsed } from './syntax.js';

/** Enough for the definitions that many entities share, and few enough that memory stays flat. */
const MOST_KEPT = 1500;

const caches: { rules: Rules; maxDepth: number; parsed: Map<string, Parsed> }[] = [];

/** As `parse`, but a text that this thread has seen lately is not parsed again. */
export function parseCached(text: string, rules: Rules, maxDepth: number): Parsed {
  let index = 0;
  while (index < caches.length && (caches[index].rules !== rules || caches[index].maxDepth !== maxDepth))
    index++;
  const cache = (caches[index] ??= { rules, maxDepth, parsed: new Map() }).parsed;
  let parsed = cache.get(text);
  if (!parsed) {
    if (cache.size >= MOST_KEPT) cache.clear();
    cache.set(text, (parsed = parse(text, rules, maxDepth)));
  }
  return parsed;
}
