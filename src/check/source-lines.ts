import type { ConfigFile } from '../config/config-file.js';
import type { Location } from '../diagnostics/diagnostic.js';
import { bytesOf, treeOf, type FileSet } from '../pack/files/file-set.js';
import { attempt, findEntry } from '../pack/files/tree.js';
import { toUtf8 } from '../pack/json/encoding.js';

/** Gives the line that a diagnostic points at, from the very text that was checked, archives included. */
export function sourceLineFinder(packs: FileSet, config?: ConfigFile): (at: Location) => string | undefined {
  const files = new Map(packs.files.map((file) => [file.name, file]));
  const textOf = (name: string): string | undefined => {
    if (name === config?.name) return config.text;
    const file = files.get(name);
    return attempt([], () => (file ? bytesOf(packs, file) : manifestNamed(packs, name))?.toString());
  };

  let open: { name: string; lines: string[] } | undefined;
  return ({ file, line }) => {
    if (file === undefined || line === undefined) return undefined;
    if (open?.name !== file) {
      const text = textOf(file);
      open = { name: file, lines: text === undefined ? [] : text.split(/\r\n?|\n/) };
    }
    return open.lines.at(line - 1);
  };
}

/** The reader keeps no manifest's text. */
function manifestNamed(packs: FileSet, name: string): Buffer | undefined {
  for (const [pack, { roots }] of packs.packs.entries()) {
    const tree = treeOf(packs, pack);
    const entry = findEntry(tree, roots[roots.length - 1], 'manifest.json');
    if (entry && tree.nameOf(entry.path) === name) return toUtf8(tree.read(entry.path)).bytes;
  }
  return undefined;
}
