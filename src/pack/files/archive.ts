import { createRequire } from 'node:module';
import type * as Fflate from 'fflate';
import { error, Refusal, type Diagnostic } from '../../diagnostics.js';
import { overLimit, type Limits } from '../../limits.js';
import {
  compareText,
  isArchiveName,
  isHiddenName,
  joinPath,
  safeSegments,
  unreadable,
  type Tree,
  type TreeEntry,
  type TreeRecord,
} from './tree.js';

type ArchiveRecord = Extract<TreeRecord, { kind: 'archive' }>;

/** The unpacked bytes that an archive and those nested in it may still claim. */
export interface ArchiveBudget {
  bytes: number;
}

/** No file system holds a longer one, and it bounds the depth of the folders. */
const MAX_PATH_LENGTH = 4096;

/** A zip file in memory. Entries are unpacked on demand and never written to disk. */
export class ArchiveTree implements Tree {
  private readonly folders = new Map<string, TreeEntry[]>([['', []]]);
  /** By path: the entry's position in the archive's directory, and its unpacked size. */
  private readonly files = new Map<string, { position: number; size: number }>();
  private unpacked = new Map<number, Uint8Array>();

  /** Refuses an archive that is damaged or would pass the budget. */
  constructor(
    readonly record: ArchiveRecord,
    private readonly limits: Limits,
    diagnostics: Diagnostic[],
    readonly budget: ArchiveBudget = { bytes: limits.archiveBytes },
  ) {
    const location = { file: record.name };
    try {
      this.unzip(({ name, size, originalSize }, position) => {
        const unpackedSize = Math.max(size, originalSize);
        budget.bytes -= unpackedSize;
        if (budget.bytes < 0) throw overLimit('archiveBytes', limits, 'the unpacked archive', location);
        const segments = name.length > MAX_PATH_LENGTH ? undefined : safeSegments(name);
        if (!segments) {
          const message = `the entry ${JSON.stringify(name.slice(0, 200))} is not a path inside the archive, and is left out`;
          diagnostics.push(error('outside-input', message, location));
        } else if (segments.length > 0 && !/[\\/]$/.test(name) && !segments.some(isHiddenName)) {
          this.add(segments, position, unpackedSize);
        }
        return false;
      });
    } catch (cause) {
      if (cause instanceof Refusal) throw cause;
      throw new Refusal(
        error('unreadable-file', 'is not a zip archive, or is damaged or cut short', location),
      );
    }
    for (const entries of this.folders.values()) entries.sort((a, b) => compareText(a.name, b.name));
  }

  nameOf(path: string): string {
    return path === '' ? this.record.name : `${this.record.name}/${path}`;
  }

  list(folder: string): readonly TreeEntry[] {
    return this.folders.get(folder) ?? [];
  }

  prefetch(paths: readonly string[]): void {
    const entries = paths.map((path) => this.files.get(path));
    const wanted = entries.flatMap((entry) =>
      entry && entry.size <= this.limits.fileBytes ? entry.position : [],
    );
    try {
      this.unpacked = this.unpack(new Set(wanted));
    } catch {
      // `read` then meets the damaged entry alone, and names it.
    }
  }

  read(path: string): Buffer {
    const file = this.nameOf(path);
    const entry = this.files.get(path);
    if (!entry) throw unreadable(file, 'no such entry');
    if (entry.size > this.limits.fileBytes && !isArchiveName(path)) {
      throw overLimit('fileBytes', this.limits, `a file of ${entry.size} bytes`, { file });
    }
    try {
      const bytes =
        this.unpacked.get(entry.position) ?? this.unpack(new Set([entry.position])).get(entry.position);
      if (!bytes) throw new Error('no such entry');
      this.unpacked.delete(entry.position);
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    } catch (cause) {
      throw unreadable(file, cause);
    }
  }

  private add(segments: readonly string[], position: number, size: number): void {
    let folder = '';
    for (const [depth, name] of segments.entries()) {
      const path = joinPath(folder, name);
      const isFolder = depth < segments.length - 1;
      if (!(isFolder ? this.folders : this.files).has(path)) {
        this.folders.get(folder)?.push({ name, path, isFolder });
        if (isFolder) this.folders.set(path, []);
      }
      if (!isFolder) this.files.set(path, { position, size });
      folder = path;
    }
  }

  private unpack(positions: ReadonlySet<number>): Map<number, Uint8Array> {
    const names: [number, string][] = [];
    const byName = this.unzip(
      ({ name }, position) => positions.has(position) && names.push([position, name]) > 0,
    );
    return new Map(names.map(([position, name]) => [position, byName[name]]));
  }

  private unzip(wanted: (entry: Fflate.UnzipFileInfo, position: number) => boolean): Fflate.Unzipped {
    // Loaded here so that a run without archives never pays for it.
    const { unzipSync } = createRequire(import.meta.url)('fflate') as typeof Fflate;
    const { bytes } = this.record;
    let position = 0;
    return unzipSync(bytes, {
      filter: (entry) => {
        // A directory record takes 46 bytes or more, so a greater count is a lie.
        if (position * 46 > bytes.length) throw new Error('damaged directory');
        return wanted(entry, position++);
      },
    });
  }
}
