import type { Change } from '../site-data.js';
import type { Source } from './site.js';

/** Refreshes a source whenever its files change, and tells the open pages. */
export class ChangeFeed {
  private latest: Change = { version: 0, errors: [] };
  private readonly listeners = new Set<(change: Change) => void>();
  private isOver = false;

  constructor(private readonly source: Source) {}

  /** The listener hears the latest change at once. Returns the function that removes it. */
  listen(listener: (change: Change) => void): () => void {
    this.listeners.add(listener);
    listener(this.latest);
    return () => this.listeners.delete(listener);
  }

  /** Goes on until `stop`. A failure, such as a half-saved config file, is shown, and the next save tries again. */
  async run(): Promise<void> {
    const { source } = this;
    for (let version = 0; !this.isOver; version++) {
      let errors;
      try {
        // Watching starts before the bake, so that a save during it is not missed.
        await source.watch();
        if (version > 0) await source.refresh();
        errors = source.errors;
      } catch (thrown) {
        errors = [(thrown as Error).message];
      }
      if (this.isOver) break;
      this.latest = { version, errors };
      for (const listener of this.listeners) listener(this.latest);
      await source.watcher.next();
    }
    source.watcher.close();
  }

  stop(): void {
    this.isOver = true;
    this.source.watcher.close();
  }
}
