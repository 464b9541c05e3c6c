import { bakeEntity } from '../bake/bake-entity.js';
import { TableArena } from '../bake/table-arena.js';
import { sharedOptions, type Recipe } from '../config/settings.js';
import { error, Refusal, type Diagnostic } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import type { Exported, ExportSource } from '../export/exporter.js';
import { isTextured, loadExporter, type Format } from '../export/index.js';
import { keyOf } from '../output/digest.js';
import { EntityWriter, type Ownership } from '../output/entity-writer.js';
import { OutputFolder } from '../output/folder.js';
import type { EntityRecord } from '../output/ledger.js';
import { stemOf } from '../output/names.js';
import { PackLoader, type Catalog } from '../pack/index.js';
import { packMaterials } from '../pack/materials.js';
import { readOwnTexture } from '../pack/textures.js';
import { clipMatcher } from '../plan/clip-names.js';
import { hasErrors, loadJob, type Job } from '../select/selection.js';
import { thisBuild } from '../util/dist.js';
import { append } from '../util/lists.js';
import { Stopwatch, type Totals } from '../util/stopwatch.js';
import { MATERIALS, textureDigest } from './run.js';

/** What every thread needs to know. Plain data. */
export interface WorkOrder {
  readonly catalog: Catalog;
  readonly recipe: Recipe;
  /** Without it, entities are baked and exported for their diagnostics, and nothing is written. */
  readonly destination?: { readonly out: string; readonly ownership: Ownership };
}

export interface Task extends Job {
  /** The key of earlier output that is still intact. */
  readonly previousKey?: string;
}

type Ending =
  | { readonly status: 'baked'; readonly record: EntityRecord }
  | { readonly status: 'reused' }
  /** None of its clips matches `--clip`. */
  | { readonly status: 'skipped' }
  | { readonly status: 'failed'; readonly diagnostics: readonly Diagnostic[] };

export type Outcome = Ending & { readonly timings: Totals; readonly stats: Totals };

/** One entity's bake in progress. What it has found out outlives a fault. */
interface Attempt {
  readonly task: Task;
  readonly writer?: EntityWriter;
  readonly stopwatch: Stopwatch;
  readonly diagnostics: Diagnostic[];
  stats: Totals;
}

/** Models draw the cubes, and a tolerance is measured at their corners. */
const needsCubes = ({ formats, tolerance }: Recipe): boolean =>
  Boolean(tolerance) || formats.some(isTextured);

/** Loads, bakes, exports and writes entities on one thread, so that tables never cross threads. */
export class EntityBaker {
  private readonly arena = new TableArena();

  constructor(
    private readonly order: WorkOrder,
    private readonly loader = new PackLoader(order.catalog, { needsCubes: needsCubes(order.recipe) }),
  ) {}

  /** It never throws: one entity's fault must not stop the others. */
  async bake(task: Task): Promise<Outcome> {
    const { destination } = this.order;
    const writer =
      destination && new EntityWriter(new OutputFolder(destination.out), destination.ownership, stemOf(task));
    const attempt: Attempt = { task, writer, stopwatch: new Stopwatch(), diagnostics: [], stats: {} };
    let ending: Ending;
    try {
      ending = await this.bakeAndWrite(attempt);
    } catch (thrown) {
      writer?.discard();
      ending = {
        status: 'failed',
        diagnostics: [...attempt.diagnostics, diagnose(thrown, task, 'baking it')],
      };
    }
    return { ...ending, timings: attempt.stopwatch.milliseconds, stats: attempt.stats };
  }

