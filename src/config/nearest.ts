import { closest, distance } from 'fastest-levenshtein';

export function nearest(name: string, candidates: readonly string[]): string | undefined {
  return candidates.length > 0 ? closest(name, candidates) : undefined;
}

/** A sentence to append to a message, or nothing if no candidate is close. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const match = nearest(name, candidates);
  const isClose = match !== undefined && distance(name, match) <= Math.max(2, name.length / 2);
  return isClose ? ` Did you mean "${match}"?` : '';
}
