import type { Clip, Flags, Vector3 } from '../../runtime/tables.js';
import { changes } from '../../util/frame-flags.js';
import type { ExportSource } from '../exporter.js';
import type { BoneKeys, Curve } from '../keys/curve.js';
import {
  mapCurve,
  withoutRepeats,
  type BoneKeys as ListedKeys,
  type Curve as Listed,
} from '../keys/listed-curve.js';
import { frameTimesOf, type FrameTimes } from '../keys/frame-times.js';
import { poseKeys } from '../keys/pose-keys.js';
import { tableCurve } from '../keys/table-curve.js';
import { QUATERNION } from '../keys/turns.js';
import { add, toScene, type Quaternion } from '../space.js';
import type { Joint } from './joints.js';

/** A joint's whole transform in its parent, in the scene's space. What is missing is at rest. */
export type JointKeys = BoneKeys;

/** A clip as keys. */
export interface SceneAnimation {
  readonly clip: Clip;
  readonly timing: FrameTimes;
  /** The whole model's. */
  readonly scale: Curve;
  /** For each rig its keys by joint index, or nothing where the clip does not draw that geometry. */
  readonly rigs: readonly (ReadonlyMap<number, JointKeys> | undefined)[];
}

/**
 * Stands for a scale of 0. It leaves nothing to see, yet the matrix can still be inverted and split into its
 * parts, and a cube flattened on one axis keeps its normals.
 */
export const VANISHED = 1e-5;

export function sceneAnimationOf(
  clip: Clip,
  rigs: readonly { readonly geometry: string; readonly joints: readonly Joint[] }[],
  source: ExportSource,
  tolerance: number | undefined,
): SceneAnimation {
  const timing = frameTimesOf(clip);
  const keysOf = ({ geometry, joints }: (typeof rigs)[number]): Map<number, JointKeys> | undefined => {
    const pose = clip.poses.find((candidate) => candidate.geometry === geometry);
    if (!pose) return undefined;
    const keys = poseKeys({ source, clip, pose, timing }, QUATERNION, tolerance);
    return new Map([...keys].map(([bone, curves]) => [bone, inScene(curves, joints[bone])]));
  };
  const scale = flat(mapCurve(withoutRepeats(tableCurve(clip.scale, 'scale', timing)), invertible));
  return { clip, timing, scale, rigs: rigs.map(keysOf) };
}

/** Flags as keys that hold until the next one. */
export function flagCurve(flags: Flags, { times, instant }: FrameTimes): Curve {
  const frames = changes(flags).filter((frame) => frame < times.length);
  return {
    times: Float32Array.from(frames, (frame) => (frame === 0 ? 0 : times[frame] - instant)),
    values: Float32Array.from(frames, (frame) => flags[frame]),
    width: 1,
  };
}

function inScene({ position, rotation, scale }: ListedKeys<Quaternion>, { local }: Joint): JointKeys {
  return {
    position: position && flat(mapCurve(position, (offset) => add(local.translation, toScene(offset)))),
    rotation: rotation && flat(rotation),
    scale: scale && flat(mapCurve(scale, invertible)),
  };
}

function flat({ times, values }: Listed<Vector3 | Quaternion>): Curve {
  return { times: new Float32Array(times), values: new Float32Array(values.flat()), width: values[0].length };
}

function invertible([x, y, z]: Vector3): Vector3 {
  const away = (factor: number): number => (Math.abs(factor) < VANISHED ? VANISHED : factor);
  return [away(x), away(y), away(z)];
}
