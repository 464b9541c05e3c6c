import type { Cache, Clip, SampledPose, Track } from '../../runtime/index.js';

/** One bone of one of a clip's geometries. */
export interface PosedBone {
  /** Names it in the address: its name, after its geometry's id for all geometries but the first. */
  readonly key: string;
  readonly name: string;
  readonly pose: SampledPose;
  readonly index: number;
  readonly depth: number;
  readonly track?: Track;
}

/** A clip of the cache with a pose for each geometry that it draws. */
export class PosedClip {
  readonly poses: readonly SampledPose[];
  /** Each geometry's bones in turn, every bone followed by its descendants. */
  readonly bones: readonly PosedBone[];
  private readonly matrices = new Map<SampledPose, Float32Array>();

  constructor(
    private readonly cache: Cache,
    readonly clip: Clip,
  ) {
    this.poses = clip.poses.map(({ geometry }) => cache.createPose(geometry));
    this.bones = this.poses.flatMap((pose, at) =>
      inTreeOrder(pose, clip.poses[at].tracks, at === 0 ? '' : `${pose.geometry}/`),
    );
    this.seek(0);
  }

  seek(time: number): void {
    for (const pose of this.poses) {
      this.cache.sample(this.clip, time, pose, 'hold_on_last_frame');
      this.matrices.set(pose, pose.computeMatrices());
    }
  }

  /** 16 numbers for each bone, as of the last `seek`. */
  matricesOf(pose: SampledPose): Float32Array {
    return this.matrices.get(pose)!;
  }
}

export function moves({ track }: PosedBone): boolean {
  if (!track) return false;
  const { position, rotation, scale, visible } = track;
  return (
    [position, rotation, scale].some((values) => values && values.length > 3) || (visible?.length ?? 0) > 1
  );
}

function inTreeOrder(pose: SampledPose, tracks: readonly Track[], prefix: string): PosedBone[] {
  const trackOf = new Map(tracks.map((track) => [track.bone, track]));
  const children = pose.bones.map((): number[] => []);
  const pending: { index: number; depth: number }[] = [];
  for (let index = pose.bones.length - 1; index >= 0; index--) {
    const { parent } = pose.bones[index];
    if (parent < 0) pending.push({ index, depth: 0 });
    else children[parent].push(index);
  }

  const ordered: PosedBone[] = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { name } = pose.bones[next.index];
    ordered.push({ ...next, key: prefix + name, name, pose, track: trackOf.get(next.index) });
    for (const index of children[next.index]) pending.push({ index, depth: next.depth + 1 });
  }
  return ordered;
}

/** How far another animation must move a bone for the body to look wrong without it: in units, and in degrees. */
const PLACING = { position: 2, rotation: 30 };

/** The bones that the whole entity at rest moves far from the rest pose, and that this clip leaves there. */
export function bonesLeftUnplaced(cache: Cache, clip: Clip): string[] {
  const [alone] = clip.poses;
  const whole = cache.clip('scenario/idle')?.poses.find(({ geometry }) => geometry === alone?.geometry);
  if (!clip.name.startsWith('animation/') || !whole) return [];
  const ownTracks = new Map(alone.tracks.map((track) => [track.bone, track]));
  const isUnplaced = (track: Track) =>
    (['position', 'rotation'] as const).some(
      (channel) =>
        !ownTracks.get(track.bone)?.[channel] &&
        Math.hypot(...(track[channel]?.subarray(0, 3) ?? [])) >= PLACING[channel],
    );
  return whole.tracks.filter(isUnplaced).map(({ bone }) => cache.skeletons.get(whole.geometry)![bone].name);
}
