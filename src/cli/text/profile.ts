import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { CAVEAT, type EntitySummary, type Profile } from '../../profile/report.js';
import { ADVICE_TITLES, clipText, cubesText, figure, share } from '../../profile/wording.js';
import { groupBy, sum } from '../../util/lists.js';
import { counted, grouped } from '../../util/words.js';
import { paint } from '../terminal.js';
import { bar, clipped, fitted, KEYFRAME_BLOCK, lineWidth, MOLANG_BLOCK, wrapped } from './layout.js';
import { entityLines } from './profile-entity.js';

interface Extent {
  readonly top: number;
  readonly details: number;
  readonly verbose?: boolean;
}

/** The report as paragraphs: the ranking, the heaviest entities in turn, and what the advice adds up to. */
export function profileLines(
  { ranking, entities }: Profile,
  { top, details, verbose = false }: Extent,
): string[][] {
  if (ranking.length === 0) return [];
  const hint = '--entity <id> breaks down any entity, and --html <file> all of them.';
  return [
    top > 0 ? rankingLines(ranking, top) : [],
    ...entities.slice(0, details).flatMap((entity) => entityLines(entity, verbose)),
    ranking.length > 1 && details > 0 ? adviceTotals(ranking) : [],
    [...wrapped(CAVEAT, lineWidth()), ...(ranking.length > details ? [hint] : [])].map(paint.dim),
  ];
}

function rankingLines(entities: readonly EntitySummary[], top: number): string[] {
  const [{ opsPerFrame: most }] = entities;
  const isNarrow = lineWidth() < 110;
  const whole = (value: number): string => figure(Math.round(value));
  const heads = [
    'entity',
    'worst',
    '',
    'Molang',
    'keys',
    'resting',
    'bones',
    'cubes',
    'bake ms',
    'worst state',
  ];
  const all = [
    heads.map(paint.dim),
    ...entities
      .slice(0, top)
      .map(({ id, kind, worst, resting, bakeMs }) => [
        clipped(id, 48) + (kind === 'attachable' ? paint.dim(' (attachable)') : ''),
        paint.bold(whole(worst.opsPerFrame)),
        bar(worst, most, isNarrow ? 8 : 14),
        ...[worst.molangOpsPerFrame, worst.keyframeOpsPerFrame, resting.opsPerFrame, worst.bones].map(whole),
        cubesText(worst),
        whole(bakeMs),
        clipped(clipText(worst).replace(/^controller\//, ''), isNarrow ? 28 : 48),
      ]),
  ];
  // A row that wraps is worse than one that lacks some columns.
  const rows = fitted(
    all,
    'lrlrrrrrrl',
    ['bake ms', 'cubes', 'keys', 'Molang', 'bones', 'worst state'].map((name) => heads.indexOf(name)),
  );
  const rest = entities.length - top;
  const median = figure(entities[entities.length >> 1].opsPerFrame);
  return [
    `${paint.bold('Operations for one frame')}   ${MOLANG_BLOCK} Molang  ${KEYFRAME_BLOCK} keyframes and blending`,
    ...rows,
    ...(rest > 0
      ? [paint.dim(`  and ${grouped(rest)} more, which --top shows; the median is ${median}`)]
      : []),
  ];
}

function adviceTotals(entities: readonly EntitySummary[]): string[] {
  const helping = entities.flatMap((entity) =>
    entity.advice.filter(({ clip }) => clip === entity.worst.clip).map((advice) => ({ ...advice, entity })),
  );
  if (helping.length === 0) return [];
  const total = sum(entities, ({ opsPerFrame }) => opsPerFrame);
  const rows = [...groupBy(helping, ({ kind }) => kind)]
    .map(([kind, alike]) => {
      const byEntity = [...groupBy(alike, ({ entity }) => entity)]
        .map(([{ id }, own]) => ({ id, saving: sum(own, ({ saving }) => saving) }))
        .sort((a, b) => b.saving - a.saving);
      return { kind, byEntity, saving: sum(byEntity, ({ saving }) => saving) };
    })
    .sort((a, b) => b.saving - a.saving)
    .map(({ kind, byEntity, saving }) => [
      paint.green(`-${figure(saving)}`),
      share(saving, total),
      `${ADVICE_TITLES[kind]} in ${counted(byEntity.length, 'entity', 'entities')}`,
      `most in ${clipped(byEntity[0].id, 48)} (-${figure(byEntity[0].saving)})`,
    ]);
  const title = `Advice for all ${grouped(entities.length)} entities`;
  return [
    `${paint.bold(title)}, whose worst states take ${figure(total)} together`,
    ...fitted(rows, 'rrll', [3]),
  ];
}

/** One line for the warnings that are not shown. */
export function mentionOf(warnings: readonly Diagnostic[]): string[] {
  if (warnings.length === 0) return [];
  const missing = warnings.filter(({ code }) => code.startsWith('missing-')).length;
  const gaps = missing > 0 ? `, ${grouped(missing)} about missing definitions, which go uncounted` : '';
  return [`${counted(warnings.length, 'warning')}${gaps}; bonebake check shows each.`];
}
