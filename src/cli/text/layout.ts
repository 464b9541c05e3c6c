import { stripVTControlCharacters } from 'node:util';
import type { Work } from '../../profile/report.js';
import { paint, plain } from '../terminal.js';

const FEWEST_COLUMNS = 6;

const widthOf = (text: string): number => stripVTControlCharacters(text).length;

/** Where the output is no terminal, a log viewer's usual width. */
export const lineWidth = (): number => Math.max(60, Math.min(process.stdout.columns || 120, 160));

/** A pack's text on one line of at most `width` characters. */
export function clipped(text: string, width: number): string {
  const line = plain(text).replace(/ {2,}/g, ' ').trim();
  return line.length > width ? `${line.slice(0, width - 3)}...` : line;
}

/** A pack's text on as many lines as it needs. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of plain(text).split(/ +/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/**
 * `align` has an `l` or an `r` for each column. Cells may be coloured. One that is over `widest` pushes its own
 * row out, and not the whole column.
 */
export function table(rows: readonly (readonly string[])[], align: string, widest = Infinity): string[] {
  const widths = [...align].map((_, at) =>
    rows.reduce((most, row) => Math.max(most, Math.min(widthOf(row[at] ?? ''), widest)), 0),
  );
  const padded = (cell: string, at: number): string => {
    const room = ' '.repeat(Math.max(widths[at] - widthOf(cell), 0));
    return align[at] === 'r' ? room + cell : cell + room;
  };
  return rows.map((row) => `  ${row.map(padded).join('  ')}`.trimEnd());
}

/** As `table`, without the last columns where a terminal has no room for them. */
export function fitted(rows: readonly (readonly string[])[], align: string): string[] {
  const lines = table(rows, align);
  const fits = (line: string): boolean => widthOf(line) <= (process.stdout.columns || Infinity);
  if (align.length <= FEWEST_COLUMNS || lines.every(fits)) return lines;
  return fitted(
    rows.map((row) => row.slice(0, -1)),
    align.slice(0, -1),
  );
}

export const MOLANG_BLOCK = paint.yellow('█');
export const KEYFRAME_BLOCK = paint.blue('░');

/** `most` operations fill `width` cells. Any work at all gets one. */
export function bar({ opsPerFrame, molangOpsPerFrame }: Work, most: number, width: number): string {
  if (opsPerFrame <= 0) return '';
  const cells = Math.max(1, Math.round((width * opsPerFrame) / most));
  const molang = Math.round((cells * molangOpsPerFrame) / opsPerFrame);
  return MOLANG_BLOCK.repeat(molang) + KEYFRAME_BLOCK.repeat(cells - molang);
}
