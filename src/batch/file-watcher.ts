import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../diagnostics/diagnostic.js';
import { causeOf } from '../util/files.js';

// Only folders are watched, since macOS spends a descriptor on each watched file. A watch follows its folder
// and not its name, so all are made anew before each bake: a folder may have been replaced.

/** Editors save in several steps, so a change counts once the files have been quiet this long. */
const QUIET_MS = 100;
/** No bake reads these, wherever they lie in an input. */
const UNREAD = /(^|[\\/])(\.git|node_modules)([\\/]|$)|\.(ogg|wav|fsb)$/i;
/** A folder that went away, or that may not be read, is the bake's to report. */
const UNWATCHABLE = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP'];

/** All paths are absolute. */
export interface WatchedPlaces {
  /** Files, and folders with all that is in them. They need not exist. */
  readonly sources: readonly string[];
  readonly out?: string;
}

const isWithin = (file: string, folder: string): boolean =>
  path.join(file, path.sep).startsWith(path.join(folder, path.sep));

function isRead(file: string, { sources, out }: WatchedPlaces): boolean {
  return sources.some((source) => {
    const isOutput = out !== undefined && isWithin(out, source) && isWithin(file, out);
    return isWithin(file, source) && !isOutput && !UNREAD.test(path.relative(source, file));
  });
}

function ancestorsOf(file: string): string[] {
  const parent = path.dirname(file);
  return parent === file ? [] : [parent, ...ancestorsOf(parent)];
}

/** Tells when the files that a bake reads have changed. */
export class FileWatcher {
  private readonly watches = new Map<string, fs.FSWatcher>();
  private count = 0;
  private seen = 0;
  private wake = () => {};

  /** Watches these places as they are now, and no others. It throws if the system has too few watches. */
  follow(places: WatchedPlaces): void {
    this.close();
    const folders = [...places.sources];
    // A source comes or goes with any folder above it.
    for (const ancestor of places.sources.flatMap(ancestorsOf)) this.watch(ancestor, places);
    for (const folder of folders) {
      const entries = unlessUnwatchable(folder, () => {
        if (!fs.statSync(folder).isDirectory()) return [];
        this.watch(folder, places);
        return fs.readdirSync(folder, { withFileTypes: true });
      });
      const isPack = entries?.some(({ name }) => name === 'manifest.json');
      for (const entry of entries ?? []) {
        if (!entry.isDirectory() || (isPack && entry.name === 'sounds')) continue;
        const inner = path.join(folder, entry.name);
        if (isRead(inner, places)) folders.push(inner);
      }
    }
  }

  private watch(folder: string, places: WatchedPlaces): void {
    if (this.watches.has(folder)) return;
    const listener = (event: string, name: string | null) => {
      const file = path.join(folder, name ?? '');
      const movesASource = event === 'rename' && places.sources.some((source) => isWithin(source, file));
      // Some systems report a folder as changed whenever something in it is, the output included.
      const isAboutContents = event === 'change' && name !== null && this.watches.has(file);
      if (movesASource || (isRead(file, places) && !isAboutContents)) this.notice();
    };
    const watch = unlessUnwatchable(folder, () => fs.watch(folder, listener));
    // Windows reports the removal of a watched folder as an error.
    if (watch)
      this.watches.set(
        folder,
        watch.on('error', () => this.notice()),
      );
  }

  private notice(): void {
    this.count++;
    this.wake();
  }

  /** Waits for a change since the last call, and then for quiet. */
  async next(): Promise<void> {
    if (this.count === this.seen) await new Promise<void>((resolve) => (this.wake = resolve));
    while (this.count !== this.seen) {
      this.seen = this.count;
      await sleep(QUIET_MS);
    }
  }

  close(): void {
    for (const watch of this.watches.values()) watch.close();
    this.watches.clear();
  }
}

function unlessUnwatchable<Result>(folder: string, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (thrown) {
    const { code = '' } = thrown as NodeJS.ErrnoException;
    if (UNWATCHABLE.includes(code)) return undefined;
    const isLimit = code === 'ENOSPC' || code === 'EMFILE';
    const cause = isLimit ? 'the system allows no more watches (see fs.inotify in sysctl)' : causeOf(thrown);
    throw new UsageError(`${folder} cannot be watched: ${cause}`);
  }
}
