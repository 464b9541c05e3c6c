import type { FoundPack } from './discover.js';
import { filesBelow, findEntry, folderName, isImageName } from './tree.js';

/**
 * The images that a pack's models might pair with if they turn out to have no entity file: those beside its
 * files, and those at any depth in a `textures` folder beside them or above them.
 */
export function pairableImages({ tree, roots, files, manifest }: FoundPack): string[] {
  const root = roots[roots.length - 1];
  if (manifest?.type === 'behavior') return [];

  const folders = new Set(files.map(({ path }) => folderName(path)));
  const beside = [...folders].flatMap((folder) =>
    tree.list(folder).flatMap(({ path, isFolder }) => (!isFolder && isImageName(path) ? path : [])),
  );
  for (const folder of folders) if (folder !== root || !manifest) folders.add(folderName(folder));
  const underTextures = [...folders].flatMap((folder) => {
    const textures = findEntry(tree, folder, 'textures');
    return textures?.isFolder ? filesBelow(tree, textures.path, isImageName) : [];
  });
  return [...beside, ...underTextures];
}
