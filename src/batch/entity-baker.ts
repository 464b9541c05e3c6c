import { bakeEntity } from '../bake/bake-entity.js';
import type { Recipe } from '../config/settings.js';
import { error, Refusal, type Diagnostic } from '../diagnostics.js';
import type { Exported, ExportSource } from '../export/exporter.js';
import { loadExporter, type Format } from '../export/index.js';
import { PackLoader, type Catalog } from '../pack/index.js';
import { clipMatcher } from '../plan/clip-names.js';
import { keyOf } from './digest.js';
import { tidyDiagnostics } from './ordering.js';
import { EntityWriter, type Ownership } from './output/entity-writer.js';
import { OutputFolder } from './output/folder.js';
import type { EntityRecord } from './output/ledger.js';
import { stemOf } from './output/names.js';
import { textureDigest } from './run.js';
import { hasErrors, loadJob, type Job } from './selection.js';
import { Stopwatch, type Tally } from './tally.js';

/** What every thread needs to know. Plain data. */
export interface WorkOrder {
  readonly catalog: Catalog;
  readonly out: string;
  readonly ownership: Ownership;
  readonly output: Pick<Recipe, 'formats' | 'tolerance' | 'godotExtension'>;
  readonly build: unknown;
}

export interface Task extends Job {
  /** The key of earlier output that is still intact. */
  readonly previousKey?: string;
}

type Verdict =
  | { readonly status: 'baked'; readonly record: EntityRecord }
  | { readonly status: 'reused' }
  /** None of its clips matches `--clip`. */
  | { readonly status: 'skipped' }
  | { readonly status: 'failed'; readonly diagnostics: readonly Diagnostic[] };

export type Outcome = Verdict & { readonly timings: Tally; readonly stats: Tally };

/** Loads, bakes, exports and writes entities on one thread, so that tables never cross threads. */
export class EntityBaker {
  private readonly loader: PackLoader;
  private readonly folder: OutputFolder;

  constructor(private readonly order: WorkOrder) {
    this.loader = new PackLoader(order.catalog);
    this.folder = new OutputFolder(order.out);
  }

  /** It never throws: one entity's fault must not stop the others. */
  async bake(task: Task): Promise<Outcome> {
    const notes: Notes = { stopwatch: new Stopwatch(), stats: {}, diagnostics: [] };
    const writer = new EntityWriter(this.folder, this.order.ownership, stemOf(task));
    let verdict: Verdict;
    try {
      verdict = await this.attempt(task, writer, notes);
    } catch (fault) {
      writer.discard();
      verdict = { status: 'failed', diagnostics: [...notes.diagnostics, diagnose(fault, task, 'baking it')] };
    }
    return { ...verdict, timings: notes.stopwatch.milliseconds, stats: notes.stats };
  }

  private async attempt(task: Task, writer: EntityWriter, notes: Notes): Promise<Verdict> {
    const { stopwatch, diagnostics } = notes;
    const key = this.keyOf(task);
    const isCurrent =
      task.previousKey === key || (task.previousKey && task.previousKey === this.pinned(key, task));
    stopwatch.lap('verify');
    if (isCurrent) return { status: 'reused' };

    const { entity, company } = loadJob(this.loader, task);
    stopwatch.lap('load');
    diagnostics.push(...entity.diagnostics);
    const { baked, geometries, inputsRead, ...report } = bakeEntity(entity, task.options, company);
    diagnostics.push(...report.diagnostics);
    notes.stats = report.stats;
    stopwatch.lap('bake');
    if (baked.clips.length === 0)
      return hasErrors(report) ? { status: 'failed', diagnostics } : { status: 'skipped' };

    const textures = new Map<string, string>();
    const readTexture = (path: string) => {
      const file = this.loader.readTexture(path, task.index);
      if (!textures.has(path)) textures.set(path, textureDigest(file));
      return file;
    };
    const files: Record<string, string> = {};
    const { formats } = this.order.output;
    for (const format of formats) {
      const exported = await this.export(format, task, { baked, entity, geometries, readTexture });
      diagnostics.push(...exported.diagnostics);
      stopwatch.lap('export');
      for (const { path, bytes } of exported.files) writer.add(path, bytes);
      if (exported.files.length > 0) files[format] = exported.files[0].path;
      stopwatch.lap('write');
    }
    const formatsWritten = Object.keys(files).length;
    if (formatsWritten === 0) return { status: 'failed', diagnostics };
    const digests = writer.publish();
    stopwatch.lap('write');

    const clipNames = baked.clips.map(({ name }) => name);
    const record: EntityRecord = {
      id: task.id,
      kind: task.kind,
      files,
      digests,
      // A format may have failed for a passing cause, such as a lack of memory.
      key:
        formatsWritten === formats.length
          ? diagnostics.some(({ file }) => file)
            ? this.pinned(key, task)
            : key
          : undefined,
      textures: [...textures],
      clipCount: clipNames.length,
      matchedGlobs: task.options.clips.filter((glob) => clipNames.some(clipMatcher([glob]))),
      inputsRead,
      diagnostics: tidyDiagnostics(diagnostics),
    };
    return { status: 'baked', record };
  }

  private keyOf({ index, holder, worn, options }: Task): string {
    const fingerprint = (each: number) => this.loader.fingerprint(each);
    const company = [holder === undefined ? '' : fingerprint(holder), worn.map(fingerprint)];
    return keyOf(this.order.build, this.order.output, options, fingerprint(index), company);
  }

  /** A key for output with diagnostics: their lines go out of date when a definition merely moves. */
  private pinned(key: string, { index, holder, worn }: Task): string {
    return keyOf(
      key,
      [index, holder ?? index, ...worn].map((each) => this.loader.placement(each)),
    );
  }

  /** One format's fault leaves the others. */
  private async export(format: Format, task: Task, source: ExportSource): Promise<Exported> {
    const { tolerance, godotExtension } = this.order.output;
    try {
      const exporter = await loadExporter(format);
      return await exporter(source, { stem: stemOf(task), tolerance, godotExtension });
    } catch (fault) {
      return { files: [], diagnostics: [diagnose(fault, task, `writing it as ${format}`)] };
    }
  }
}

/** What is known of an entity so far. It outlives a fault. */
interface Notes {
  readonly stopwatch: Stopwatch;
  readonly diagnostics: Diagnostic[];
  stats: Tally;
}

/** The diagnostic for whatever was thrown while working on one entity. */
export function diagnose(fault: unknown, { id }: Pick<Job, 'id'>, activity: string): Diagnostic {
  if (fault instanceof Refusal) return { entity: id, ...fault.diagnostic };
  const cause = process.env.BONEBAKE_DEBUG && fault instanceof Error ? fault.stack : String(fault);
  const message = `${id} was left out, because bonebake failed while ${activity} (${cause}); please report this`;
  return { ...error('internal-error', message), entity: id };
}
