import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Limits } from '../../diagnostics/limits.js';
import { compare } from '../../util/lists.js';
import { ArchiveTree } from './archive.js';
import { FolderTree } from './folder.js';
import { attempt, filesBelow, folderName, isHiddenName, joinPath, safeSegments } from './tree.js';
import type { ArchiveBudget, Tree, TreeEntry, TreeRecord } from './tree.js';

export interface TreeOptions {
  readonly limits: Limits;
  readonly diagnostics: Diagnostic[];
  /** Real paths of folders to keep out of. */
  readonly ignored?: readonly string[];
  /** That of the archive which holds this one. */
  readonly budget?: ArchiveBudget;
}

/** Refuses an archive that is damaged or would pass the budget. */
export function openTree(record: TreeRecord, options: TreeOptions): Tree {
  const { limits, diagnostics, ignored, budget } = options;
  const stored =
    record.kind === 'folder'
      ? new FolderTree(record, limits, diagnostics, ignored)
      : new ArchiveTree(record, limits, diagnostics, budget);
  return new PackTree(stored, options);
}

/** A pack keeps the files of its folder `a/b` in `__brarchive/a/b.brarchive`. */
const ARCHIVES_FOLDER = '__brarchive';
const ARCHIVE_EXTENSION = /\.brarchive$/i;

/**
 * Shows each file at the path that the pack means, where it is stored elsewhere: in a `.brarchive`, or under a
 * name with backslashes, as some programs unpack a zip that was made on Windows. A plain file outranks those.
 */
class PackTree implements Tree {
  readonly record: TreeRecord;
  readonly budget: ArchiveBudget;
  private readonly listings = new Map<string, readonly TreeEntry[]>();
  private readonly storedFolders = new Set(['']);
  /** By folder: the entries that are stored elsewhere, and what lies for it under `__brarchive`. */
  private readonly added = new Map<string, Map<string, TreeEntry>>();
  private readonly archives = new Map<string, TreeEntry[]>();
  private readonly moved = new Map<string, { readonly tree: Tree; readonly path: string }>();

  constructor(
    private readonly stored: Tree,
    private readonly options: TreeOptions,
  ) {
    this.record = stored.record;
    this.budget = stored.budget ?? { bytes: options.limits.archiveBytes };
  }

  list(folder: string): readonly TreeEntry[] {
    let entries = this.listings.get(folder);
    if (!entries) this.listings.set(folder, (entries = this.merge(folder)));
    return entries;
  }

  read(path: string, allocate?: (size: number) => Buffer): Buffer {
    const at = this.find(path);
    return at.tree.read(at.path, allocate);
  }

  readStart(path: string): Buffer {
    const at = this.find(path);
    return at.tree.readStart(at.path);
  }

  nameOf(path: string): string {
    const at = this.moved.get(path);
    return at ? at.tree.nameOf(at.path) : this.stored.nameOf(path);
  }

  private find(path: string): { readonly tree: Tree; readonly path: string } {
    // A file in the root is never moved, and one that was named as an input needs no listing.
    if (path.includes('/')) this.list(folderName(path));
    return this.moved.get(path) ?? { tree: this.stored, path };
  }

  private merge(folder: string): readonly TreeEntry[] {
    if (folder !== '') this.list(folderName(folder));
    const stored = this.storedFolders.has(folder) ? this.stored.list(folder) : [];
    const plain: TreeEntry[] = [];
    for (const entry of stored) {
      if (entry.isFolder && entry.name.toLowerCase() === ARCHIVES_FOLDER) this.addArchives(folder, entry);
      else if (!entry.isFolder && entry.name.includes('\\'))
        this.addFile(folder, entry.name, this.stored, entry.path);
      else plain.push(entry);
    }
    for (const entry of this.archives.get(folder) ?? []) this.addArchives(folder, entry);

    const added = this.added.get(folder);
    for (const { name, path, isFolder } of plain) {
      if (isFolder) this.storedFolders.add(path);
      if (added?.delete(name)) this.moved.delete(path);
    }
    return added ? [...plain, ...added.values()].sort((a, b) => compare(a.name, b.name)) : plain;
  }

  /** `entry` is the folder's own archive, or a folder that holds those of its subfolders. */
  private addArchives(folder: string, entry: TreeEntry): void {
    const { limits, diagnostics } = this.options;
    if (entry.isFolder) {
      for (const inner of this.stored.list(entry.path)) {
        if (!inner.isFolder && !ARCHIVE_EXTENSION.test(inner.name)) continue;
        const { path } = this.addEntry(folder, inner.name.replace(ARCHIVE_EXTENSION, ''), true);
        this.archives.set(path, [...(this.archives.get(path) ?? []), inner]);
      }
      return;
    }
    attempt(diagnostics, () => {
      const [name, bytes] = [this.stored.nameOf(entry.path), this.stored.read(entry.path)];
      const archive = new ArchiveTree({ kind: 'archive', name, bytes }, limits, diagnostics, this.budget);
      for (const path of filesBelow(archive, '', () => true)) this.addFile(folder, path, archive, path);
    });
  }

  private addFile(folder: string, relativePath: string, tree: Tree, storedPath: string): void {
    const segments = safeSegments(relativePath) ?? [];
    if (segments.length === 0 || segments.some(isHiddenName)) return;
    let path = folder;
    for (const [depth, name] of segments.entries())
      ({ path } = this.addEntry(path, name, depth < segments.length - 1));
    this.moved.set(path, { tree, path: storedPath });
  }

  private addEntry(folder: string, name: string, isFolder: boolean): TreeEntry {
    const entry = { name, path: joinPath(folder, name), isFolder };
    this.added.set(folder, (this.added.get(folder) ?? new Map<string, TreeEntry>()).set(name, entry));
    return entry;
  }
}
