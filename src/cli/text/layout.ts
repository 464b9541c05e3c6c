import type { Work } from '../../profile/report.js';
import { cellsOf, paint, plain, widthOf } from '../terminal.js';

const WIDEST_LINE = 160;

export const lineWidth = (): number => Math.min(widthOf(process.stdout), WIDEST_LINE);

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
    rows.reduce((most, row) => Math.max(most, Math.min(cellsOf(row[at] ?? ''), widest)), 0),
  );
  const padded = (cell: string, at: number): string => {
    const room = ' '.repeat(Math.max(widths[at] - cellsOf(cell), 0));
    return align[at] === 'r' ? room + cell : cell + room;
  };
  return rows.map((row) => `  ${row.map(padded).join('  ')}`.trimEnd());
}

export const fits = (line: string): boolean => cellsOf(line) <= lineWidth();

/** As `table`, without as many of the `dispensable` columns, first to last, as there is no room for. */
export function fitted(
  rows: readonly (readonly string[])[],
  align: string,
  dispensable: readonly number[],
): string[] {
  for (let dropped = 0; ; dropped++) {
    const isKept = (_: string, column: number) => !dispensable.slice(0, dropped).includes(column);
    const lines = table(
      rows.map((row) => row.filter(isKept)),
      [...align].filter(isKept).join(''),
    );
    if (dropped === dispensable.length || lines.every(fits)) return lines;
  }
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
