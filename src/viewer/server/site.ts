import fs from 'node:fs';
import type { FileWatcher } from '../../batch/file-watcher.js';
import { distFile } from '../../util/dist.js';
import type { EntityData, SiteEntry } from '../site-data.js';
import { dataPath, DELIVER, SITE_FOLDER, SITE_INDEX, type SiteIndex } from '../site-data.js';

export const PAGE = 'index.html';

/** Each path of the site that is a file of the build, with its name there. */
const BUILT = new Map([
  [`${SITE_FOLDER}/viewer.css`, 'viewer.css'],
  [`${SITE_FOLDER}/viewer.js`, 'viewer.js'],
  [PAGE, PAGE],
]);

/** The page and its data, by relative path. It is the same whether it is served or written out. */
export class Site {
  constructor(
    private readonly title: string,
    readonly source: Source,
  ) {}

  /** Every path, each after those that it needs. */
  get paths(): string[] {
    return [...this.source.entries.map(({ data }) => dataPath(data)), dataPath(SITE_INDEX), ...BUILT.keys()];
  }

  /** A path is only ever looked up, never joined to a folder. */
  async read(path: string, isServed?: boolean): Promise<string | Buffer | undefined> {
    const built = BUILT.get(path);
    if (built) return fs.readFileSync(distFile(`viewer/${built}`));

    const { entries } = this.source;
    if (path === dataPath(SITE_INDEX))
      return script({ title: this.title, entities: entries, isServed } satisfies SiteIndex);
    const entry = entries.find(({ data }) => dataPath(data) === path);
    return entry && script(await this.source.entityData(entry));
  }
}

/** The JSON goes as a string, so that nothing in it is ever read as code. */
function script(data: unknown): string {
  return `${DELIVER}(${JSON.stringify(JSON.stringify(data))});\n`;
}

/** Where a site's entities come from. */
export interface Source {
  readonly entries: readonly SiteEntry[];
  /** What kept files or entities out, as of the last refresh. */
  readonly errors: readonly string[];
  readonly watcher: FileWatcher;
  /** Points the watcher at its files as they are now. */
  watch(): void | Promise<void>;
  /** Takes in what has changed on disk. */
  refresh(): void | Promise<void>;
  entityData(entry: SiteEntry): EntityData | Promise<EntityData>;
}
