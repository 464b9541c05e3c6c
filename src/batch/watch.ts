import { statSync } from 'node:fs';
import path from 'node:path';
import { DEFAULT_CONFIG_FILE } from '../config/config-file.js';
import type { BakeOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { Refusal, UsageError } from '../diagnostics/diagnostic.js';
import { watchedPaths } from '../pack/watched.js';
import { bake } from './bake.js';
import { FileWatcher, type WatchedPlaces } from './file-watcher.js';
import type { BakeResult } from './result.js';
import { gatherInputs } from './run.js';

export interface WatchListener {
  onResult(result: BakeResult): void;
  /** A bake could not be done, as when the config file is half saved. The next save tries again. */
  onFailure(thrown: Error): void;
  onIdle(): void;
}

/** Bakes now and after each change to the inputs or the config file, for ever. A wrong first call rejects. */
export async function bakeOnChange(options: BakeOptions, listener: WatchListener): Promise<never> {
  const watcher = new InputWatcher(options);
  try {
    for (let isFirst = true; ; isFirst = false) {
      try {
        // Watching starts before the bake, so that a save during it is not missed.
        await watcher.renew();
        listener.onResult(await bake({ ...options, force: isFirst && options.force }));
      } catch (thrown) {
        if (isFirst || !(thrown instanceof UsageError || thrown instanceof Refusal)) throw thrown;
        listener.onFailure(thrown);
      }
      listener.onIdle();
      await watcher.next();
    }
  } finally {
    watcher.close();
  }
}

/** Watches the inputs, the bases and the config file of a call. */
export class InputWatcher extends FileWatcher {
  private places: WatchedPlaces = { sources: [] };

  constructor(private readonly options: BakeOptions) {
    super();
  }

  /** Call it before each bake. While the options cannot be read, it throws, and watches the earlier places. */
  async renew(): Promise<void> {
    try {
      this.places = await placesOf(this.options);
    } finally {
      this.follow(this.places);
    }
  }
}

async function placesOf(options: BakeOptions): Promise<WatchedPlaces> {
  const settings = await resolveSettings(options);
  const { inputs, bases, out } = settings;
  // A manifest stands for its pack, and a loose model takes the texture beside it.
  const hasFiles = [...inputs, ...bases].some((input) =>
    statSync(input, { throwIfNoEntry: false })?.isFile(),
  );
  const implied = hasFiles ? Object.values(watchedPaths(gatherInputs(settings))).flat() : [];
  const config = options.config === false ? [] : [options.config ?? DEFAULT_CONFIG_FILE];
  const sources = [...inputs, ...bases, ...implied, ...config].map((file) => path.resolve(file));
  return { sources: [...new Set(sources)], out: out && path.resolve(out) };
}
