import type { EntityRecord } from './catalog/catalog.js';
import type { Library } from './catalog/library.js';
import { findPath, isImageName, safeSegments, type Tree } from './files/tree.js';

export interface TextureFile {
  /** The path as diagnostics show it, with its extension. */
  readonly name: string;
  readonly format: 'png' | 'tga';
  readonly bytes: Uint8Array;
}

/** In the order in which the game tries them. */
const EXTENSIONS = ['.tga', '.png'];

/** Reads a texture from the topmost pack that has it. Within one input, `user`'s own pack comes first. */
export function readTexture(library: Library, path: string, user?: EntityRecord): TextureFile | undefined {
  const paired = user?.loose?.texture;
  if (paired?.path === path) return read(library.tree(paired.tree), path);

  const segments = safeSegments(path);
  const name = segments?.pop();
  if (!segments || name === undefined) return undefined;
  const names = isImageName(name) ? [name] : EXTENSIONS.map((extension) => name + extension);

  const home = user && library.packOf(user.definition);
  const packs = library.contents.packs
    .toReversed()
    .sort((a, b) => b.layer - a.layer || Number(b === home) - Number(a === home));
  for (const pack of packs) {
    const tree = library.tree(pack.tree);
    for (const root of pack.roots) {
      for (const each of names) {
        const entry = findPath(tree, root, [...segments, each]);
        if (entry && !entry.isFolder) return read(tree, entry.path);
      }
    }
  }
  return undefined;
}

function read(tree: Tree, path: string): TextureFile {
  const bytes = tree.read(path);
  // People rename a PNG rather than convert it.
  const format = bytes.toString('latin1', 1, 4) === 'PNG' || /\.png$/i.test(path) ? 'png' : 'tga';
  return { name: tree.nameOf(path), format, bytes };
}
