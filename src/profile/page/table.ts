import { element, fill } from '../../viewer/client/dom.js';
import type { Work } from '../report.js';
import { figure } from '../wording.js';

export interface Column<Row> {
  readonly title: string;
  readonly hint?: string;
  /** What it sorts by, and shows unless there is a `cell`. Numbers sort from the largest, text from A. */
  readonly value: (row: Row) => number | string;
  readonly cell?: (row: Row) => Node | string;
}

/** The rows come sorted by the column `sortedBy`. A click on a heading sorts by it, and another turns it round. */
export function sortableTable<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  sortedBy: number,
): { table: HTMLTableElement; lines: Map<Row, HTMLTableRowElement> } {
  const isNumeric = columns.map(({ value }) => rows.length > 0 && typeof value(rows[0]) === 'number');
  const classOf = (at: number): string => (isNumeric[at] ? 'number' : '');
  const lineOf = (row: Row) => {
    const cells = columns.map(({ value, cell }, at) => {
      const own = value(row);
      return element('td', classOf(at), cell?.(row) ?? (typeof own === 'number' ? figure(own) : own));
    });
    return element('tr', '', ...cells);
  };
  const lines = new Map(rows.map((row) => [row, lineOf(row)]));
  const body = element('tbody');
  fill(body, lines.values());

  const sortBy = (at: number): void => {
    const { value } = columns[at];
    const current = heads[at].ariaSort;
    const ascends = current ? current === 'descending' : !isNumeric[at];
    heads.forEach((head) => (head.ariaSort = null));
    heads[at].ariaSort = ascends ? 'ascending' : 'descending';
    const order = (a: Row, b: Row): number => (value(a) < value(b) ? -1 : Number(value(a) > value(b)));
    const sorted = rows.toSorted((a, b) => (ascends ? order(a, b) : order(b, a)));
    fill(
      body,
      sorted.map((row) => lines.get(row)!),
    );
  };
  const heads = columns.map(({ title, hint = '' }, at) => {
    const head = element('th', classOf(at), element('button', '', title));
    head.title = hint;
    head.addEventListener('click', () => sortBy(at));
    return head;
  });
  heads[sortedBy].ariaSort = 'descending';
  return { table: element('table', '', element('thead', '', element('tr', '', ...heads)), body), lines };
}

/** The columns for a row's work, with a bar in which `most` operations fill the width. */
export function workColumns<Row>(workOf: (row: Row) => Work, most: number): Column<Row>[] {
  const bar = (row: Row): HTMLElement => {
    const { molangOpsPerFrame: molang, keyframeOpsPerFrame: keyframes } = workOf(row);
    const pieces = Object.entries({ molang, keyframes }).map(([name, ops]) => {
      const piece = element('i', name);
      piece.style.width = `${(100 * ops) / (most || 1)}%`;
      return piece;
    });
    return element('div', 'bar', ...pieces);
  };
  return [
    {
      title: 'Split',
      hint: "Sorts by Molang's share",
      value: (row) => workOf(row).molangOpsPerFrame / (workOf(row).opsPerFrame || 1),
      cell: bar,
    },
    { title: 'Molang', value: (row) => Math.round(workOf(row).molangOpsPerFrame) },
    {
      title: 'Keys',
      hint: 'Finding keys, interpolating, and adding each channel to the pose',
      value: (row) => Math.round(workOf(row).keyframeOpsPerFrame),
    },
  ];
}
