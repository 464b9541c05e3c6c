import { allocate, create, floatsAt } from './memory';

/** In the order of the runtime's `CHANNEL_KINDS`. */
export const enum Kind {
  Position,
  Rotation,
  Scale,
}

export const TABLE_ROW_BYTES = 12;
/** Far beyond any real pose, and small enough that no later product overflows a 32-bit float. */
const LARGEST: f32 = 1e9;

/** A channel's values: x, y, z for each frame. */
@unmanaged
export class Table {
  rows: usize;
  frames: i32;
  kind: Kind;
  /** Set by `findJumps`. */
  jumps: usize;
  jumpCount: i32;
}

/** `rows` is where the host has put the values. */
export function tableAt(rows: usize, frames: i32, kind: Kind): Table {
  const table = create<Table>();
  table.rows = rows;
  table.frames = frames;
  table.kind = kind;
  return table;
}

/** No model format holds a NaN or an infinity. */
export function makeFinite(table: Table): void {
  const neutral = f32x4.splat(table.kind == Kind.Scale ? 1 : 0);
  for (let index = 0; index < table.frames * 3; index += 4) {
    const values = floatsAt(table.rows, index);
    const bounded = f32x4.pmin(f32x4.pmax(values, f32x4.splat(-LARGEST)), f32x4.splat(LARGEST));
    v128.store(table.rows + (index << 2), v128.bitselect(bounded, neutral, f32x4.eq(values, values)));
  }
}

/** Gives the address of the lowest x, y, z, and 16 bytes on, the highest. An axis with a NaN has NaN for both. */
export function boundsOf(table: Table): usize {
  let low = v128.load(table.rows);
  let high = low;
  let unordered = f32x4.ne(low, low);
  for (let frame = 1; frame < table.frames; frame++) {
    const row = floatsAt(table.rows, frame * 3);
    low = f32x4.pmin(low, row);
    high = f32x4.pmax(high, row);
    unordered = v128.or(unordered, f32x4.ne(row, row));
  }
  const bounds = allocate(32);
  v128.store(bounds, v128.or(low, unordered));
  v128.store(bounds, v128.or(high, unordered), 16);
  return bounds;
}
