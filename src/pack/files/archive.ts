import { error, Refusal, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { overLimit, type Limits } from '../../diagnostics/limits.js';
import { compare } from '../../util/lists.js';
import { brarchiveEntries, isBrarchive } from './brarchive.js';
import {
  isArchiveName,
  isHiddenName,
  joinPath,
  safeSegments,
  unreadable,
  type ArchiveBudget,
  type ArchiveEntry,
  type Tree,
  type TreeEntry,
  type TreeRecord,
} from './tree.js';
import { zipEntries } from './zip.js';

type ArchiveRecord = Extract<TreeRecord, { kind: 'archive' }>;

/** Far more folders than any pack has; it bounds the work that one entry's name can cause. */
const MAX_PATH_DEPTH = 64;

/** A zip or `.brarchive` file in memory. Entries are unpacked on demand and never written to disk. */
export class ArchiveTree implements Tree {
  private readonly folders = new Map<string, TreeEntry[]>([['', []]]);
  private readonly files = new Map<string, ArchiveEntry>();

  /** Refuses an archive that is damaged or would pass the budget. */
  constructor(
    readonly record: ArchiveRecord,
    private readonly limits: Limits,
    diagnostics: Diagnostic[],
    readonly budget: ArchiveBudget = { bytes: limits.archiveBytes },
  ) {
    const location = { file: record.name };
    const entries = entriesOf(record);
    const claimed = entries.reduce((sum, { size, packedSize }) => sum + Math.max(size, packedSize), 0);
    if (claimed > budget.bytes)
      throw overLimit('archiveBytes', limits, 'the size of the unpacked archive', location);
    budget.bytes -= claimed;

    for (const entry of entries) {
      const segments = safeSegments(entry.name);
      if (!segments || segments.length > MAX_PATH_DEPTH) {
        const cause = segments ? `is more than ${MAX_PATH_DEPTH} folders deep` : 'leads outside the archive';
        const message = `the entry ${JSON.stringify(entry.name.slice(0, 200))} ${cause}, and is left out`;
        diagnostics.push(error(segments ? 'unreadable-file' : 'outside-input', message, location));
      } else if (!/[\\/]$/.test(entry.name) && !segments.some(isHiddenName)) this.add(segments, entry);
    }
    for (const listing of this.folders.values()) listing.sort((a, b) => compare(a.name, b.name));
  }

  nameOf(path: string): string {
    return path === '' ? this.record.name : `${this.record.name}/${path}`;
  }

  list(folder: string): readonly TreeEntry[] {
    return this.folders.get(folder) ?? [];
  }

  read(path: string): Buffer {
    const file = this.nameOf(path);
    const entry = this.files.get(path);
    if (!entry) throw unreadable(file, 'no such entry');
    if (entry.size > this.limits.fileBytes && !isArchiveName(path)) {
      throw overLimit('fileBytes', this.limits, `a file of ${entry.size} bytes`, { file });
    }
    try {
      return entry.read();
    } catch (thrown) {
      throw unreadable(file, thrown);
    }
  }

  readStart(path: string): Buffer {
    return this.files.get(path)?.readStart() ?? Buffer.alloc(0);
  }

  private add(segments: readonly string[], entry: ArchiveEntry): void {
    let folder = '';
    for (const [depth, name] of segments.entries()) {
      const path = joinPath(folder, name);
      const isFolder = depth < segments.length - 1;
      if (!(isFolder ? this.folders : this.files).has(path)) {
        this.folders.get(folder)?.push({ name, path, isFolder });
        if (isFolder) this.folders.set(path, []);
      }
      if (!isFolder) this.files.set(path, entry);
      folder = path;
    }
  }
}

function entriesOf({ name, bytes }: ArchiveRecord): ArchiveEntry[] {
  const archive = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isBrarchive(archive) || /\.brarchive$/i.test(name)) {
    try {
      return brarchiveEntries(archive);
    } catch (thrown) {
      throw unreadable(name, thrown);
    }
  }
  try {
    return [...zipEntries(archive)];
  } catch {
    const message = isArchiveName(name)
      ? 'is not a zip archive, or is damaged or cut short'
      : 'is neither an archive nor a JSON file, a Blockbench project or an image';
    throw new Refusal(error('unreadable-file', message, { file: name }));
  }
}
