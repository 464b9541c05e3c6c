import { error, Refusal, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { groupBy } from '../../util/lists.js';

export interface TreeEntry {
  readonly name: string;
  /** From the tree's root, with `/`. */
  readonly path: string;
  readonly isFolder: boolean;
}

/** All that another thread needs to open a tree again. */
export type TreeRecord =
  | { readonly kind: 'folder'; readonly name: string; readonly root: string }
  | { readonly kind: 'archive'; readonly name: string; readonly bytes: Uint8Array };

/** One file of an archive. */
export interface ArchiveEntry {
  readonly name: string;
  /** Once unpacked, by the entry's own account. */
  readonly size: number;
  readonly packedSize: number;
  /** Throws an error that says why it cannot be unpacked. */
  read(): Buffer;
  readStart(): Buffer;
}

/** The unpacked bytes that an archive and those nested in it may still claim. */
export interface ArchiveBudget {
  bytes: number;
}

/** A folder or an archive. Nothing outside it can be reached through it. The root's path is `''`. */
export interface Tree {
  readonly record: TreeRecord;
  readonly budget?: ArchiveBudget;
  /** Sorted by name, without hidden files. */
  list(folder: string): readonly TreeEntry[];
  /** Refuses a file that is unreadable or too large. `allocate` supplies memory, if the tree needs any. */
  read(path: string, allocate?: (size: number) => Buffer): Buffer;
  /** At least a file's header, cheaply and unchecked. */
  readStart(path: string): Buffer;
  /** The path as diagnostics show it. */
  nameOf(path: string): string;
}

export const isArchiveName = (name: string): boolean =>
  /\.(mcpack|mcaddon|mcworld|mctemplate|zip|jar|brarchive)$/i.test(name);
export const isJsonName = (name: string): boolean => /\.jsonc?$/i.test(name);
export const isImageName = (name: string): boolean => /\.(png|tga|jpe?g)$/i.test(name);
export const isHiddenName = (name: string): boolean => name.startsWith('.') || name === '__MACOSX';

export const joinPath = (folder: string, name: string): string => (folder ? `${folder}/${name}` : name);
export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const folderName = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

/** A path's parts, or nothing if it is absolute or climbs out of where it starts. */
export function safeSegments(path: string): string[] | undefined {
  if (/^([\\/]|[a-z]:)/i.test(path)) return undefined;
  const segments: string[] = [];
  for (const segment of path.split(/[\\/]/)) {
    if (segment === '..') {
      if (segments.pop() === undefined) return undefined;
    } else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments;
}

/** Windows ignores case, and macOS also how an accent is encoded. */
const folded = (name: string): string => name.normalize('NFC').toLowerCase();
const bySpelling = new WeakMap<readonly TreeEntry[], Map<string, TreeEntry[]>>();

/** The entries that some system would take for that name, the exact spelling first. */
function entriesNamed(tree: Tree, folder: string, name: string): TreeEntry[] {
  const entries = tree.list(folder);
  let index = bySpelling.get(entries);
  if (!index) bySpelling.set(entries, (index = groupBy(entries, (entry) => folded(entry.name))));
  const alike = index.get(folded(name)) ?? [];
  return alike.length < 2
    ? alike
    : alike.toSorted((a, b) => Number(b.name === name) - Number(a.name === name));
}

export function findEntry(tree: Tree, folder: string, name: string): TreeEntry | undefined {
  return entriesNamed(tree, folder, name).at(0);
}

/** `Textures` and `textures` are one folder where the pack was made, so both are searched. */
export function findPath(tree: Tree, folder: string, segments: readonly string[]): TreeEntry | undefined {
  let found: TreeEntry[] = [{ name: baseName(folder), path: folder, isFolder: true }];
  for (const segment of segments)
    found = found.flatMap(({ path, isFolder }) => (isFolder ? entriesNamed(tree, path, segment) : []));
  return found.at(0);
}

/** The paths of the wanted files at any depth below a folder. */
export function filesBelow(tree: Tree, folder: string, wanted: (name: string) => boolean): string[] {
  const paths: string[] = [];
  const folders = [folder];
  for (const current of folders) {
    for (const entry of tree.list(current)) {
      if (entry.isFolder) folders.push(entry.path);
      else if (wanted(entry.name)) paths.push(entry.path);
    }
  }
  return paths;
}

export function unreadable(file: string, cause: unknown): Refusal {
  if (cause instanceof Refusal) return cause;
  // Node's own messages go on to repeat the call and the path.
  const reason = cause instanceof Error ? cause.message.split(',')[0] : String(cause);
  return new Refusal(error('unreadable-file', `cannot be read (${reason}), and is left out`, { file }));
}

/** Runs one unit of work. If it is refused, that is reported and the result is `undefined`. */
export function attempt<T>(diagnostics: Diagnostic[], work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    diagnostics.push(thrown.diagnostic);
    return undefined;
  }
}
