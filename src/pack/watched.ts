import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Gathered } from './gather.js';

/** The real paths whose change may change a bake: folders to watch at every depth, and single files. */
export function watchedPaths({ layers, trees, packs, images }: Gathered): {
  folders: string[];
  files: string[];
} {
  const folders = new Set<string>();
  const files = new Set<string>();
  for (const { path } of layers) {
    if (!existsSync(path)) continue;
    const real = realpathSync.native(path);
    if (statSync(real).isDirectory()) folders.add(real);
    else if (basename(real) === 'manifest.json') folders.add(dirname(real));
    else files.add(real);
  }
  for (const { pack, path } of images) {
    const tree = trees[packs[pack].tree];
    if (tree.kind === 'folder' && !folders.has(tree.root)) files.add(join(tree.root, path));
  }
  return { folders: [...folders], files: [...files] };
}
