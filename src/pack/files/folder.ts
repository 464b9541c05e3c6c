import { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { error, warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { overLimit, type Limits } from '../../diagnostics/limits.js';
import { compare } from '../../util/lists.js';
import { isProjectName } from '../formats/index.js';
import { earlierOutput, OUTPUT_INDEX } from './earlier-output.js';
import {
  isArchiveName,
  isHiddenName,
  isImageName,
  isJsonName,
  joinPath,
  unreadable,
  type Tree,
  type TreeEntry,
  type TreeRecord,
} from './tree.js';

type FolderRecord = Extract<TreeRecord, { kind: 'folder' }>;

const HEADER_BYTES = 32;

/** A folder on disk. Symbolic links are followed as long as they stay inside it. */
export class FolderTree implements Tree {
  private readonly listings = new Map<string, readonly TreeEntry[]>();
  /** Each linked folder is entered once, which ends cycles that run through several links. */
  private readonly linkedFolders = new Set<string>();

  /** `record.root` is a real path, and so are those in `ignored`. */
  constructor(
    readonly record: FolderRecord,
    private readonly limits: Limits,
    private readonly diagnostics: Diagnostic[],
    private readonly ignored: readonly string[] = [],
  ) {}

  nameOf(path: string): string {
    const { name } = this.record;
    return path === '' ? name : name === '.' ? path : withSlash(name, '/') + path;
  }

  diskPath(path: string): string {
    const { root } = this.record;
    return path === '' ? root : withSlash(root, sep) + (sep === '/' ? path : path.replaceAll('/', sep));
  }

  list(folder: string): readonly TreeEntry[] {
    let entries = this.listings.get(folder);
    if (!entries) this.listings.set(folder, (entries = this.readFolder(folder)));
    return entries;
  }

  read(path: string, allocate?: (size: number) => Buffer): Buffer {
    return readDiskFile(this.diskPath(path), this.nameOf(path), this.limits, allocate);
  }

  readStart(path: string): Buffer {
    const descriptor = openSync(this.diskPath(path), 'r');
    try {
      const start = Buffer.allocUnsafe(HEADER_BYTES);
      return start.subarray(0, readSync(descriptor, start));
    } finally {
      closeSync(descriptor);
    }
  }

  private readFolder(folder: string): TreeEntry[] {
    const entries: TreeEntry[] = [];
    try {
      const found = readdirSync(this.diskPath(folder), { withFileTypes: true });
      for (const item of found.sort((a, b) => compare(a.name, b.name))) {
        const { name } = item;
        if (isHiddenName(name)) continue;
        const path = joinPath(folder, name);
        const target = item.isSymbolicLink() ? this.follow(folder, path) : item;
        if (target?.isFile()) entries.push({ name, path, isFolder: false });
        else if (target?.isDirectory() && !this.ignored.includes(this.diskPath(path))) {
          entries.push({ name, path, isFolder: true });
        }
      }
    } catch (cause) {
      this.diagnostics.push(unreadable(this.nameOf(folder), cause).diagnostic);
    }
    // A baked animation file would pair with its own model again. The root was named, so it is read whole.
    const index = folder === '' ? undefined : entries.find(({ name }) => name === OUTPUT_INDEX);
    if (!index) return entries;
    const written = earlierOutput(() => this.read(index.path));
    return entries.filter(({ name }) => !written.has(name));
  }

  private follow(folder: string, path: string): { isFile(): boolean; isDirectory(): boolean } | undefined {
    const location = { file: this.nameOf(path) };
    const matters = isJsonName(path) || isProjectName(path) || isImageName(path) || isArchiveName(path);
    const cycle = () => warning('link-cycle', 'this link leads back to what is already read', location);
    let problem: Diagnostic | undefined;
    try {
      const real = realpathSync.native(this.diskPath(path));
      const target = statSync(real);
      if (target.isDirectory() && isWithin(real, realpathSync.native(this.diskPath(folder))))
        problem = cycle();
      else if (!isWithin(this.record.root, real)) {
        const message = 'this link leads outside the input and is not followed; pass its target as an input';
        if (matters || target.isDirectory()) problem = error('outside-input', message, location);
      } else if (this.linkedFolders.has(real)) problem = cycle();
      else {
        if (target.isDirectory()) this.linkedFolders.add(real);
        return target;
      }
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code === 'ELOOP') problem = cycle();
      else if (matters) problem = unreadable(location.file, cause).diagnostic;
    }
    if (problem) this.diagnostics.push(problem);
    return undefined;
  }
}

/** Reads a file straight into the memory that `allocate` gives. */
export function readDiskFile(
  diskPath: string,
  file: string,
  limits: Limits,
  allocate: (size: number) => Buffer = Buffer.allocUnsafe,
): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(diskPath, 'r');
    const { size } = fstatSync(descriptor);
    const limit = isArchiveName(file) ? 'archiveBytes' : 'fileBytes';
    if (size > limits[limit]) throw overLimit(limit, limits, `a file of ${size} bytes`, { file });
    const bytes = allocate(size);
    for (let filled = 0; filled < size;) {
      const count = readSync(descriptor, bytes, filled, size - filled, filled);
      if (count === 0) return bytes.subarray(0, filled);
      filled += count;
    }
    return bytes;
  } catch (cause) {
    throw unreadable(file, cause);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

const withSlash = (path: string, slash: string): string => (path.endsWith(slash) ? path : path + slash);
const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(withSlash(folder, sep));
