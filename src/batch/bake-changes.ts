import { UsageError, warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import { digestOf, keyOf } from '../output/digest.js';
import { byIdAndKind, indexText, type ShardNote, type UnusedOption } from '../output/index-file.js';
import { LEDGER_FILE, type EntityRecord } from '../output/ledger.js';
import { stemOf } from '../output/names.js';
import { OutputSession } from '../output/session.js';
import { missingBaseHint } from '../pack/index.js';
import { hasErrors, selectEntities, type Job, type Selection } from '../select/selection.js';
import { findUnusedOptions, noClipMessage } from '../select/unused-options.js';
import { thisBuild } from '../util/dist.js';
import { append } from '../util/lists.js';
import { addTo, type Totals } from '../util/stopwatch.js';
import { BAKING } from './baking.js';
import { sortEarlierOutput } from './earlier-output.js';
import type { Outcome, Task } from './entity-baker.js';
import { summarize, type BakeResult, type EntityResult } from './result.js';
import type { Run } from './run.js';
import { runOnThreads } from './workers/dispatch.js';
import type { Pool } from './workers/pool.js';

/** What came of the selected entities. Those with no clip that matches `--clip` are in neither list. */
interface Results {
  readonly records: EntityRecord[];
  readonly failed: Job[];
  readonly entities: EntityResult[];
  /** Those of the failed entities. */
  readonly diagnostics: Diagnostic[];
  readonly stats: Totals;
}

const NO_ENTITIES =
  'The inputs hold no entity, attachable or model. A resource pack keeps them in entity/ and attachables/.';

/** Bakes the selected entities whose output is not up to date, and writes the index. */
export async function bakeChanges(run: Run, pool: Pool): Promise<BakeResult> {
  const { settings, stopwatch } = run;
  stopwatch.lap('start');
  const selection = await selectEntities(settings, run.packs);
  stopwatch.lap('parse');
  const isEmpty = selection.chosen.length === 0 && !hasErrors(selection);
  if (isEmpty && run.folder.kindOf(LEDGER_FILE) === 'missing') {
    // A warning, as of an empty file, is then likely to be the cause.
    const cause = selection.diagnostics.find(({ file }) => file !== undefined);
    throw new UsageError(NO_ENTITIES + (cause ? ` See ${cause.file}: ${cause.message}.` : ''));
  }

  return OutputSession.with(run.folder.root, run.hooks, async (session) => {
    stopwatch.lap('lock');
    const results = await bakeSelection(run, selection, session, pool);
    void pool.stop();
    if (isEmpty) results.diagnostics.push(warning('no-entities', NO_ENTITIES));
    if (
      !settings.shard &&
      settings.recipe.clips.length > 0 &&
      selection.jobs.length > 0 &&
      results.entities.length === 0
    ) {
      throw new UsageError(noClipMessage(settings.recipe.clips[0], selection));
    }
    return commit(run, selection, session, results);
  });
}

async function bakeSelection(
  run: Run,
  { catalog, jobs }: Selection,
  session: OutputSession,
  pool: Pool,
): Promise<Results> {
  const { settings, hooks, stopwatch } = run;
  const intact = new Map<number, EntityRecord>();
  const tasks: Task[] = [];
  for (const job of jobs) {
    const previous = settings.force ? undefined : session.previous.get(stemOf(job));
    const record =
      previous?.key !== undefined && run.isIntact({ ...previous, texturePack: job.texturePack })
        ? previous
        : undefined;
    if (record) intact.set(job.index, record);
    if (record?.batch !== run.batchKey) tasks.push({ ...job, previousKey: record?.key });
  }
  stopwatch.lap('verify');

  const destination = { out: run.folder.root, ownership: session.ownership };
  const order = { catalog, recipe: settings.recipe, destination };
  const onDone = (count: number) =>
    hooks.onProgress?.({ done: jobs.length - tasks.length + count, total: jobs.length });
  onDone(0);
  const outcomes = await runOnThreads(BAKING, order, tasks, pool, { signal: hooks.signal, onDone });
  stopwatch.restart();

  const byIndex = new Map(tasks.map(({ index }, position) => [index, outcomes[position]]));
  const results: Results = { records: [], failed: [], entities: [], diagnostics: [], stats: {} };
  for (const job of jobs) {
    const outcome: Outcome = byIndex.get(job.index) ?? { status: 'reused', timings: {}, stats: {} };
    addTo(stopwatch.milliseconds, outcome.timings);
    addTo(results.stats, outcome.stats);
    const { id, kind, source, sources, texturePack } = job;
    if (outcome.status === 'failed') {
      results.failed.push(job);
      append(results.diagnostics, outcome.diagnostics);
      results.entities.push({ id, kind, status: 'failed', clipCount: 0, files: {} });
    } else if (outcome.status !== 'skipped') {
      const record = outcome.status === 'baked' ? outcome.record : intact.get(job.index)!;
      results.records.push({
        ...record,
        stale: undefined,
        source,
        sources,
        texturePack,
        batch: run.batchKey,
      });
      results.entities.push({
        id,
        kind,
        status: outcome.status,
        clipCount: record.clipCount,
        files: record.files,
      });
    }
  }
  return results;
}

async function commit(
  run: Run,
  selection: Selection,
  session: OutputSession,
  results: Results,
): Promise<BakeResult> {
  const { settings } = run;
  // An entity that failed may be the one that reads an input or has a clip.
  const unused =
    results.failed.length > 0 ? [] : await findUnusedOptions(settings, selection, results.records);
  const shard = shardNote(run, selection, unused);
  const unrecorded = [
    ...selection.diagnostics,
    ...results.diagnostics,
    ...(shard ? [] : unused.map((unusedOption) => unusedOption.diagnostic)),
  ];
  const recorded = results.records.flatMap((record) => record.diagnostics);
  const hint = missingBaseHint(selection.catalog, [...recorded, ...unrecorded]);
  if (hint) unrecorded.push(hint);
  const diagnostics = [...unrecorded, ...recorded];

  const earlier = sortEarlierOutput(run, selection, session.previous, results);
  const index = indexText({
    entities: [...results.records, ...earlier.listed].sort(byIdAndKind),
    diagnostics: tidyDiagnostics(
      [...diagnostics, ...earlier.listed.flatMap((record) => (record.stale ? [] : record.diagnostics))],
      settings.silence,
    ),
    shard,
  });

  const records = [...results.records, ...earlier.listed, ...earlier.unlisted].sort(byIdAndKind);
  const positions = new Map(records.map((record, position) => [record, position]));
  const isRepeatable = results.failed.length === 0 && results.records.every(({ key }) => key !== undefined);
  const lastRun = {
    key: run.key,
    selected: results.records.map((record) => positions.get(record)!),
    carried: earlier.listed.map((record) => positions.get(record)!),
    diagnostics: tidyDiagnostics(unrecorded),
    indexDigest: digestOf(index),
  };
  const faults = session.commit({ records, lastRun: isRepeatable ? lastRun : undefined }, index);
  run.stopwatch.lap('index');

  return summarize(
    {
      out: run.folder.root,
      removed: faults.length === 0 ? earlier.removed : 0,
      entities: results.entities,
      diagnostics: [...faults, ...tidyDiagnostics(diagnostics, settings.silence)],
      timings: run.stopwatch.milliseconds,
      stats: results.stats,
    },
    settings,
  );
}

function shardNote(
  { settings, packs }: Run,
  { chosen }: Selection,
  unused: readonly UnusedOption[],
): ShardNote | undefined {
  const { shard, recipe, silence } = settings;
  if (!shard) return undefined;
  return {
    number: shard.number,
    count: shard.count,
    plan: keyOf(thisBuild(), recipe, silence, chosen.map(stemOf)),
    inputs: packs.digest,
    doubts: unused.filter(({ diagnostic }) => !silence.includes(diagnostic.code)),
  };
}
