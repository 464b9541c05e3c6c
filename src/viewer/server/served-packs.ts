import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { bake } from '../../batch/bake.js';
import type { BakeResult } from '../../batch/result.js';
import { InputWatcher } from '../../batch/watch.js';
import { clipOptionsChooser } from '../../config/clip-options.js';
import type { BakeOptions } from '../../config/options.js';
import { resolveSettings } from '../../config/settings.js';
import type { EntityData, SiteEntry } from '../site-data.js';
import { BakedFolder, errorsAmong } from './baked-folder.js';
import type { Source } from './site.js';

export const VIEWED_FORMATS = ['cache', 'glb', 'program'] as const;

export interface BakeListener {
  /** Called when a later bake has other diagnostics than the one before. */
  onDiagnostics(diagnostics: BakeResult['diagnostics']): void;
}

/**
 * Packs behind a server. Models cost far more than tables, so all entities get their tables at once, for the
 * lists and the diagnostics, and each gets its model when it is opened.
 */
export class ServedPacks implements Source {
  entries: readonly SiteEntry[] = [];
  readonly watcher: InputWatcher;
  private diagnostics: BakeResult['diagnostics'] = [];
  private queue: Promise<unknown> = Promise.resolve();

  /** `folder` is for its own use. */
  constructor(
    private readonly options: BakeOptions,
    private readonly folder: string,
    private readonly onDiagnostics: BakeListener['onDiagnostics'],
  ) {
    this.watcher = new InputWatcher(options);
  }

  get errors(): string[] {
    return errorsAmong(this.diagnostics);
  }

  watch(): Promise<void> {
    return this.watcher.renew();
  }

  /** Resolves once no bake is writing to the folder. */
  get settled(): Promise<unknown> {
    return this.queue;
  }

  bakeTables(onProgress?: BakeOptions['onProgress']): Promise<BakeResult> {
    return this.inTurn(async () => {
      const out = path.join(this.folder, 'tables');
      const result = await bake({ ...this.options, out, formats: ['cache'], onProgress });
      this.entries = new BakedFolder(out).entries;
      this.diagnostics = result.diagnostics;
      return result;
    });
  }

  async refresh(): Promise<void> {
    const earlier = this.diagnostics;
    const { diagnostics } = await this.bakeTables();
    if (!isDeepStrictEqual(diagnostics, earlier)) this.onDiagnostics(diagnostics);
  }

  entityData(entry: SiteEntry): Promise<EntityData> {
    return this.inTurn(async () => {
      const out = path.join(this.folder, entry.data);
      try {
        await bake({
          ...this.options,
          out,
          formats: VIEWED_FORMATS,
          entities: [entry.id],
          onProgress: undefined,
        });
        const { fps, seed } = clipOptionsChooser((await resolveSettings(this.options)).recipe)(entry.id);
        return { ...new BakedFolder(out).entityData(entry), settings: { fps, seed } };
      } catch (fault) {
        return { lacks: `${entry.id} could not be baked: ${(fault as Error).message}`, notes: [] };
      }
    });
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }
}
