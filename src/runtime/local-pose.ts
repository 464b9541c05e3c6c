import type { Playhead } from './playhead.js';
import type { Clip, Pose } from './tables.js';

/** A skeleton's channels at one moment, in the tables' own terms: x, y, z for each bone. */
export class LocalPose {
  readonly position: Float32Array;
  readonly rotation: Float32Array;
  readonly scale: Float32Array;
  readonly visible: Uint8Array;
  readonly modelScale: Float32Array = new Float32Array(3).fill(1);
  /** @internal Where `visible` was read. */
  clip: Clip | undefined = undefined;
  /** @internal */
  frame = 0;

  constructor(boneCount: number) {
    this.position = new Float32Array(boneCount * 3);
    this.rotation = new Float32Array(boneCount * 3);
    this.scale = new Float32Array(boneCount * 3).fill(1);
    this.visible = new Uint8Array(boneCount).fill(1);
  }
}

// The loops below count, because `for...of` allocates an iterator until it is optimised.

/** Sets `out` to the tables' values under the playhead. Without `pose` it rests and shows nothing. */
export function readPose(out: LocalPose, pose: Pose | undefined, clip: Clip, head: Playhead): void {
  const drawn = pose !== undefined && isDrawn(pose, head);
  out.clip = clip;
  out.frame = head.frame;
  out.position.fill(0);
  out.rotation.fill(0);
  out.scale.fill(1);
  out.visible.fill(drawn ? 1 : 0);
  head.vector(clip.scale, out.modelScale, 0);
  head.hold(clip.scale, clip.jumps?.scale, out.modelScale, 0);
  if (!pose) return;

  for (let index = 0; index < pose.tracks.length; index++) {
    const { bone, position, rotation, scale, visible, jumps } = pose.tracks[index];
    if (visible && drawn) out.visible[bone] = head.flag(visible);
    if (head.finished) continue;
    if (position) head.vector(position, out.position, bone * 3);
    if (rotation) head.angles(rotation, out.rotation, bone * 3);
    if (scale) head.vector(scale, out.scale, bone * 3);
    if (!jumps) continue;
    if (position) head.hold(position, jumps.position, out.position, bone * 3);
    if (rotation) head.hold(rotation, jumps.rotation, out.rotation, bone * 3);
    if (scale) head.hold(scale, jumps.scale, out.scale, bone * 3);
  }
}

function isDrawn({ draws }: Pose, head: Playhead): boolean {
  for (let index = 0; index < draws.length; index++) {
    const { active } = draws[index];
    if (!active || head.flag(active)) return true;
  }
  return draws.length === 0;
}

/** Sets `out`, which may be either of the others, to `weight` of the way from `from` to `to`. */
export function blendPoses(out: LocalPose, from: LocalPose, to: LocalPose, weight: number): void {
  for (let at = 0; at < out.position.length; at++) {
    out.position[at] = from.position[at] + (to.position[at] - from.position[at]) * weight;
    out.scale[at] = from.scale[at] + (to.scale[at] - from.scale[at]) * weight;
    const turn = to.rotation[at] - from.rotation[at];
    out.rotation[at] = from.rotation[at] + (turn - 360 * Math.round(turn / 360)) * weight;
  }
  for (let axis = 0; axis < 3; axis++) {
    out.modelScale[axis] = from.modelScale[axis] + (to.modelScale[axis] - from.modelScale[axis]) * weight;
  }
  const nearer = weight < 0.5 ? from : to;
  out.visible.set(nearer.visible);
  out.clip = nearer.clip;
  out.frame = nearer.frame;
}
