// The host's side of assembly/export/, which does the exports' bulk maths.
import { readFileSync } from 'node:fs';
import { error, Refusal } from '../diagnostics/diagnostic.js';
import { distFile } from '../util/dist.js';

/** A byte's place in the kernels' memory. */
export type Address = number;

type Global = { readonly value: number };

/** The exports of assembly/export/index.ts, where each is explained. */
interface Functions {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): Address;
  mark(): Address;
  release(mark: Address): void;

  tableAt(rows: Address, frames: number, kind: number): Address;
  makeFinite(table: Address): void;
  boundsOf(table: Address): Address;
  findJumps(table: Address): number;
  jumpsOf(table: Address): Address;

  timingAt(times: Address, frames: number, duration: number, instant: number): Address;
  keysOf(table: Address, timing: Address): Address;
  withoutRepeats(keys: Address): Address;
  subdivided(keys: Address, timing: Address, detour: number): Address;
  toQuaternions(keys: Address, restX: number, restY: number, restZ: number): void;
  toTranslations(keys: Address, restX: number, restY: number, restZ: number): void;
  keepFromZero(keys: Address, least: number): void;
  thinned(keys: Address, allowed: number): Address;
  thinnedEvenly(keys: Address, timing: Address, allowed: number, fewest: Address, most: number): Address;
  roundToShorts(keys: Address): number;
  sampleFrames(keys: Address, timing: Address, rows: Address): void;
  countOf(keys: Address): number;
  timesOf(keys: Address): Address;
  packedValuesOf(keys: Address): Address;

  fillAxis(table: Address, axis: number, value: number, decoded: Address): void;
  quantiseAxis(
    table: Address,
    axis: number,
    low: number,
    high: number,
    steps: number,
    decoded: Address,
    out: Address,
  ): Address;

  printFloats(values: Address, count: number, out: Address): Address;
  printKeyframes(times: Address, values: Address, count: number, out: Address): Address;

  newSkeleton(capacity: number): Address;
  addBone(skeleton: Address, parent: number, rest: Address, points: Address, pointCount: number): number;
  measure(
    skeleton: Address,
    bindings: Address,
    bindingCount: number,
    frames: number,
    limits: Address,
    errors: Address,
    isThorough: boolean,
  ): void;
  readonly worstError: Global;
  readonly worstBone: Global;
  readonly worstPlace: Global;
}

/** A WebAssembly memory never shrinks, so one that has grown past this is let go after use. */
const MOST_BYTES_KEPT = 64 << 20;
const LARGEST_FLOAT = 3.4028234663852886e38;

let compiled: WebAssembly.Module | undefined;
let idle: Kernels | undefined;

export class Kernels {
  readonly call: Functions;
  private views = { bytes: new Uint8Array(0), ints: new Int32Array(0), floats: new Float32Array(0) };

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(distFile('export.wasm')));
    const printRare = (size: number, out: Address): Address =>
      out + Buffer.from(rareText(size)).copy(this.bytes, out);
    this.call = new WebAssembly.Instance(compiled, { host: { outOfMemory, printRare } })
      .exports as unknown as Functions;
  }

  /** These three are good until the next call that allocates. */
  get bytes(): Uint8Array {
    return this.currentViews().bytes;
  }

  get ints(): Int32Array {
    return this.currentViews().ints;
  }

  get floats(): Float32Array {
    return this.currentViews().floats;
  }

  store(values: ArrayLike<number>): Address {
    const address = this.call.allocate(values.length * 4);
    this.floats.set(values, address >> 2);
    return address;
  }

  /** A copy. */
  load(address: Address, count: number): Float32Array {
    return this.floats.slice(address >> 2, (address >> 2) + count);
  }

  private currentViews(): Kernels['views'] {
    // Growing the memory empties the views of it.
    if (this.views.bytes.length === 0) {
      const { buffer } = this.call.memory;
      this.views = {
        bytes: new Uint8Array(buffer),
        ints: new Int32Array(buffer),
        floats: new Float32Array(buffer),
      };
    }
    return this.views;
  }
}

/** Lends the kernels. All that `work` allocates in them is freed when it returns. */
export function withKernels<Result>(work: (kernels: Kernels) => Result): Result {
  const kernels = idle ?? new Kernels();
  idle = undefined;
  const mark = kernels.call.mark();
  const result = work(kernels);
  kernels.call.release(mark);
  if (kernels.bytes.length <= MOST_BYTES_KEPT) idle = kernels;
  return result;
}

/** JSON has no NaN or infinity: they become 0 and the largest f32. */
function rareText(size: number): string {
  const finite = Number.isNaN(size) ? 0 : Math.min(size, LARGEST_FLOAT);
  let decimal = 0;
  for (let digits = 1; Math.fround(decimal) !== finite; digits++)
    decimal = Number(finite.toPrecision(digits));
  return String(decimal);
}

function outOfMemory(): never {
  const message =
    'Its tables need more than the 2 GiB that an export can work in; bake fewer clips with --clip, or shorter ones with --max-duration';
  throw new Refusal(error('cache-too-large', message));
}
