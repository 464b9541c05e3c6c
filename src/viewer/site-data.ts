/**
 * What the command hands to the page. A page on `file:` may not fetch, but it may load scripts, so each
 * piece of data is a script that passes its JSON to one global function.
 */
export const DELIVER = 'bonebakeDeliver';

/** All of the page's files but `index.html` lie in this folder. */
export const SITE_FOLDER = 'bonebake-viewer';

export const SITE_INDEX = 'catalog';

/** A served page hears of changes to its files from here, as server-sent events. */
export const CHANGES_PATH = `${SITE_FOLDER}/changes`;

export interface Change {
  /** Grows with each change. */
  readonly version: number;
  /** What could not be read or baked. */
  readonly errors: readonly string[];
}

export const dataPath = (name: string): string => `${SITE_FOLDER}/${name}.js`;

export interface Note {
  readonly severity: 'warning' | 'error';
  readonly message: string;
}

export interface SiteEntry {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  readonly clips: readonly string[];
  /** The name of its `EntityData`. */
  readonly data: string;
}

export interface SiteIndex {
  readonly title: string;
  readonly entities: readonly SiteEntry[];
  /** Whether `CHANGES_PATH` is there. */
  readonly isServed?: boolean;
}

/** Files are gzipped, then in base64. */
export interface EntityData {
  /** Absent where the entity's files could not be read. */
  readonly cache?: string;
  readonly glb?: string;
  readonly program?: string;
  /** What a bake of this entity would use, where that is known. */
  readonly settings?: { readonly fps: number; readonly seed: number };
  /** What the page cannot show, and how to get it. */
  readonly lacks?: string;
  /** The bake's diagnostics about this entity. */
  readonly notes: readonly Note[];
}
