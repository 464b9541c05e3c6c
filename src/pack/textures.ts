import { treeOf, type FileSet } from './files/file-set.js';
import { findPath, isImageName, safeSegments, type Tree } from './files/tree.js';

export interface TextureFile {
  /** The path as diagnostics show it, with its extension. */
  readonly name: string;
  readonly format: 'png' | 'tga';
  readonly bytes: Uint8Array;
}

/** In the order in which the game tries them. */
const EXTENSIONS = ['.tga', '.png'];

/**
 * Reads a texture from the topmost pack that has it; `home` is the `texturePack` of the entity that asks.
 * Gives nothing if no pack has it, and throws a `Refusal` if it cannot be read.
 */
export function readTexture(set: FileSet, path: string, home?: number): TextureFile | undefined {
  const segments = safeSegments(path);
  const name = segments?.pop();
  if (!segments || name === undefined) return undefined;
  const hasExtension = isImageName(name);
  const names = hasExtension ? [name] : EXTENSIONS.map((extension) => name + extension);

  // The path of a loose model's image has an extension, and starts from the root of its own input.
  const { packs } = set;
  const places = hasExtension && home !== undefined && home in packs ? [{ pack: home, root: '' }] : [];
  const order = [...packs.keys()].sort(
    (a, b) => packs[b].layer - packs[a].layer || Number(b === home) - Number(a === home) || b - a,
  );
  for (const pack of order) for (const root of packs[pack].roots) places.push({ pack, root });

  for (const { pack, root } of places) {
    const tree = treeOf(set, pack);
    for (const each of names) {
      const entry = findPath(tree, root, [...segments, each]);
      if (entry && !entry.isFolder) return read(tree, entry.path);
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
