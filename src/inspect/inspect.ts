import fs from 'node:fs';
import path from 'node:path';
import { idMatcher } from '../config/globs.js';
import { error, UsageError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { OutputFolder } from '../output/folder.js';
import { causeOf, isSystemError } from '../util/files.js';
import { readIndex } from '../output/index-file.js';
import { INDEX_FILE } from '../output/names.js';
import { CacheError } from '../runtime/cache-error.js';
import { summariseCache, totalsOf, type EntitySummary, type Totals } from './summarise.js';

export interface Inspection {
  readonly entities: readonly EntitySummary[];
  readonly totals: Totals;
  /** One error for each cache that could not be read. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Describes one cache file, or the caches of a baked folder. `globs` picks entities; empty means all. */
export function inspect(target: string, globs: readonly string[] = []): Inspection {
  const isChosen = idMatcher(globs);
  const entities: EntitySummary[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const file of isFolder(target) ? cachesOf(target, isChosen) : [target]) {
    try {
      const entity = summariseCache(file, readPlainFile(file));
      if (isChosen(entity.id)) entities.push(entity);
    } catch (fault) {
      diagnostics.push(error('unreadable-cache', explain(fault), { file }));
    }
  }
  if (globs.length > 0 && entities.length + diagnostics.length === 0) {
    throw new UsageError(`No entity in ${target} matches --entity ${globs.join(', ')}.`);
  }
  return { entities, totals: totalsOf(entities), diagnostics };
}

function isFolder(target: string): boolean {
  try {
    return fs.statSync(target).isDirectory();
  } catch (fault) {
    throw new UsageError(`Cannot open ${target}: ${causeOf(fault)}.`);
  }
}

function cachesOf(folder: string, isChosen: (id: string) => boolean): string[] {
  const index = readIndex(new OutputFolder(folder));
  if (!index) {
    throw new UsageError(
      `${folder} has no sound ${INDEX_FILE} from bonebake. Give a cache file, or a folder that "bonebake bake" wrote.`,
    );
  }
  const cached = index.entities.filter(({ files }) => files.cache !== undefined);
  if (cached.length === 0 && index.entities.length > 0) {
    throw new UsageError(`${folder} holds no caches. Bake it again with "cache" among the --format list.`);
  }
  return cached.filter(({ id }) => isChosen(id)).map(({ files }) => path.join(folder, files.cache));
}

/** A pipe or a device might never end. */
function readPlainFile(file: string): Uint8Array {
  if (!fs.statSync(file).isFile()) throw new CacheError('not-a-cache', 'This is not a plain file.');
  return fs.readFileSync(file);
}

function explain(fault: unknown): string {
  if (fault instanceof CacheError) return fault.message;
  // Node refuses with a RangeError to read a file of over 2 GiB.
  if (isSystemError(fault) || fault instanceof RangeError) return `Cannot read the cache: ${causeOf(fault)}.`;
  throw fault;
}