  private async bakeAndWrite(attempt: Attempt): Promise<Ending> {
    const { task, stopwatch, diagnostics } = attempt;
    const key = attempt.writer ? this.keyOf(task) : '';
    const { previousKey } = task;
    const isCurrent = previousKey && (previousKey === key || previousKey === this.pinned(key, task));
    stopwatch.lap('verify');
    if (isCurrent) return { status: 'reused' };

    const { entity, attachments } = loadJob(this.loader, task);
    append(diagnostics, entity.diagnostics);
    stopwatch.lap('load');
    const { baked, geometries, inputsRead, ...report } = bakeEntity(
      entity,
      task.options,
      attachments,
      this.arena,
    );
    append(diagnostics, report.diagnostics);
    attempt.stats = report.stats;
    stopwatch.lap('bake');
    if (baked.clips.length === 0)
      return hasErrors(report) ? { status: 'failed', diagnostics } : { status: 'skipped' };

    const origin = { options: task.options, attachments, runs: report.runs };
    const { files, digests, textures } = await this.write(attempt, { baked, entity, geometries, origin });
    const formatCount = Object.keys(files).length;
    if (formatCount === 0) return { status: 'failed', diagnostics };

    // A format may have failed for a passing cause, such as a lack of memory.
    const isReusable = attempt.writer !== undefined && formatCount === this.order.recipe.formats.length;
    const finalKey = isReusable && diagnostics.some(({ file }) => file) ? this.pinned(key, task) : key;
    const record: EntityRecord = {
      id: task.id,
      kind: task.kind,
      files,
      digests,
      key: isReusable ? finalKey : undefined,
      textures,
      clipCount: baked.clips.length,
      matchedGlobs: task.options.clips.filter((glob) => report.fullNames.some(clipMatcher([glob]))),
      inputsRead,
      diagnostics: tidyDiagnostics(diagnostics),
    };
    return { status: 'baked', record };
  }

  private keyOf({ index, holder, worn, options }: Task): string {
    const fingerprint = (each: number) => this.loader.fingerprint(each);
    const attachments = [holder === undefined ? '' : fingerprint(holder), worn.map(fingerprint)];
    return keyOf(thisBuild(), sharedOptions(this.order.recipe), options, fingerprint(index), attachments);
  }

  /** A key for output with diagnostics: their lines go out of date when a definition merely moves. */
  private pinned(key: string, { index, holder, worn }: Task): string {
    const placements = [index, holder ?? [], worn].flat().map((each) => this.loader.placement(each));
    return keyOf(key, placements);
  }

  private async write(
    { task, writer, stopwatch, diagnostics }: Attempt,
    source: Omit<ExportSource, 'readTexture'>,
  ) {
    const textures = new Map<string, string>();
    const readFile = (path: string) => {
      const file = this.loader.readTexture(path, task.index);
      if (!textures.has(path)) textures.set(path, textureDigest(file));
      return file;
    };
    const readTexture = (path: string) => {
      const own = source.entity.ownTextures?.get(path);
      return own ? readOwnTexture(own, source.entity.place.file.name, readFile) : readFile(path);
    };
    const readMaterials = () => {
      const materials = packMaterials(this.order.catalog, task.texturePack);
      if (!textures.has(MATERIALS)) textures.set(MATERIALS, keyOf(materials));
      return materials;
    };

    const files: Record<string, string> = {};
    for (const format of this.order.recipe.formats) {
      // Writing a cache can show no fault of the pack.
      if (!writer && format === 'cache') {
        files[format] = '';
        continue;
      }
      const exported = await this.export(format, task, { ...source, readTexture, readMaterials });
      append(diagnostics, exported.diagnostics);
      stopwatch.lap('export');
      for (const { path, bytes } of exported.files) writer?.add(path, bytes);
      if (exported.files.length > 0) files[format] = exported.files[0].path;
      stopwatch.lap('write');
    }
    const digests = writer?.publish() ?? {};
    stopwatch.lap('write');
    return { files, digests, textures: [...textures] };
  }

  /** One format's fault leaves the others. */
  private async export(format: Format, task: Task, source: ExportSource): Promise<Exported> {
    try {
      const exporter = await loadExporter(format);
      return await exporter(source, { ...this.order.recipe, stem: stemOf(task) });
    } catch (thrown) {
      return { files: [], diagnostics: [diagnose(thrown, task, `writing it as ${format}`)] };
    }
  }
}

/** The diagnostic for whatever was thrown while working on one entity. */
export function diagnose(thrown: unknown, { id }: Pick<Job, 'id'>, activity: string): Diagnostic {
  if (thrown instanceof Refusal) return { entity: id, ...thrown.diagnostic };
  const cause = process.env.BONEBAKE_DEBUG && thrown instanceof Error ? thrown.stack : String(thrown);
  const message = `${id} was left out, because bonebake failed while ${activity} (${cause}); please report this`;
  return { ...error('internal-error', message), entity: id };
}
