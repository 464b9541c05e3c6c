import fs from 'node:fs';
import { UsageError } from '../diagnostics/diagnostic.js';
import { causeOf } from '../util/files.js';
import { isObject, type JsonObject } from '../pack/json/parse.js';
import { groupBy } from '../util/lists.js';
import { rounded, type EntityProfile, type ExpressionCost } from './report.js';

/** What a comparison needs of an earlier report. */
export interface EarlierEntity {
  readonly id: string;
  readonly kind: string;
  readonly opsPerFrame: number;
  readonly clip?: string;
  readonly keyframeOpsPerFrame?: number;
  readonly expressions: readonly { source: string; path?: string; opsPerFrame: number }[];
}

export interface Change {
  readonly before: number;
  readonly after: number;
}

export interface EntityChange extends Change {
  readonly id: string;
  readonly kind: string;
  /** Given where another clip was the worst before. */
  readonly clipBefore?: string;
  readonly clip?: string;
  readonly keyframes?: Change;
  /** Those that grew or are new, by how much. */
  readonly expressions: readonly (Change & Pick<ExpressionCost, 'source' | 'where' | 'file' | 'line'>)[];
}

/** Each list has its largest change first. */
export interface Comparison {
  readonly grown: readonly EntityChange[];
  readonly shrunk: readonly EntityChange[];
  readonly added: readonly EntityChange[];
  readonly removed: readonly EntityChange[];
  readonly unchanged: number;
}

export function readEarlier(file: string): EarlierEntity[] {
  const refuse = (cause: string) =>
    new UsageError(`--compare ${file}: ${cause}. It takes what "bonebake profile --json" printed.`);
  let report: unknown;
  try {
    const bytes = fs.readFileSync(file);
    // Windows PowerShell redirects into UTF-16.
    report = JSON.parse(new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes));
  } catch (thrown) {
    throw refuse(thrown instanceof SyntaxError ? 'this is not JSON' : causeOf(thrown));
  }
  const entities = isObject(report) ? report.entities : undefined;
  if (!Array.isArray(entities)) throw refuse('it has no list of "entities"');

  return entities.map((entity: unknown, index) => {
    if (!hasOps(entity) || typeof entity.id !== 'string')
      throw refuse(`entities[${index}] lacks its "id" or "opsPerFrame"`);
    const worst = isObject(entity.worst) ? entity.worst : {};
    const expressions: unknown[] = Array.isArray(entity.expressions) ? entity.expressions : [];
    return {
      id: entity.id,
      kind: textOf(entity.kind) ?? 'entity',
      opsPerFrame: entity.opsPerFrame,
      clip: textOf(worst.clip),
      keyframeOpsPerFrame:
        typeof worst.keyframeOpsPerFrame === 'number' ? worst.keyframeOpsPerFrame : undefined,
      expressions: expressions.filter(hasOps).map(({ source, path, opsPerFrame }) => ({
        source: textOf(source) ?? '',
        path: textOf(path),
        opsPerFrame,
      })),
    };
  });
}

const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

const hasOps = (value: unknown): value is JsonObject & { opsPerFrame: number } =>
  isObject(value) && Number.isFinite(value.opsPerFrame);

export const growthOf = ({ before, after }: Change): number => rounded(after - before);

const largestFirst = (a: Change, b: Change): number => Math.abs(growthOf(b)) - Math.abs(growthOf(a));

export function compare(earlier: readonly EarlierEntity[], entities: readonly EntityProfile[]): Comparison {
  const keyOf = ({ id, kind }: { id: string; kind: string }): string => `${kind} ${id}`;
  const unmatched = new Map(earlier.map((entity) => [keyOf(entity), entity]));
  const added: EntityChange[] = [];
  const kept: EntityChange[] = [];
  for (const entity of entities) {
    const { id, kind, opsPerFrame: after, worst } = entity;
    const old = unmatched.get(keyOf(entity));
    unmatched.delete(keyOf(entity));
    if (old) kept.push(changeOf(old, entity));
    else added.push({ id, kind, before: 0, after, clip: worst.clip, expressions: [] });
  }
  const removed = [...unmatched.values()].map(({ id, kind, opsPerFrame }) => ({
    id,
    kind,
    before: opsPerFrame,
    after: 0,
    expressions: [],
  }));
  return {
    grown: kept.filter((change) => growthOf(change) > 0).sort(largestFirst),
    shrunk: kept.filter((change) => growthOf(change) < 0).sort(largestFirst),
    added,
    removed: removed.sort(largestFirst),
    unchanged: kept.filter((change) => growthOf(change) === 0).length,
  };
}

function changeOf(
  old: EarlierEntity,
  { id, kind, opsPerFrame, worst, expressions }: EntityProfile,
): EntityChange {
  const earlierOps = pairUp(old.expressions, expressions);
  const keyframes = { before: old.keyframeOpsPerFrame ?? NaN, after: worst.keyframeOpsPerFrame };
  return {
    id,
    kind,
    before: old.opsPerFrame,
    after: opsPerFrame,
    clip: worst.clip,
    clipBefore: old.clip === worst.clip ? undefined : old.clip,
    keyframes: growthOf(keyframes) ? keyframes : undefined,
    expressions: expressions
      .map((each) => {
        const { source, where, file, line } = each;
        return { source, where, file, line, before: earlierOps.get(each) ?? 0, after: each.opsPerFrame };
      })
      .filter((change) => growthOf(change) > 0)
      .sort(largestFirst),
  };
}

/** Lines move, so expressions are paired by JSON path and text; then by text, as in a shifted script; then by path. */
function pairUp(
  earlier: EarlierEntity['expressions'],
  now: readonly ExpressionCost[],
): Map<ExpressionCost, number> {
  type Old = EarlierEntity['expressions'][number];
  const keys: ((each: Old) => unknown)[] = [
    ({ path, source }) => `${path}\n${source}`,
    ({ source }) => source,
    ({ path }) => path,
  ];
  const unpaired = new Set(earlier);
  const pairs = new Map<ExpressionCost, number>();
  for (const keyOf of keys) {
    const waiting = groupBy(unpaired, keyOf);
    for (const expression of now) {
      const old = pairs.has(expression) ? undefined : waiting.get(keyOf(expression))?.shift();
      if (!old) continue;
      unpaired.delete(old);
      pairs.set(expression, old.opsPerFrame);
    }
  }
  return pairs;
}
