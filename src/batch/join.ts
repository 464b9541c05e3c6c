import path from 'node:path';
import { error, Refusal, UsageError, warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { tidyDiagnostics } from '../diagnostics/ordering.js';
import { digestOf } from '../output/digest.js';
import { EntityWriter } from '../output/entity-writer.js';
import { OutputFolder } from '../output/folder.js';
import {
  byIdAndKind,
  indexText,
  readIndex,
  type Index,
  type IndexEntry,
  type ShardNote,
} from '../output/index-file.js';
import { readLedger, recordFromEntry, type EntityRecord } from '../output/ledger.js';
import type { Waiting } from '../output/lock.js';
import { INDEX_FILE, stemOf } from '../output/names.js';
import { OutputSession } from '../output/session.js';

export interface JoinResult {
  /** False if a shard had an error, or if the join has one. */
  readonly ok: boolean;
  readonly out: string;
  readonly shards: number;
  readonly entities: number;
  readonly diagnostics: readonly Diagnostic[];
}

interface ShardOutput extends Index {
  readonly shard: ShardNote;
  readonly folder: OutputFolder;
}

/** Copies the output of all shards of one batch into one folder, and writes the index of a whole run. */
export async function joinShards(
  folders: readonly string[],
  out: string,
  waiting: Waiting = {},
): Promise<JoinResult> {
  const shards = folders.map(openShard).sort((a, b) => a.shard.number - b.shard.number);
  checkTheyBelongTogether(shards);

  return OutputSession.with(out, waiting, (session) => {
    const records = new Map<string, EntityRecord>();
    const diagnostics = [...shards.flatMap((shard) => shard.diagnostics), ...optionsUnusedByAll(shards)];
    for (const { folder, entities } of shards) {
      // With the ledger, which some uploaders drop as hidden, a later bake can reuse the joined output.
      const ledger = new Map(
        readLedger(folder)?.records.map((record) => [JSON.stringify(record.digests), record]),
      );
      for (const entry of entities) {
        const stem = stemOf(entry);
        if (records.has(stem) && entry.stale) continue;
        try {
          copyEntity(entry, folder, session);
          records.set(stem, ledger.get(JSON.stringify(entry.digests)) ?? recordFromEntry(entry));
        } catch (thrown) {
          if (!(thrown instanceof Refusal)) throw thrown;
          diagnostics.push({ ...thrown.diagnostic, entity: entry.id });
          const previous = session.previous.get(stem);
          const isKept = previous && !records.has(stem) && session.folder.holdsAll(previous.digests);
          if (isKept) records.set(stem, { ...previous, stale: true });
        }
      }
    }

    const joined = {
      entities: [...records.values()].sort(byIdAndKind),
      diagnostics: tidyDiagnostics(diagnostics),
    };
    const faults = session.commit({ records: joined.entities }, indexText(joined));
    const all = [...faults, ...joined.diagnostics, ...differingInputs(shards)];
    const ok = all.every(({ severity }) => severity !== 'error');
    return { ok, out, shards: shards.length, entities: records.size, diagnostics: all };
  });
}

function openShard(name: string): ShardOutput {
  const folder = new OutputFolder(path.basename(name) === INDEX_FILE ? path.dirname(name) : name);
  const index = readIndex(folder);
  if (!index) throw new UsageError(`${name} has no readable ${INDEX_FILE} of bonebake's`);
  if (!Array.isArray(index.shard?.doubts)) throw new UsageError(`${name} was not baked with --shard`);
  return { ...index, shard: index.shard, folder };
}

function checkTheyBelongTogether(shards: readonly ShardOutput[]): void {
  const [first] = shards;
  const { count, plan } = first.shard;
  for (const [position, { shard, folder }] of shards.entries()) {
    const earlier = shards[position - 1];
    if (shard.count !== count || shard.plan !== plan) {
      const cause = 'they differ in their options, entities, number of shards or version of bonebake';
      throw new UsageError(`${first.folder.root} and ${folder.root} are not shards of one batch: ${cause}`);
    }
    if (shard.number === earlier?.shard.number) {
      throw new UsageError(
        `${earlier.folder.root} and ${folder.root} are both shard ${shard.number}/${count}`,
      );
    }
  }
  if (shards.length < count) {
    const gap = shards.findIndex(({ shard }, position) => shard.number !== position + 1);
    const missing = (gap < 0 ? shards.length : gap) + 1;
    throw new UsageError(
      `Shard ${missing}/${count} is missing; name the output folders of all ${count} shards`,
    );
  }
}

function differingInputs([first, ...others]: readonly ShardOutput[]): Diagnostic[] {
  const odd = others.find(({ shard }) => shard.inputs !== first.shard.inputs);
  if (!odd) return [];
  const message = `${first.folder.root} and ${odd.folder.root} were baked from inputs that differ in their contents or their paths; they were joined all the same`;
  return [warning('shard-inputs-differ', message)];
}

/** The options that no shard used, each in the wording of the shard with the best suggestion. */
function optionsUnusedByAll(shards: readonly ShardOutput[]): Diagnostic[] {
  const doubts = shards.flatMap(({ shard }) => shard.doubts);
  return shards[0].shard.doubts.flatMap(({ option }) => {
    const alike = doubts.filter((unusedOption) => unusedOption.option === option);
    alike.sort((a, b) => a.distance - b.distance || (a.diagnostic.message < b.diagnostic.message ? -1 : 1));
    return alike.length >= shards.length ? [alike[0].diagnostic] : [];
  });
}

function copyEntity(entry: IndexEntry, from: OutputFolder, { folder, ownership }: OutputSession): void {
  const writer = new EntityWriter(folder, ownership, stemOf(entry));
  try {
    for (const [file, digest] of Object.entries(entry.digests)) {
      const bytes = from.read(file);
      if (!bytes || digestOf(bytes) !== digest) {
        const message = `${entry.id} was left out, because this file is missing or damaged; bake its shard again`;
        throw new Refusal(error('shard-damaged', message, { file: path.join(from.root, file) }));
      }
      writer.add(file, bytes);
    }
    writer.publish();
  } finally {
    writer.discard();
  }
}
