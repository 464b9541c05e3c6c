import { LocalPose } from './local-pose.js';
import { fixedMatrix, MATRIX_SIZE, offsetFrom, FlatSkeleton } from './matrices.js';
import type { Bone, Clip } from './tables.js';

/** One geometry at one moment. Make it once with `cache.createPose` and sample into it on every frame. */
export interface SampledPose {
  readonly geometry: string;
  readonly bones: readonly Bone[];
  /** x, y, z for each bone, in 1/16 m, added to the rest pose. */
  readonly position: Float32Array;
  /** x, y, z for each bone, in Euler degrees, added to the rest pose. */
  readonly rotation: Float32Array;
  /** x, y, z for each bone. */
  readonly scale: Float32Array;
  /** 0 or 1 for each bone. It concerns the bone's own cubes, not its children. */
  readonly visible: Uint8Array;
  /** The whole model's scale, x, y, z. */
  readonly modelScale: Float32Array;
  /** @internal Where `visible` was read, so that `bonebake/three` can show the same coat. */
  clip: Clip | undefined;
  /** @internal */
  frame: number;

  /**
   * Works out each bone's matrix from the values above: 16 numbers for each bone, by columns, in metres,
   * with Y up and the model facing +Z. The pose owns the array and overwrites it on the next call.
   */
  computeMatrices(): Float32Array;

  /**
   * Writes a locator's matrix, as of the last `computeMatrices`, to the 16 numbers of `out`. It gives
   * undefined if there is no such locator, as happens with the events of real packs.
   */
  locatorMatrix(name: string, out?: Float32Array): Float32Array | undefined;
}

interface Mount {
  readonly bone: number;
  readonly matrix: Float64Array;
  readonly ignoresScale: boolean;
}

/** The same pose without the bones' scales. */
interface Unscaled {
  readonly rig: FlatSkeleton;
  readonly pose: LocalPose;
}

export class RiggedPose extends LocalPose implements SampledPose {
  private readonly rig: FlatSkeleton;
  private readonly matrices: Float32Array;
  /** Only where a locator needs it. */
  private unscaled: Unscaled | undefined = undefined;
  /** By name, and by every other name that was asked for, so that a search runs once. */
  private readonly mounts = new Map<string, Mount | undefined>();

  constructor(
    readonly geometry: string,
    readonly bones: readonly Bone[],
  ) {
    super(bones.length);
    this.rig = new FlatSkeleton(bones);
    this.matrices = new Float32Array(bones.length * MATRIX_SIZE);
    bones.forEach(({ pivot, locators = [] }, bone) => {
      for (const { name, offset, rotation, ignoreInheritedScale: ignoresScale = false } of locators) {
        if (this.mounts.has(name)) continue;
        this.mounts.set(name, {
          bone,
          matrix: fixedMatrix(offsetFrom(pivot, offset), rotation),
          ignoresScale,
        });
        if (ignoresScale)
          this.unscaled ??= { rig: new FlatSkeleton(bones), pose: { ...this, scale: this.scale.slice() } };
      }
    });
    this.computeMatrices();
  }

  computeMatrices(): Float32Array {
    this.matrices.set(this.rig.compose(this));
    this.unscaled?.rig.compose(this.unscaled.pose);
    return this.matrices;
  }

  locatorMatrix(name: string, out: Float32Array = new Float32Array(MATRIX_SIZE)): Float32Array | undefined {
    if (!this.mounts.has(name)) this.mounts.set(name, this.mountIgnoringCase(name));
    const mount = this.mounts.get(name);
    if (!mount) return undefined;
    const bone = mount.bone * MATRIX_SIZE;
    for (let at = 0; at < MATRIX_SIZE; at++) {
      // The last column is the locator's place, which the scales move in any case.
      const { matrices } = mount.ignoresScale && at < 12 ? this.unscaled!.rig : this.rig;
      const row = at & 3;
      let sum = 0;
      for (let term = 0; term < 4; term++)
        sum += matrices[bone + term * 4 + row] * mount.matrix[at - row + term];
      out[at] = sum;
    }
    return out;
  }

  /** An event may spell its locator differently from the geometry. */
  private mountIgnoringCase(name: string): Mount | undefined {
    return [...this.mounts].find(([known]) => known.toLowerCase() === name.toLowerCase())?.[1];
  }
}
