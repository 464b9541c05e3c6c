import type { Settings } from '../config/settings.js';
import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { formatOfExtension } from '../export/index.js';

export interface EntityResult {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  /** `reused` output was up to date. A `failed` entity has an error among the diagnostics. */
  readonly status: 'baked' | 'reused' | 'failed';
  readonly clipCount: number;
  /** By format, relative to the output folder. */
  readonly files: Readonly<Record<string, string>>;
}

export interface BakeResult {
  /** False after an error, or after a warning with `strict`: the command then exits with 1. */
  readonly ok: boolean;
  /** The output folder, as it was given. */
  readonly out: string;
  /** The selected entities, by id. */
  readonly entities: readonly EntityResult[];
  readonly baked: number;
  readonly reused: number;
  readonly failed: number;
  /** Entities that are gone from the inputs, whose output was removed. */
  readonly removed: number;
  readonly diagnostics: readonly Diagnostic[];
  /** Milliseconds for each stage, added up over the threads. The stages may change between versions. */
  readonly timings: Readonly<Record<string, number>>;
  /** The baker's own counts and times, added up over the baked entities. They may change likewise. */
  readonly stats: Readonly<Record<string, number>>;
}

export function summarize(
  run: Pick<BakeResult, 'out' | 'entities' | 'removed' | 'diagnostics' | 'timings' | 'stats'>,
  { strict, silence }: Settings,
): BakeResult {
  const count = (status: EntityResult['status']) =>
    run.entities.filter((each) => each.status === status).length;
  const failed = count('failed');
  const diagnostics = [
    ...run.diagnostics,
    ...aboutFolderName(run).filter(({ code }) => !silence.includes(code)),
  ];
  const ok = failed === 0 && !diagnostics.some(({ severity }) => strict || severity === 'error');
  return { ok, baked: count('baked'), reused: count('reused'), failed, ...run, diagnostics };
}

/** Other converters take the name of a file after `-o`. It stays out of the index, which names no folder. */
function aboutFolderName({ out, entities }: Pick<BakeResult, 'out' | 'entities'>): Diagnostic[] {
  const format = formatOfExtension(/\.([a-z]+)$/i.exec(out)?.[1].toLowerCase() ?? '');
  if (!format) return [];
  const file = entities.find(({ files }) => files[format])?.files[format];
  const advice = file ? `look for ${file} in it` : `for such files, use -o out --format ${format}`;
  const message = `-o names a folder, and not a file, so ${out} is a folder with files for each entity; ${advice}`;
  return [warning('output-is-a-folder', message)];
}
