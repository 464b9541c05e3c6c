import { filesBelow, findEntry, folderName, isImageName, type Tree } from '../files/tree.js';
import type { Library } from './library.js';
import { closest, stemOf } from './pairing.js';

/** A path from the root of one of the catalog's trees. */
export interface Image {
  readonly tree: number;
  readonly path: string;
}

const imagesByFolder = new WeakMap<Tree, Map<string, string[]>>();

/**
 * The image of a model's name: one given as an input, else one beside the model, else one at any depth
 * in a `textures` folder beside the model or above it. A lone model takes a given image of any name.
 */
export function findLooseTexture(
  library: Library,
  file: number,
  given: readonly Image[],
  isLone: boolean,
): Image | undefined {
  const { path, pack } = library.contents.files[file];
  const stem = stemOf(path).toLowerCase();
  const matches = (image: string) => isImageName(image) && stemOf(image).toLowerCase() === stem;
  const named = given.findLast((image) => matches(image.path)) ?? (isLone ? given.at(-1) : undefined);
  if (named) return named;

  const index = library.contents.packs[pack].tree;
  const tree = library.tree(index);
  let folder = folderName(path);
  let found = tree.list(folder).find((entry) => !entry.isFolder && matches(entry.name))?.path;
  for (; found === undefined; folder = folderName(folder)) {
    found = closest(imagesUnderTextures(tree, folder).filter(matches), path, (image) => image).at(0);
    if (folder === '') break;
  }
  return found === undefined ? undefined : { tree: index, path: found };
}

function imagesUnderTextures(tree: Tree, folder: string): string[] {
  const known = imagesByFolder.get(tree) ?? new Map<string, string[]>();
  imagesByFolder.set(tree, known);
  let images = known.get(folder);
  if (!images) {
    const textures = findEntry(tree, folder, 'textures');
    known.set(folder, (images = textures?.isFolder ? filesBelow(tree, textures.path, isImageName) : []));
  }
  return images;
}
