import { watch, type FSWatcher } from 'chokidar';
import { statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_CONFIG_FILE } from '../config/config-file.js';
import type { BakeOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { Refusal, UsageError } from '../diagnostics/diagnostic.js';
import { watchedPaths } from '../pack/watched.js';
import { bake } from './bake.js';
import type { BakeResult } from './result.js';
import { gatherInputs } from './run.js';

/** Editors save in several steps, so a bake waits until the files have been quiet this long. */
const QUIET_MS = 100;

export interface WatchListener {
  onResult(result: BakeResult): void;
  /** A bake could not be done, as when the config file is half saved. The next save tries again. */
  onFault(fault: Error): void;
  onIdle(): void;
}

/** Bakes now and after each change to the inputs or the config file, for ever. A wrong first call rejects. */
export async function bakeOnChange(options: BakeOptions, listener: WatchListener): Promise<never> {
  const changes = new Changes(listener.onFault);
  try {
    for (let isFirst = true; ; isFirst = false) {
      try {
        // Watching starts before the bake, so that a save during it is not missed.
        await changes.follow(await placesOf(options));
        listener.onResult(await bake({ ...options, force: isFirst && options.force }));
      } catch (fault) {
        if (isFirst || !(fault instanceof UsageError || fault instanceof Refusal)) throw fault;
        listener.onFault(fault);
      }
      listener.onIdle();
      await changes.next();
    }
  } finally {
    await changes.close();
  }
}

interface Places {
  readonly sources: readonly string[];
  readonly out?: string;
}

async function placesOf(options: BakeOptions): Promise<Places> {
  const settings = await resolveSettings(options);
  const { inputs, bases, out } = settings;
  // A manifest stands for its pack, and a loose model takes the texture beside it.
  const hasFiles = [...inputs, ...bases].some((input) =>
    statSync(input, { throwIfNoEntry: false })?.isFile(),
  );
  const implied = hasFiles ? Object.values(watchedPaths(gatherInputs(settings))).flat() : [];
  const config = options.config === false ? [] : [options.config ?? DEFAULT_CONFIG_FILE];
  return {
    sources: [...inputs, ...bases, ...implied, ...config].map((file) => path.resolve(file)),
    out: out && path.resolve(out),
  };
}

const isWithin = (file: string, folder: string) =>
  path.join(file, path.sep).startsWith(path.join(folder, path.sep));

/** Whether a change to the file, or beneath it, could change the bake. */
function matters(file: string, { sources, out }: Places): boolean {
  return sources.some((source) => {
    // A source's own folder is watched too, so that a source that is deleted and made again is noticed.
    if (!isWithin(file, source)) return isWithin(source, file);
    const isOutput = out !== undefined && isWithin(out, source) && isWithin(file, out);
    return !isOutput && !/(^|[\\/])(\.git|node_modules)([\\/]|$)/.test(path.relative(source, file));
  });
}

class Changes {
  private watcher?: FSWatcher;
  private followed = '';
  private count = 0;
  private seen = 0;
  private wake = () => {};

  constructor(private readonly onFault: (fault: Error) => void) {}

  async follow(places: Places): Promise<void> {
    if (JSON.stringify(places) === this.followed) return;
    await this.close();
    this.followed = JSON.stringify(places);
    this.watcher = watch([...new Set(places.sources.map((source) => path.dirname(source)))], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (file) => !matters(path.resolve(file), places),
    });
    this.watcher.on('error', (fault) => this.onFault(fault as Error));
    this.watcher.on('all', () => {
      this.count++;
      this.wake();
    });
    await new Promise<void>((resolve) => this.watcher?.once('ready', resolve));
  }

  /** Waits for a change since the last call, and then for quiet. */
  async next(): Promise<void> {
    if (this.count === this.seen) await new Promise<void>((resolve) => (this.wake = resolve));
    while (this.count !== this.seen) {
      this.seen = this.count;
      await sleep(QUIET_MS);
    }
  }

  async close(): Promise<void> {
    await this.watcher?.close();
  }
}
