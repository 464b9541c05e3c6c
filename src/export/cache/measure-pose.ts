import { LocalPose, readPose } from '../../runtime/local-pose.js';
import { FlatSkeleton } from '../../runtime/matrices.js';
import { Playhead } from '../../runtime/playhead.js';
import type { Channel, Clip, Pose } from '../../runtime/tables.js';
import type { ErrorGauge } from '../model-error.js';

export interface Measurement {
  /** The largest error, in model units, with its bone and time. */
  error: number;
  bone: number;
  time: number;
  /** For each bone its own largest error, where that is over the tolerance; else 0. */
  readonly excess: Float64Array;
}

/**
 * Plays a pose from its exact tables and from their decoded ones, as the runtime does, and compares them
 * on every frame and halfway between frames.
 */
export function measurePose(
  gauge: ErrorGauge,
  clip: Clip,
  pose: Pose,
  decoded: (channel: Channel) => Channel,
  tolerance: number,
): Measurement {
  const { bones } = gauge;
  const tracks = pose.tracks.map(({ bone, position, rotation, scale }) => ({
    bone,
    position: position && decoded(position),
    rotation: rotation && decoded(rotation),
    scale: scale && decoded(scale),
  }));
  const lossyPose = { ...pose, tracks };
  const lossyScale = decoded(clip.scale);

  const head = new Playhead();
  const local = new LocalPose(bones.length);
  const exactRig = new FlatSkeleton(bones);
  const lossyRig = new FlatSkeleton(bones);
  const worst: Measurement = { error: 0, bone: 0, time: 0, excess: new Float64Array(bones.length) };
  const halves = (clip.frameCount - 1) * 2;
  for (let half = 0; half <= halves; half++) {
    head.frame = half >> 1;
    head.fraction = (half & 1) / 2;
    readPose(local, pose, clip.scale, head);
    const exact = exactRig.compose(local);
    readPose(local, lossyPose, lossyScale, head);
    const lossy = lossyRig.compose(local);

    for (let bone = 0; bone < bones.length; bone++) {
      const error = gauge.distance(bone, exact, lossy, Math.min(worst.error, tolerance));
      if (error > tolerance && error > worst.excess[bone]) worst.excess[bone] = error;
      if (error <= worst.error) continue;
      worst.error = error;
      worst.bone = bone;
      worst.time = (clip.duration * half) / halves;
    }
  }
  return worst;
}
