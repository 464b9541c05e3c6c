// What `--tolerance` bounds, in every format: how far any corner of the model is from where it belongs.
import type { Geometry } from '../../pack/model.js';
import { offsetFrom, RADIANS_PER_DEGREE } from '../../runtime/matrices.js';
import type { Bone } from '../../runtime/tables.js';
import type { Address, Kernels } from '../kernels.js';
import { ORIGIN } from '../space.js';
import type { StoredTable } from '../stored-tables.js';
import { probesOf } from './probes.js';

/** What plays in a table's place, as a row for each frame in the kernels' memory. */
export interface LossyRows {
  readonly address: Address;
  /** In bytes. */
  readonly stride: number;
  /** Each is then the bone's whole turn, its rest included. */
  readonly holdsQuaternions: boolean;
  /** Radians by which players may differ from these rows. */
  readonly spread: number;
}

/** One channel of a pose. Node 0 is the whole model, which has the clip's scale; a bone's is its index + 1. */
export interface Use {
  readonly node: number;
  readonly table: StoredTable;
  /** Without lossy rows, the channel is exact. */
  readonly approximation?: { readonly lossy?: LossyRows };
}

/** Upper bounds over a whole clip, in model units, by node. */
export interface Leverage {
  /** The most that any point moves when a value is off by one: a unit, a degree or a factor. */
  readonly position: readonly number[];
  readonly rotation: readonly number[];
  readonly scale: readonly number[];
  /** How far the node and all that hangs on it lie from its parent's pivot. */
  readonly extent: readonly number[];
}

export interface Measurement {
  /** By node: its largest error as a multiple of what it may have, where that is over 1; else 0. */
  readonly excess?: number[];
  /** Only a thorough measurement has these: the largest error, its bone, and its place in half frames. */
  readonly error: number;
  readonly bone: number;
  readonly place: number;
}

/** The kernels work in 32 bits. Each bone of a chain may add this share of its extent to an error unseen. */
const ROUNDING = 5e-7;
/** The fields of `Binding` in assembly/export/model-error.ts. */
const BINDING_WORDS = 5;

/** Measures one skeleton, in model units (1/16 m), at its pivots, locators and cubes' corners. */
export class ErrorGauge {
  /** These three are by node. */
  readonly parents = [-1];
  private readonly restDistances = [0];
  private readonly radii = [0];
  private readonly skeleton: Address;

  constructor(
    private readonly kernels: Kernels,
    readonly bones: readonly Bone[],
    geometry: Geometry | undefined,
  ) {
    const { call } = kernels;
    this.skeleton = call.newSkeleton(bones.length + 1);
    call.addBone(this.skeleton, -1, kernels.store([0, 0, 0, 0, 0, 0]), 0, 0);
    bones.forEach((bone, index) => {
      const offset = offsetFrom(bone.parent < 0 ? ORIGIN : bones[bone.parent].pivot, bone.pivot);
      const rest = kernels.store(offset.concat(bone.rotation));
      const points = probesOf(bone, geometry?.bones[index], geometry?.textureSize);
      this.parents.push(bone.parent + 1);
      this.restDistances.push(Math.sqrt(offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2));
      this.radii.push(
        call.addBone(this.skeleton, bone.parent + 1, rest, kernels.store(points), points.length / 3),
      );
    });
  }

  leverage(uses: readonly Use[]): Leverage {
    const { parents } = this;
    const ownScale = parents.map(() => 1);
    const distance = this.restDistances.slice();
    for (const { node, table } of uses) {
      if (table.kind === 'rotation') continue;
      const { bounds } = table;
      const x = Math.max(-bounds[0], bounds[3]);
      const y = Math.max(-bounds[1], bounds[4]);
      const z = Math.max(-bounds[2], bounds[5]);
      if (table.kind === 'scale') ownScale[node] = Math.max(x, y, z);
      else distance[node] += Math.sqrt(x * x + y * y + z * z);
    }

    // From the leaves up: how far a node and all that hangs on it extend, before the node's own scale.
    const reach = this.radii.slice();
    for (let node = parents.length - 1; node > 0; node--)
      reach[parents[node]] = Math.max(reach[parents[node]], distance[node] + reach[node] * ownScale[node]);

    // From the root down, with the scale that each node inherits.
    const leverage: Record<keyof Leverage, number[]> = { position: [], rotation: [], scale: [], extent: [] };
    for (let node = 0; node < parents.length; node++) {
      const inherited = node === 0 ? 1 : leverage.position[parents[node]] * ownScale[parents[node]];
      leverage.position.push(inherited);
      leverage.rotation.push(inherited * ownScale[node] * reach[node] * RADIANS_PER_DEGREE);
      leverage.scale.push(inherited * reach[node]);
      leverage.extent.push(inherited * (distance[node] + ownScale[node] * reach[node]));
    }
    return leverage;
  }

  /** Plays a pose exactly and lossily, on every frame. A thorough measurement looks halfway between them too. */
  measure(
    uses: readonly Use[],
    frames: number,
    leverage: Leverage,
    tolerance: number,
    isThorough: boolean,
  ): Measurement {
    const { kernels } = this;
    const { call } = kernels;
    const limits = this.limits(uses, leverage, tolerance);
    const mark = call.mark();
    const errors = call.allocate(limits.length * 4);
    call.measure(
      this.skeleton,
      this.bind(uses),
      uses.length,
      frames,
      kernels.store(limits),
      errors,
      isThorough,
    );
    call.release(mark);

    const { floats } = kernels;
    let excess: number[] | undefined;
    for (let node = 0; node < limits.length; node++) {
      const error = floats[(errors >> 2) + node];
      if (error > 0) (excess ??= limits.map(() => 0))[node] = error / limits[node];
    }
    if (!isThorough) return { excess, error: 0, bone: 0, place: 0 };
    return {
      excess,
      error: call.worstError.value,
      bone: call.worstBone.value - 1,
      place: call.worstPlace.value,
    };
  }

  /** By node: the tolerance, less what the measurement cannot see. */
  private limits(uses: readonly Use[], { extent, rotation }: Leverage, tolerance: number): number[] {
    const unseen = extent.map((length) => length * ROUNDING);
    for (const { node, approximation } of uses)
      if (approximation?.lossy)
        unseen[node] += (approximation.lossy.spread * rotation[node]) / RADIANS_PER_DEGREE;
    for (let node = 1; node < unseen.length; node++) unseen[node] += unseen[this.parents[node]];
    return unseen.map((length) => (length < tolerance ? tolerance - length : 0));
  }

  private bind(uses: readonly Use[]): Address {
    const bindings = this.kernels.call.allocate(uses.length * BINDING_WORDS * 4);
    const { ints } = this.kernels;
    let at = bindings >> 2;
    for (const { node, table, approximation } of uses) {
      const lossy = approximation?.lossy;
      ints[at++] = node;
      ints[at++] = table.address;
      ints[at++] = lossy ? lossy.address : 0;
      ints[at++] = lossy ? lossy.stride : 0;
      ints[at++] = lossy?.holdsQuaternions ? 1 : 0;
    }
    return bindings;
  }
}
