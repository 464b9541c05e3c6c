import type { Controller } from '../../../live/api.js';

export const NODE_HEIGHT = 22;
/** Of the graph's monospace font. */
const LETTER_WIDTH = 6.7;
export const MOST_LETTERS = 22;
const GAP = { across: 44, down: 10 };
/** Room for the arrows that curve round the last column. */
const MARGIN = { all: 4, right: 30 };
/** A larger controller shows only the surroundings of its current state. */
export const MOST_STATES = 40;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

export interface GraphLayout {
  readonly width: number;
  readonly height: number;
  /** By the state's index. */
  readonly boxes: ReadonlyMap<number, Box>;
}

/** Puts the states in columns, by how many transitions lead to them from `start`. Those out of reach come last. */
export function layOut({ states }: Controller, start: number): GraphLayout {
  const columns = [[start]];
  const placed = new Set([start]);
  const take = (candidates: readonly number[]) =>
    candidates.filter((state) => placed.size < MOST_STATES && !placed.has(state) && placed.add(state));
  for (const column of columns) {
    const next = take(column.flatMap((state) => states[state].transitions.map(({ target }) => target)));
    if (next.length > 0) columns.push(next);
  }
  const unreached = take([...states.keys()]);
  if (unreached.length > 0) columns.push(unreached);

  const heightOf = (column: readonly number[]) => column.length * (NODE_HEIGHT + GAP.down) - GAP.down;
  const height = Math.max(...columns.map(heightOf));
  const boxes = new Map<number, Box>();
  let x = MARGIN.all;
  for (const column of columns) {
    const letters = Math.min(Math.max(...column.map((state) => states[state].name.length)), MOST_LETTERS);
    const width = Math.ceil(letters * LETTER_WIDTH) + NODE_HEIGHT;
    const top = MARGIN.all + (height - heightOf(column)) / 2;
    column.forEach((state, row) => boxes.set(state, { x, y: top + row * (NODE_HEIGHT + GAP.down), width }));
    x += width + GAP.across;
  }
  return { width: x - GAP.across + MARGIN.right, height: height + 2 * MARGIN.all, boxes };
}

/** An SVG path from one state to another. The ways there and back are kept apart. */
export function arrowPath(from: Box, to: Box): string {
  const middle = ({ y }: Box, offset: number) => y + NODE_HEIGHT / 2 + offset;
  if (from.x === to.x) {
    const x = from.x + from.width;
    const [y1, y2] = [middle(from, from.y < to.y ? 4 : -4), middle(to, from.y < to.y ? -4 : 4)];
    const bulge = x + (from.y < to.y ? 18 : 30);
    return `M${x} ${y1}C${bulge} ${y1} ${bulge} ${y2} ${x} ${y2}`;
  }
  const isOnward = from.x < to.x;
  const [x1, x2] = isOnward ? [from.x + from.width, to.x] : [from.x, to.x + to.width];
  const [y1, y2] = [middle(from, isOnward ? -4 : 4), middle(to, isOnward ? -4 : 4)];
  const bend = (x1 + x2) / 2;
  return `M${x1} ${y1}C${bend} ${y1} ${bend} ${y2} ${x2} ${y2}`;
}
