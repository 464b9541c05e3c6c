import { distance } from 'fastest-levenshtein';

/** What a file's name says of its subject. `LostSoul_geo.json` and `lostsoul.png` have one key. */
export interface Name {
  /** In lower case, without the words that only say what kind of file it is. */
  readonly words: readonly string[];
  /** The words, joined. */
  readonly key: string;
}

export const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const AFFIXES =
  wordSet(`geo geometry model models animation animations anim anims controller controllers texture
  textures tex skin uv entity converted`);
/** A file that is called only this takes its folder's name. */
const PLACEHOLDERS = wordSet('main default unknown new base');
/** Forms of one creature, which mostly share its animations and its skin. */
const FORMS = wordSet('male female m f baby child kid juvenile young teen adult slim wide lod');
/** No real name comes near these. They bound the work that one name can cause. */
const MOST_WORDS = 12;
const MOST_LETTERS = 80;

export function wordsOf(text: string): string[] {
  const spaced = text
    .slice(0, MOST_LETTERS)
    .normalize('NFC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return (spaced.toLowerCase().match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? []).slice(0, MOST_WORDS);
}

/** Nothing, for a name such as `model.geo` or `main`, which would suit any subject. */
export function nameOf(text: string): Name | undefined {
  const words = wordsOf(text).flatMap((word) => (AFFIXES.has(word) ? [] : withoutJoinedAffix(word)));
  const key = words.join('');
  return key === '' || PLACEHOLDERS.has(key) ? undefined : { words, key };
}

const withoutJoinedAffix = (word: string): string =>
  word.replace(/(?<=...)(model|animations?|anim|texture|entity)$/, '');

/** The likeness of two names that are the same but for spelling and the order of their words. */
export const SAME = 0.9;
/** The likeness of a name and one of its forms, such as `vole` and `vole_female`. */
export const FORM = 0.85;
/** The least likeness of two names of which one is the other with something added. */
export const RELATED = 0.5;

/** From 0 to 1. */
export function likeness(a: Name, b: Name): number {
  if (a.key === b.key) return 1;
  const [short, long] = a.key.length <= b.key.length ? [a, b] : [b, a];
  if (short.key.length === long.key.length && isReordered(a, b)) return 0.95;
  const family = familyOf(short);
  if (family !== '' && family === familyOf(long)) return family === short.key ? FORM : 0.6;
  const hasAllWords = short.words.length > 1 && short.words.every((word) => long.words.includes(word));
  if (hasAllWords && digitsOf(long.key).includes(digitsOf(short.key)))
    return Math.max(0.72, containment(short, long));
  return containment(short, long) || (isSlip(short.key, long.key) ? 0.65 : overlap(short, long));
}

/** `red_fox` and `fox_red`, or the same with the words run together. Numbers keep their order: `ak47` is no `ak74`. */
function isReordered(a: Name, b: Name): boolean {
  const cut = (a.key + a.key).indexOf(b.key);
  const isRotated = cut > 2 && cut < a.key.length - 2 && !/\d/.test(a.key);
  return (
    isRotated ||
    (a.words.toSorted().join() === b.words.toSorted().join() && digitsOf(a.key) === digitsOf(b.key))
  );
}

const digitsOf = (key: string): string => key.replace(/\D/g, '');
const familyOf = ({ words }: Name): string => words.filter((word) => !FORMS.has(word)).join('');

/** `toad` in `toad_white` says more than in `cane_toad`, and that more than in `toadstool`. */
function containment(short: Name, long: Name): number {
  const start = long.key.indexOf(short.key);
  if (start < 0 || /^\d+$/.test(short.key)) return 0;
  const end = start + short.key.length;
  const share = (0.1 * short.key.length) / long.key.length;
  const breaks = [0];
  for (const word of long.words) breaks.push(breaks[breaks.length - 1] + word.length);
  if (breaks.includes(start) && breaks.includes(end)) return (start === 0 ? 0.7 : 0.6) + share;
  const isAtAnEnd = start === 0 ? !/\d/.test(long.key[end]) : end === long.key.length;
  return isAtAnEnd && short.key.length > 3 ? RELATED + share : 0;
}

/** Short names differ by one letter on purpose, and so do numbered ones. */
function isSlip(short: string, long: string): boolean {
  if (short.length < 6 || long.length - short.length > 1 || digitsOf(short) !== digitsOf(long)) return false;
  return distance(short, long) <= (short.length < 12 ? 1 : 2);
}

/** Below `RELATED`: the share of letters in common words, or in a common start. */
function overlap(short: Name, long: Name): number {
  const shared = short.words.filter((word) => /\D{3}/.test(word) && long.key.includes(word)).join('').length;
  let start = 0;
  while (start < short.key.length && short.key[start] === long.key[start]) start++;
  return (0.45 * Math.max(shared, start > 4 ? start : 0)) / long.key.length;
}

/** Two names with any likeness share one of these, so an index by them finds the few that are worth comparing. */
export function fragmentsOf({ words, key }: Name): string[] {
  const fragments = [...words, key.slice(0, 4), key.slice(-4), [...key].sort().join('')];
  for (let cut = 1; cut < words.length; cut++)
    fragments.push(words.slice(0, cut + 1).join(''), words.slice(cut - 1).join(''));
  return fragments;
}
