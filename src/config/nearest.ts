import { closest, distance } from 'fastest-levenshtein';

export function nearest(name: string, candidates: readonly string[]): string | undefined {
  return candidates.length > 0 ? closest(name, candidates) : undefined;
}

/** A sentence to append to a message, or nothing if no candidate is close. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const match = nearest(name, candidates);
  const least = match === undefined ? Infinity : distance(name, match);
  if (least > Math.max(2, name.length / 2)) return '';

  // Two swapped letters count as two edits, but are a likelier slip than any other two.
  const letters = (word: string) => [...word].sort().join('');
  const swapped = candidates.find(
    (each) => distance(name, each) === least && letters(each) === letters(name),
  );
  return ` Did you mean "${swapped ?? match}"?`;
}
