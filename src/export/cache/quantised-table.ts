import { MAX_STEPS } from '../../runtime/format.js';
import type { Address, Kernels } from '../kernels.js';
import type { StoredTable } from '../stored-tables.js';
import type { Approximation } from '../tolerance/fit.js';
import type { LossyRows } from '../tolerance/gauge.js';
import type { ByteWriter } from './byte-writer.js';

const ROW_BYTES = 12;
/** The most that an axis's codes take for each frame. */
const MOST_CODE_BYTES = 8;

/** A moving channel with each axis in even steps; the mirror of `readQuantised`. */
export class QuantisedTable implements Approximation {
  allowance = Infinity;
  /** Absent where the table is better kept as it is: not finite, too fine to quantise, or no smaller for it. */
  lossy?: LossyRows;
  private readonly decoded: Address;
  private start = 0;
  private end = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly table: StoredTable,
    /** All of an entity's tables write to one. */
    private readonly out: ByteWriter,
  ) {
    this.decoded = kernels.call.allocate(table.frames * ROW_BYTES);
  }

  get bytes(): Uint8Array {
    return this.out.buffer.subarray(this.start, this.end);
  }

  encode(): void {
    const { table, out, allowance } = this;
    const { bounds } = table;
    const steps = [0, 0, 0];
    this.lossy = undefined;
    for (let axis = 0; axis < 3; axis++) {
      const range = bounds[axis + 3] - bounds[axis];
      if (!(range <= allowance)) steps[axis] = Math.ceil(range / (2 * allowance));
      if (!(steps[axis] <= MAX_STEPS) || allowance === 0) return;
    }
    // The format wants one moving axis, which ties a table's decoded size to its stored size.
    if (steps[0] + steps[1] + steps[2] === 0) steps[0] = 1;

    this.start = out.length;
    for (let axis = 0; axis < 3; axis++) this.writeAxis(axis, bounds[axis], bounds[axis + 3], steps[axis]);
    this.end = out.length;
    if (this.end - this.start < table.frames * ROW_BYTES)
      this.lossy = { address: this.decoded, stride: ROW_BYTES, holdsQuaternions: false, spread: 0 };
  }

  private writeAxis(axis: number, low: number, high: number, steps: number): void {
    const { kernels, table, decoded, out } = this;
    const { call } = kernels;
    out.uint(steps);
    if (steps === 0) {
      const value = shortestBetween(low, high);
      out.real(value);
      return call.fillAxis(table.address, axis, value, decoded);
    }
    out.float32(low);
    out.float32(high);
    const mark = call.mark();
    const codes = call.allocate(table.frames * MOST_CODE_BYTES);
    const end = call.quantiseAxis(table.address, axis, low, high, steps, decoded, codes);
    out.append(kernels.bytes.subarray(codes, end));
    call.release(mark);
  }
}

/** The decimal with the fewest places whose f32 is in the range, since short decimals take few bytes. */
function shortestBetween(low: number, high: number): number {
  const middle = (low + high) / 2;
  for (let scale = 1; scale <= 1e6; scale *= 10) {
    const decimal = Math.round(middle * scale) / scale;
    if (Math.fround(decimal) >= low && Math.fround(decimal) <= high) return decimal;
  }
  return middle;
}
