import { baseName } from '../files/tree.js';

const SUFFIXES = /(\.(geo|geometry|model|animations?|anim|animation_controllers?))?\.(jsonc?|png|tga)$/i;
/** Folders that sort files by their type, and so say nothing of which belong together. */
const TYPE_FOLDERS = /^(geo|models|animations|animation_controllers|textures)$/;

/** `geo/fox.geo.json` gives `fox`. */
export function modelNameOf(path: string): string {
  return baseName(path).replace(SUFFIXES, '') || baseName(path);
}

/** Those of `items` whose folders are most like the folders of `path`. */
export function closest<T>(items: readonly T[], path: string, pathOf: (item: T) => string): T[] {
  const wanted = foldersOf(path);
  const distances = items.map((item) => {
    const folders = foldersOf(pathOf(item));
    let shared = 0;
    while (shared < wanted.length && folders[shared] === wanted[shared]) shared++;
    return folders.length + wanted.length - 2 * shared;
  });
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return items.filter((_, index) => distances[index] === least);
}

function foldersOf(path: string): string[] {
  return path
    .toLowerCase()
    .split(/[\\/]/)
    .slice(0, -1)
    .filter((folder) => !TYPE_FOLDERS.test(folder));
}
