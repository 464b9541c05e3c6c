import { growthOf, type Change, type Comparison, type EntityChange } from '../../profile/compare.js';
import type { Verdict } from '../../profile/gates.js';
import { figure, placeText } from '../../profile/wording.js';
import { counted, grouped } from '../../util/words.js';
import { paint, plain } from '../terminal.js';
import { clipped, lineWidth, table } from './layout.js';

const SHOWN_EXPRESSIONS = 3;

export function verdictLines({ budget, maxGrowth }: Verdict): string[] {
  const gate = (rows: string[][], claim: string): string[] =>
    rows.length === 0
      ? [`${paint.green('Passed')}: no entity ${claim}.`]
      : [
          `${paint.red('Failed')}: ${counted(rows.length, 'entity', 'entities')} ${claim}.`,
          ...table(rows, 'lrrl'),
        ];
  const lines: string[][] = [];
  if (budget) {
    const { ops, over } = budget;
    const rows = over.map(({ id, opsPerFrame, clip = '' }) => [
      plain(id),
      figure(opsPerFrame),
      `${figure(opsPerFrame - ops)} over`,
      plain(clip),
    ]);
    lines.push(gate(rows, `went over the budget of ${figure(ops)} operations a frame`));
  }
  if (maxGrowth) {
    const rows = maxGrowth.over.map((change) => [plain(change.id), fromTo(change), percentOf(change)]);
    lines.push(gate(rows, `grew by more than ${maxGrowth.percent}%`));
  }
  return lines.flat();
}

const signed = (value: number): string => (value > 0 ? '+' : '') + figure(value);
const fromTo = ({ before, after }: Change): string => `${figure(before)} -> ${figure(after)}`;
const percentOf = (change: Change): string =>
  change.before > 0 ? `${signed((100 * growthOf(change)) / change.before)}%` : '';

export function comparisonLines(
  { grown, shrunk, added, removed, unchanged }: Comparison,
  { compare = '', top, verbose }: { compare?: string; top: number; verbose?: boolean },
): string[] {
  const lists = { grew: grown, shrank: shrunk, new: added, gone: removed };
  const totals = Object.entries(lists).flatMap(([word, { length }]) =>
    length > 0 ? `${grouped(length)} ${word}` : [],
  );
  const summary = [
    ...(grown.length === 0 ? ['nothing grew'] : []),
    ...totals,
    `${grouped(unchanged)} the same`,
  ];
  const most = verbose ? Infinity : Math.max(top, 1);

  const lines = Object.entries(lists).flatMap(([word, changes]) => [
    ...changes.slice(0, most).flatMap((change) => {
      const { id, before, after } = change;
      const text = word === 'new' || word === 'gone' ? word : `${fromTo(change)}  ${percentOf(change)}`;
      const color = after > before ? paint.red : paint.green;
      const head =
        `${color(signed(growthOf(change)).padStart(9))}  ${paint.bold(plain(id))}  ${text}`.trimEnd();
      return [head, ...(word === 'grew' ? causeLines(change, verbose ? Infinity : SHOWN_EXPRESSIONS) : [])];
    }),
    ...(changes.length > most ? [paint.dim(`           and ${grouped(changes.length - most)} more`)] : []),
  ]);
  return [`${paint.bold(`Since ${plain(compare)}`)}: ${summary.join(', ')}`, ...lines];
}

function causeLines({ clip = '', clipBefore, keyframes, expressions }: EntityChange, most: number): string[] {
  const cause = (change: Change, text: string): string => `${signed(growthOf(change)).padStart(7)}  ${text}`;
  const lines = [
    ...(clipBefore === undefined ? [] : [plain(`the worst state is now ${clip}; it was ${clipBefore}`)]),
    ...(keyframes ? [cause(keyframes, 'keyframes and blending')] : []),
    ...expressions
      .slice(0, most)
      .flatMap((each) => [
        cause(each, clipped(each.source, lineWidth() - 20)),
        `         ${paint.cyan(plain(placeText(each)))}  ${paint.dim(plain(each.where))}`,
      ]),
    ...(expressions.length > most
      ? [paint.dim(`         and ${counted(expressions.length - most, 'more expression')}`)]
      : []),
  ];
  return lines.map((line) => `           ${line}`);
}
