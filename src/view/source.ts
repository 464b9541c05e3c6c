import type { CatalogEntry, EntityData } from '../viewer/site-data.js';

/** Where a site's entities come from. */
export interface Source {
  readonly entries: readonly CatalogEntry[];
  /** Takes in what has changed on disk. */
  refresh(): void | Promise<void>;
  entityData(entry: CatalogEntry): EntityData | Promise<EntityData>;
}
