import { compare, remembered } from '../../util/lists.js';
import type { Subject } from './evidence.js';

/** Of the files that share a key, only so many are compared with any one other. That keeps pairing linear. */
const MOST_NEIGHBOURS = 24;
/** With no more models than this, a folder is about them alone, whatever its files are called. */
const FEW_MODELS = 4;

/** Finds files by the keys that they share with another, nearest folders first. */
export class Neighbours<T extends Subject> {
  private readonly byKey = new Map<string, T[]>();

  constructor(items: readonly T[], keysOf: (item: T) => Iterable<string>) {
    for (const item of items.toSorted((a, b) => compare(a.place, b.place))) {
      for (const key of keysOf(item)) remembered(this.byKey, key, () => []).push(item);
    }
  }

  all(key: string): readonly T[] {
    return this.byKey.get(key) ?? [];
  }

  near({ place }: Subject, keys: Iterable<string>): Set<T> {
    const found = new Set<T>();
    for (const key of keys) {
      const items = this.all(key);
      const centred = firstFrom(items, place) - MOST_NEIGHBOURS / 3;
      const start = Math.max(0, Math.min(centred, items.length - MOST_NEIGHBOURS));
      for (const item of items.slice(start, start + MOST_NEIGHBOURS)) found.add(item);
    }
    return found;
  }
}

function firstFrom(sorted: readonly Subject[], place: string): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].place < place) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gives the models in the innermost folder around a file that has any, or none if they are many. */
export function localModelFinder<T extends Subject>(models: readonly T[]): (file: Subject) => readonly T[] {
  const placesAround = ({ folders }: Subject) => {
    const places = [''];
    for (const folder of folders) places.unshift(`${places[0]}${folder}/`);
    return places;
  };
  const below = new Map<string, T[]>();
  for (const model of models) {
    for (const place of placesAround(model)) remembered(below, place, () => []).push(model);
  }
  return (file) => {
    const local = below.get(placesAround(file).find((place) => below.has(place)) ?? '') ?? [];
    return local.length <= FEW_MODELS ? local : [];
  };
}
