import type { Advice, BreakdownNode, ClipCost, EntityProfile, Located } from '../../profile/report.js';
import {
  adviceNotes,
  adviceTotal,
  clipText,
  editText,
  factsOf,
  figure,
  partText,
  placeText,
  plural,
  share,
} from '../../profile/wording.js';
import { sum } from '../../util/lists.js';
import { grouped } from '../../util/words.js';
import { paint, plain } from '../terminal.js';
import { bar, clipped, fitted, lineWidth, wrapped } from './layout.js';

/** How many of each are shown without `--verbose`. */
const SHOWN = { parts: 4, bones: 3, expressions: 5, advice: 3, edits: 2 };
/** A part with less of the entity's work is left out of the short tree. */
const SMALLEST_SHARE = 0.02;
/** Where text starts on the lines that begin with a figure. */
const GUTTER = 11;

type Extent = typeof SHOWN & { readonly smallest: number };

const indented = (line: string): string => ' '.repeat(GUTTER) + line;
const afterFigure = (text: string, line: string, color = paint.bold): string =>
  `${color(text.padStart(GUTTER - 2))}  ${line}`;

/** The paragraphs about one entity. */
export function entityLines(entity: EntityProfile, verbose: boolean): string[][] {
  const all = { parts: Infinity, bones: Infinity, expressions: Infinity, advice: Infinity, edits: Infinity };
  const extent = verbose ? { ...all, smallest: 0 } : { ...SHOWN, smallest: SMALLEST_SHARE };
  const { worst, expressions, oneOff } = entity;
  const tree = fitted(
    partRows(worst.breakdown, { depth: 0, total: worst.opsPerFrame }, extent),
    'rrlll',
    [2, 4],
  );
  const once = oneOff.map((each) => ({ ...each, ops: each.opsPerRun }));
  const steady = expressions.map((each) => ({ ...each, ops: each.opsPerFrame }));
  return [
    headLines(entity),
    tree,
    expressionLines('Heaviest expressions', steady, extent.expressions),
    verbose ? expressionLines('Run once, and no part of the figures above', once, Infinity) : [],
    adviceLines(entity, extent),
  ];
}

function headLines({ id, worst, resting, oneOff }: EntityProfile): string[] {
  const inputs = Object.entries(worst.inputs).map(([name, value]) => `${name}=${value}`);
  const once = sum(oneOff, ({ opsPerRun }) => opsPerRun);
  const atRest = `${figure(resting.opsPerFrame)} operations at rest${once > 0 ? `; ${figure(once)} in scripts that run once` : ''}`;
  return [
    `${paint.bold(paint.underline(plain(id)))}: ${plural(worst.opsPerFrame, 'operation')} a frame in ${plain(clipText(worst))}`,
    ...(inputs.length > 0 ? [`  with ${clipped(inputs.join(', '), lineWidth() - 7)}`] : []),
    `  ${factsOf(worst)} a frame; ${atRest}`,
  ];
}

interface Level {
  readonly depth: number;
  readonly total: number;
  /** The file of the part above. */
  readonly file?: string;
}

function partRows(all: readonly BreakdownNode[], { depth, total, file }: Level, extent: Extent): string[][] {
  const parts = all.filter(({ kind }) => kind !== 'channel' && kind !== 'expression');
  const areBones = parts.every(({ kind }) => kind === 'bone');
  let shown = parts
    .slice(0, areBones ? extent.bones : extent.parts)
    .filter(({ opsPerFrame }) => opsPerFrame >= total * extent.smallest);
  if (parts.length === shown.length + 1 && shown.length > 0) shown = parts;
  const indent = '  '.repeat(depth);
  const figures = (ops: number): string[] => [figure(ops).padStart(GUTTER - 4), share(ops, total)];

  const rows = shown.flatMap((part) => [
    [
      ...figures(part.opsPerFrame),
      bar(part, total, 10),
      indent + clipped(partText(part), 48),
      paint.cyan(part.file === file ? `line ${part.line}` : plain(placeText(part).replace(/^.*[\\/]/s, ''))),
    ],
    ...partRows(part.parts, { depth: depth + 1, total, file: part.file }, extent),
  ]);
  const rest = parts.slice(shown.length);
  if (rest.length === 0 || (shown.length === 0 && depth > 0)) return rows;
  const others = `${indent}${plural(rest.length, areBones ? 'more bone' : 'more part')}`;
  return [...rows, [...figures(sum(rest, ({ opsPerFrame }) => opsPerFrame)), '', others].map(paint.dim)];
}

function expressionLines(title: string, all: readonly (Located & { ops: number })[], most: number): string[] {
  const working = all.filter(({ ops }) => ops > 0);
  if (working.length === 0) return [];
  const lines = working
    .slice(0, most)
    .flatMap((each) => [
      afterFigure(figure(each.ops), clipped(each.source, lineWidth() - GUTTER)),
      indented(`${paint.cyan(plain(placeText(each)))}  ${paint.dim(plain(each.where))}`),
    ]);
  const ofAll = working.length > most ? paint.dim(`, of ${grouped(working.length)}`) : '';
  return [`  ${paint.bold(title)}${ofAll}`, ...lines];
}

function adviceLines(entity: EntityProfile, extent: Extent): string[] {
  const { advice, worst } = entity;
  if (advice.length === 0) return [];
  const rest = advice.length - extent.advice;
  return [
    `  ${paint.bold('Advice')}${adviceTotal(entity)}`,
    ...advice.slice(0, extent.advice).flatMap((each) => oneAdvice(each, worst, extent)),
    ...(rest > 0
      ? [indented(paint.dim(`and ${grouped(rest)} more; --verbose shows all, with every edit`))]
      : []),
  ];
}

function oneAdvice(advice: Advice, worst: ClipCost, extent: Extent): string[] {
  const { message, saving, edits } = advice;
  const width = lineWidth() - GUTTER;
  const [first, ...others] = wrapped([message, ...adviceNotes(advice, worst)].join(' '), width);
  const shown = edits.slice(0, extent.edits).flatMap((edit, at) => {
    const place = at > 0 && edit.file === edits[at - 1].file ? [] : [paint.cyan(plain(placeText(edit)))];
    const text = `line ${edit.line}: ${editText(edit)}`;
    return [...place, `  ${extent.edits === Infinity ? plain(text) : clipped(text, width - 2)}`];
  });
  const rest = edits.length - extent.edits;
  return [
    afterFigure(`-${figure(saving)}`, first, paint.green),
    ...[...others, ...shown, ...(rest > 0 ? [paint.dim(`  and ${plural(rest, 'more edit')}`)] : [])].map(
      indented,
    ),
  ];
}
