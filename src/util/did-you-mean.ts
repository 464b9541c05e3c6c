import { distance } from 'fastest-levenshtein';

/** Whether a name with so many changed letters, out of so many, may be a slip for the other. */
type Judge = (changes: number, letters: number, wanted: string, known: string) => boolean;

/** The game's words are few and unlike each other, so a distant one still helps: `length` for `animation_length`. */
const AMONG_THE_GAMES: Judge = (changes, letters, wanted, known) =>
  changes <= letters * 0.4 || `_${lastPart(known)}_`.includes(`_${lastPart(wanted)}_`);

/** A pack's names come in families (`ground_idle`, `ground_walk`), where only a very close one is no guess. */
const AMONG_THE_PACKS: Judge = (changes, letters) => changes <= letters / 3;
const MOST_CHANGES_AMONG_THE_PACKS = 2;

/** What a user types in a call is checked against a short list, so a rough likeness will do. */
const IN_A_CALL: Judge = (changes, _, wanted) => changes <= Math.max(2, wanted.length / 2);

/**
 * A sentence to append to a message about a wrong call, or nothing if no candidate is close. `otherNames` gives
 * the candidate for a word that people may know it by.
 */
export function didYouMean(
  name: string,
  candidates: Iterable<string>,
  otherNames: Readonly<Record<string, string>> = {},
): string {
  const word = name.toLowerCase();
  const match = Object.hasOwn(otherNames, word) ? otherNames[word] : nearest(name, candidates, IN_A_CALL);
  return match === undefined ? '' : ` Did you mean "${match}"?`;
}

/** Words to append to a message about a key, query or function that the game lacks; or nothing. */
export function gameWordHint(name: string, candidates: Iterable<string>): string {
  return hintOf(nearest(name, candidates, AMONG_THE_GAMES));
}

/** The same, for a name that a pack was to define. */
export function packNameHint(name: string, candidates: Iterable<string>): string {
  return hintOf(nearest(name, candidates, AMONG_THE_PACKS, MOST_CHANGES_AMONG_THE_PACKS));
}

export function hintOf(match: string | undefined): string {
  return match === undefined ? '' : `; did you mean "${match}"?`;
}

/** The candidate with the fewest changed letters, whatever their case; the first of equals. */
export function nearest(
  name: string,
  candidates: Iterable<string>,
  isClose: Judge = () => true,
  mostChanges = Infinity,
): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let least = mostChanges + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    if (Math.abs(known.length - wanted.length) >= least) continue;
    const changes = isSwap(wanted, known) ? 1 : distance(wanted, known);
    if (changes >= least || candidate === name) continue;
    if (isClose(changes, differingLength(wanted, known), wanted, known)) [best, least] = [candidate, changes];
  }
  return best;
}

const lastPart = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

/** The dotted parts that two ids share say nothing of how alike they are, so only the others count. */
function differingLength(a: string, b: string): number {
  if (!a.includes('.') && !b.includes('.')) return a === b ? 0 : Math.max(a.length, b.length);
  const lengthWithout = (own: string, other: string) => {
    const shared = other.split('.');
    return own.split('.').reduce((sum, part) => sum + (shared.includes(part) ? 0 : part.length), 0);
  };
  return Math.max(lengthWithout(a, b), lengthWithout(b, a));
}

/** Two neighbouring letters have changed places, which is one slip. */
function isSwap(a: string, b: string): boolean {
  if (a.length !== b.length) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at < a.length && a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}
