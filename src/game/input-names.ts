import { KNOWN_QUERIES } from '../molang/known-queries.js';
import { nearest } from '../util/did-you-mean.js';

/** A looser match would take most variables for queries. */
const MOST_SLIPS = 1;

/** What someone may have meant by a bare word: the game's nearest query, or else a variable of that name. */
export function likelyInput(word: string): string | undefined {
  if (!/^[a-z_]\w*$/i.test(word)) return undefined;
  const bare = [...KNOWN_QUERIES].map((name) => name.slice('query.'.length));
  const match =
    bare.find((name) => name === word || name === `is_${word}`) ??
    nearest(word, bare, () => true, MOST_SLIPS);
  return match === undefined ? `variable.${word}` : `query.${match}`;
}
