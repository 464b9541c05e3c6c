import type { Flags } from '../../runtime/tables.js';
import { changes } from '../../util/frame-flags.js';
import type { ExportSource } from '../exporter.js';
import { clipKeysOf, type ClipKeys } from '../keys/clip-keys.js';
import type { BoneKeys, Curve } from '../keys/curve.js';
import type { FrameTimes } from '../keys/frame-times.js';
import type { KeyStyle } from '../keys/keyed-table.js';

export type SceneStyle = Exclude<KeyStyle, 'table'>;

/** A joint's whole transform in its parent, in the scene's space. What is missing is at rest. */
export type JointKeys = BoneKeys;

export interface SceneAnimation extends Omit<ClipKeys, 'poses'> {
  /** For each rig its keys by joint index, or nothing where the clip does not draw that geometry. */
  readonly rigs: readonly (ReadonlyMap<number, JointKeys> | undefined)[];
}

export function sceneAnimationsOf(
  source: ExportSource,
  rigs: readonly { readonly geometry: string }[],
  style: SceneStyle,
  tolerance?: number,
): SceneAnimation[] {
  return clipKeysOf(source, style, tolerance).map(({ clip, timing, scale, poses }) => ({
    clip,
    timing,
    scale,
    rigs: rigs.map(({ geometry }) => poses.find((_, at) => clip.poses[at].geometry === geometry)),
  }));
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
