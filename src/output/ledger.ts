import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { digestOf } from './digest.js';
import type { OutputFolder } from './folder.js';
import { ownsItsFiles, type IndexEntry } from './index-file.js';
import { WORK_FOLDER } from './names.js';

export const LEDGER_NAME = 'ledger';
export const LEDGER_FILE = `${WORK_FOLDER}/${LEDGER_NAME}`;
/** Raise it when the fields change. A ledger of another layout is ignored, and the index stands in for it. */
const LAYOUT = 1;

/** One entity's output, with all that a later run needs in order to reuse it. */
export interface EntityRecord extends IndexEntry {
  /** Names all that the entity was baked from, but for textures. Absent if it must be baked again. */
  readonly key?: string;
  /** Names the whole inputs and options under which `key` was last seen to hold. */
  readonly batch?: string;
  /** The entity's own file. While that cannot be read, the entity does not count as gone. */
  readonly source?: string;
  /** Where the search for its textures starts. */
  readonly texturePack?: number;
  /** Each texture that an exporter asked for, with its digest, or an empty one if it was missing. */
  readonly textures: readonly (readonly [path: string, digest: string])[];
  readonly clipCount: number;
  /** The `--clip` globs that matched one of its clips. */
  readonly matchedGlobs: readonly string[];
  readonly inputsRead: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The last run, if every entity of it can be reused. An equal run only has to verify the files. */
export interface LastRun {
  readonly key: string;
  /** The selected entities, as positions among the records. */
  readonly selected: readonly number[];
  /** The others that the index lists. */
  readonly carried: readonly number[];
  /** Those that belong to no record. */
  readonly diagnostics: readonly Diagnostic[];
  readonly indexDigest: string;
}

/** It holds no times and no machine's names, so equal runs leave equal folders. */
export interface Ledger {
  readonly records: readonly EntityRecord[];
  readonly lastRun?: LastRun;
}

export function ledgerText(ledger: Ledger): string {
  const body = JSON.stringify(ledger);
  return `${LAYOUT} ${digestOf(body)}\n${body}`;
}

/** Nothing, if it is missing or damaged. */
export function readLedger(folder: OutputFolder): Ledger | undefined {
  const bytes = folder.read(LEDGER_FILE);
  if (!bytes) return undefined;
  const lineEnd = bytes.indexOf('\n');
  const body = bytes.subarray(lineEnd + 1);
  if (bytes.toString('latin1', 0, lineEnd) !== `${LAYOUT} ${digestOf(body)}`) return undefined;

  const ledger = JSON.parse(body.toString()) as Ledger;
  return ledger.records.every(ownsItsFiles) ? ledger : undefined;
}

/** What the index alone tells of an entity: enough to keep or remove its files, but not to reuse them. */
export function recordFromEntry({ id, kind, files, digests, sources, stale }: IndexEntry): EntityRecord {
  return {
    id,
    kind,
    files,
    digests,
    sources,
    stale,
    textures: [],
    clipCount: 0,
    matchedGlobs: [],
    inputsRead: [],
    diagnostics: [],
  };
}
