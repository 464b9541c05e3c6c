// What `--tolerance` bounds, in every format: how far any corner of the model is from where it belongs.
import type { Geometry } from '../pack/model.js';
import { MATRIX_SIZE, offsetFrom, RADIANS_PER_DEGREE, UNITS_PER_METRE } from '../runtime/matrices.js';
import type { Bone, Channel, Pose } from '../runtime/tables.js';
import { probesOf } from './model-error/probes.js';

/** For each bone, the most that any point can move, in model units, when one axis is off by one. */
export interface Leverage {
  /** For one unit. */
  readonly position: Float64Array;
  /** For one degree. */
  readonly rotation: Float64Array;
  readonly scale: Float64Array;
  /** The same for the clip's own scale. */
  readonly modelScale: number;
}

/** Measures one skeleton, in model units (1/16 m), at its pivots, locators and cubes' corners. */
export class ErrorGauge {
  /** For each bone, x, y, z of each point, in metres from the pivot. */
  private readonly probes: Float64Array[];
  /** For each bone, the distance of its farthest point, in metres. */
  private readonly radii: Float64Array;

  constructor(
    readonly bones: readonly Bone[],
    geometry: Geometry | undefined,
  ) {
    const probes = bones.map((bone, index) => probesOf(bone, geometry?.bones[index], geometry?.textureSize));
    this.probes = probes.map((points) => new Float64Array(points.flat()));
    this.radii = Float64Array.from(probes, (points) =>
      points.reduce((radius, point) => Math.max(radius, Math.hypot(...point)), 0),
    );
  }

  /**
   * The largest distance between a bone's own points under two sets of model-space matrices, each laid
   * out as `Rig.compose` gives them. Where that is surely under `floor` it answers 0, and much sooner.
   */
  distance(bone: number, exact: Float64Array, lossy: Float64Array, floor = 0): number {
    const at = bone * MATRIX_SIZE;
    const xx = lossy[at] - exact[at];
    const xy = lossy[at + 1] - exact[at + 1];
    const xz = lossy[at + 2] - exact[at + 2];
    const yx = lossy[at + 4] - exact[at + 4];
    const yy = lossy[at + 5] - exact[at + 5];
    const yz = lossy[at + 6] - exact[at + 6];
    const zx = lossy[at + 8] - exact[at + 8];
    const zy = lossy[at + 9] - exact[at + 9];
    const zz = lossy[at + 10] - exact[at + 10];
    const tx = lossy[at + 12] - exact[at + 12];
    const ty = lossy[at + 13] - exact[at + 13];
    const tz = lossy[at + 14] - exact[at + 14];

    const stretch = Math.sqrt(
      xx * xx + xy * xy + xz * xz + yx * yx + yy * yy + yz * yz + zx * zx + zy * zy + zz * zz,
    );
    const bound = Math.sqrt(tx * tx + ty * ty + tz * tz) + stretch * this.radii[bone];
    if (bound * UNITS_PER_METRE <= floor) return 0;

    const points = this.probes[bone];
    let worst = 0;
    for (let point = 0; point < points.length; point += 3) {
      const x = xx * points[point] + yx * points[point + 1] + zx * points[point + 2] + tx;
      const y = xy * points[point] + yy * points[point + 1] + zy * points[point + 2] + ty;
      const z = xz * points[point] + yz * points[point + 1] + zz * points[point + 2] + tz;
      const squared = x * x + y * y + z * z;
      if (squared > worst) worst = squared;
    }
    return Math.sqrt(worst) * UNITS_PER_METRE;
  }

  /** Upper bounds over a whole clip, from which to share out a tolerance before measuring. */
  leverage({ tracks }: Pose, modelScale: Channel): Leverage {
    const { bones } = this;
    const ownScale = new Float64Array(bones.length).fill(1);
    const offset = Float64Array.from(bones, ({ parent, pivot }) =>
      Math.hypot(...(parent < 0 ? pivot : offsetFrom(bones[parent].pivot, pivot))),
    );
    for (const { bone, position, scale } of tracks) {
      if (scale) ownScale[bone] = largestValue(scale);
      if (position) offset[bone] += longestVector(position);
    }

    // From the leaves up: how far a bone and all that hangs on it extend, before the bone's own scale.
    const reach = this.radii.map((radius) => radius * UNITS_PER_METRE);
    let modelReach = 0;
    for (let bone = bones.length - 1; bone >= 0; bone--) {
      const { parent } = bones[bone];
      const extent = offset[bone] + reach[bone] * ownScale[bone];
      if (parent < 0) modelReach = Math.max(modelReach, extent);
      else reach[parent] = Math.max(reach[parent], extent);
    }

    // From the roots down: the scale that a bone inherits.
    const inherited = new Float64Array(bones.length);
    const rootScale = largestValue(modelScale);
    bones.forEach(({ parent }, bone) => {
      inherited[bone] = parent < 0 ? rootScale : inherited[parent] * ownScale[parent];
    });
    return {
      position: inherited,
      rotation: inherited.map((scale, bone) => scale * ownScale[bone] * reach[bone] * RADIANS_PER_DEGREE),
      scale: inherited.map((scale, bone) => scale * reach[bone]),
      modelScale: modelReach,
    };
  }
}

function largestValue(channel: Channel): number {
  let largest = 0;
  for (let at = 0; at < channel.length; at++) largest = Math.max(largest, Math.abs(channel[at]));
  return largest;
}

function longestVector(channel: Channel): number {
  let longest = 0;
  for (let at = 0; at < channel.length; at += 3) {
    longest = Math.max(longest, channel[at] ** 2 + channel[at + 1] ** 2 + channel[at + 2] ** 2);
  }
  return Math.sqrt(longest);
}
