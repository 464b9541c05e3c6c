import { keyOf } from './digest.js';

export const INDEX_FILE = 'index.json';
/** Inside the output folder: the ledger, and during a run its lock, journal and unfinished files. */
export const WORK_FOLDER = '.bonebake';

const PLAIN_ID = /^[a-z0-9_]{1,40}:[a-z0-9_]{1,60}$/;
/** A model without an entity file has its file's name for an id. */
const PLAIN_WORD = /^(?!(con|prn|aux|nul|com\d|lpt\d|index)$)[a-z0-9_]{1,60}$/;

/**
 * The start of every file name of one entity: `minecraft-cow`, `minecraft-bow-attachable`. It depends on
 * nothing else, so it is the same in every shard and selection.
 *
 * Stems are in lower case and have no dot, so no file system confuses two of them, and no extension makes one
 * look like another. None is a Windows device name, or the index's.
 */
export function stemOf({ id, kind }: { id: string; kind: string }): string {
  if (PLAIN_WORD.test(id) && kind === 'entity') return id;
  if (PLAIN_ID.test(id)) return id.replace(':', '-') + (kind === 'entity' ? '' : '-attachable');
  const words = id.toLowerCase().match(/[a-z0-9_]+/g) ?? ['entity'];
  return `${words.join('-').slice(0, 60)}--${keyOf(id, kind).slice(0, 16)}`;
}

const ENTITY_PATH =
  /^(?!index\.)([a-z0-9_][a-z0-9_-]*)(\.[^/\\:\p{Cc}]+)?(\/[^/\\:\p{Cc}]*[^/\\:\p{Cc}. ])*$/u;

/** The stem of a path that an entity could own. Such a path cannot leave the output folder. */
export function stemOfPath(path: string): string | undefined {
  return ENTITY_PATH.exec(path)?.[1];
}
