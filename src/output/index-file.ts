import { isObject } from '../config/rules.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { compare } from '../util/lists.js';
import type { OutputFolder } from './folder.js';
import { INDEX_FILE, stemOf, stemOfPath } from './names.js';

const GENERATOR = 'bonebake';

export interface IndexEntry {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  /** The main file of each format. */
  readonly files: Readonly<Record<string, string>>;
  /** The SHA-256 of every file of the entity, textures included. */
  readonly digests: Readonly<Record<string, string>>;
  /** The files that it is made from, each by its path within its input. Older indexes lack them. */
  readonly sources?: readonly string[];
  /** The entity could not be baked, and these files are from an earlier run. */
  readonly stale?: true;
}

/** A warning about an option that holds only if every shard has it too. */
export interface UnusedOption {
  readonly option: string;
  /** Of the suggested name from the given one; the shard with the least has the best suggestion. */
  readonly distance: number;
  readonly diagnostic: Diagnostic;
}

/** What `join` needs to know of a shard. */
export interface ShardNote {
  readonly number: number;
  readonly count: number;
  /** Names bonebake's build, the options and the list of entities. */
  readonly plan: string;
  /** Names the input files. */
  readonly inputs: string;
  readonly doubts: readonly UnusedOption[];
}

export interface Index {
  readonly entities: readonly IndexEntry[];
  readonly diagnostics: readonly Diagnostic[];
  readonly shard?: ShardNote;
}

/** One line for each entity and diagnostic, which suits diff and grep. */
export function indexText({ entities, diagnostics, shard }: Index): string {
  const list = (items: readonly object[]) =>
    `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`;
  const entries = entities.map(({ id, kind, files, digests, sources, stale }) => ({
    id,
    kind,
    files,
    digests,
    sources,
    stale,
  }));
  const fields = [
    `"generator": "${GENERATOR}"`,
    ...(shard ? [`"shard": ${JSON.stringify(shard)}`] : []),
    `"entities": ${list(entries)}`,
    `"diagnostics": ${list(diagnostics)}`,
  ];
  return `{\n  ${fields.join(',\n  ')}\n}\n`;
}

/** Nothing, if it is missing, damaged, or not ours. */
export function readIndex(folder: OutputFolder): Index | undefined {
  let index: unknown;
  try {
    index = JSON.parse(folder.read(INDEX_FILE)?.toString() ?? '');
  } catch {
    return undefined;
  }
  const isSound =
    isObject(index) &&
    index.generator === GENERATOR &&
    Array.isArray(index.entities) &&
    index.entities.every(ownsItsFiles) &&
    Array.isArray(index.diagnostics) &&
    index.diagnostics.every(isObject);
  return isSound ? (index as Index) : undefined;
}

/** Whether it is an entry that names only files under its own stem. No other is trusted. */
export function ownsItsFiles(entry: unknown): boolean {
  if (!isObject(entry)) return false;
  const { id, kind, files, digests } = entry;
  if (typeof id !== 'string' || typeof kind !== 'string' || !isObject(files) || !isObject(digests))
    return false;
  const stem = stemOf({ id, kind });
  return (
    Object.keys(digests).every((file) => stemOfPath(file) === stem) &&
    Object.values(files).every((file) => typeof file === 'string' && Object.hasOwn(digests, file))
  );
}

export function byIdAndKind(a: { id: string; kind: string }, b: { id: string; kind: string }): number {
  return compare(a.id, b.id) || compare(b.kind, a.kind);
}
