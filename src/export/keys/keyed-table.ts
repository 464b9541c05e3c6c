import { RADIANS_PER_DEGREE } from '../../runtime/matrices.js';
import type { Vector3 } from '../../runtime/tables.js';
import type { Address, Kernels } from '../kernels.js';
import type { StoredTable } from '../stored-tables.js';
import type { Approximation } from '../tolerance/fit.js';
import type { LossyRows } from '../tolerance/gauge.js';
import { AT_START, VANISHED, type Curve } from './curve.js';
import type { FrameTimes } from './frame-times.js';

/**
 * What a format's keys hold. `table` is the tables' own terms. `scene` is a bone's whole transform in its
 * parent, in the scene's space. `gltf` is the same, but thins keys in the ways that make a glb smallest.
 */
export type KeyStyle = 'table' | 'scene' | 'gltf';

export interface StoredTiming extends FrameTimes {
  readonly address: Address;
  readonly timesAddress: Address;
}

/** Radians by which the arc between two keys may leave the path of the Euler angles: 1 mm in a metre. */
const LARGEST_DETOUR = 1e-3;
/** Radians. Sixteen bits put a turn out by up to half of this. */
const LEAST_ALLOWANCE_FOR_SHORTS = 1.2e-4;
/** Below this, thinning would drop nothing but what rounding has put on a line. */
const LEAST_ALLOWANCE = 1e-6;
/** What a glb's JSON takes to describe a list of times. */
const ACCESSOR_BYTES = 100;
const KEY_ROW_BYTES = 16;

/** The keys for one table, on bones with one rest, in clips of one length. */
export class KeyedTable implements Approximation {
  allowance = Infinity;
  lossy?: LossyRows;
  private thinned?: Curve;
  private exact?: Curve;
  private lossyAddress = 0;
  private readonly isSpherical: boolean;

  constructor(
    private readonly kernels: Kernels,
    private readonly style: KeyStyle,
    readonly table: StoredTable,
    readonly timing: StoredTiming,
    /** The bone's angles or its place in its parent, as the table's kind and the style need. */
    readonly rest: Vector3,
  ) {
    this.isSpherical = style !== 'table' && table.kind === 'rotation';
  }

  /** Thinned, if it has been encoded. */
  get curve(): Curve {
    return this.thinned ?? this.exactCurve;
  }

  get exactCurve(): Curve {
    if (this.exact) return this.exact;
    const { call } = this.kernels;
    const mark = call.mark();
    const keys = call.withoutRepeats(call.keysOf(this.table.address, this.timing.address));
    this.exact = this.finish(this.inStyle(keys, LARGEST_DETOUR), false, undefined);
    call.release(mark);
    return this.exact;
  }

  encode(): void {
    const { kernels, table, timing, isSpherical } = this;
    const { call } = kernels;
    this.thinned = this.lossy = undefined;
    if (this.allowance < LEAST_ALLOWANCE) return;
    this.lossyAddress ||= call.allocate(timing.times.length * KEY_ROW_BYTES);

    const mark = call.mark();
    const radians = this.allowance * RADIANS_PER_DEGREE;
    const mayRound = isSpherical && this.style === 'gltf' && radians >= LEAST_ALLOWANCE_FOR_SHORTS;
    const frames = call.keysOf(table.address, timing.address);
    const exactKeyCount = call.countOf(call.withoutRepeats(frames));
    const all = this.inStyle(frames, Math.max(radians, LARGEST_DETOUR));
    // Quaternions are half as far apart as the turns that they stand for.
    const kept = this.thin(
      all,
      isSpherical ? radians / 2 : this.allowance,
      mayRound ? 8 : isSpherical ? 16 : 12,
    );
    // Saying that values are 16-bit takes more bytes than it saves on two keys.
    const fitsShorts = mayRound && call.countOf(kept) > 2;
    const spread = fitsShorts ? call.roundToShorts(kept) : 0;
    call.sampleFrames(kept, timing.address, this.lossyAddress);
    this.lossy = { address: this.lossyAddress, stride: KEY_ROW_BYTES, holdsQuaternions: isSpherical, spread };
    this.thinned = this.finish(kept, fitsShorts, exactKeyCount);
    call.release(mark);
  }

  private inStyle(keys: Address, detour: number): Address {
    if (!this.isSpherical) return keys;
    const { call } = this.kernels;
    const turns = call.subdivided(keys, this.timing.address, detour);
    call.toQuaternions(turns, this.rest[0], this.rest[1], this.rest[2]);
    return turns;
  }

  /** In a glb, a few more keys at times that other curves share take less room than times of a curve's own. */
  private thin(keys: Address, allowed: number, valueBytes: number): Address {
    const { call } = this.kernels;
    const fewest = call.thinned(keys, allowed);
    if (this.style !== 'gltf') return fewest;
    const bytes = ACCESSOR_BYTES + call.countOf(fewest) * (valueBytes + 4);
    return call.thinnedEvenly(keys, this.timing.address, allowed, fewest, bytes / valueBytes);
  }

  private finish(keys: Address, fitsShorts: boolean, exactKeyCount: number | undefined): Curve {
    const { kernels, table, timing, rest } = this;
    const { call } = kernels;
    if (this.style !== 'table' && table.kind === 'position')
      call.toTranslations(keys, rest[0], rest[1], rest[2]);
    if (this.style !== 'table' && table.kind === 'scale') call.keepFromZero(keys, VANISHED);
    const count = call.countOf(keys);
    const at = call.timesOf(keys);
    const width = this.isSpherical ? 4 : 3;
    return {
      times: count === 1 ? AT_START : at === timing.timesAddress ? timing.times : kernels.load(at, count),
      values: kernels.load(call.packedValuesOf(keys), count * width),
      width,
      fitsShorts,
      exactKeyCount,
    };
  }
}
