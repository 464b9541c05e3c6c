import { visitEvents } from './events.js';
import { blendPoses, readPose } from './local-pose.js';
import { nearestName } from './nearest-name.js';
import { Playhead } from './playhead.js';
import { readCache } from './read-cache.js';
import { RiggedPose, type SampledPose } from './sampled-pose.js';
import type { BakedEntity, Bone, Clip, ClipEvent, LoopMode, Pose } from './tables.js';

/** One entity's clips. It holds no playback state, so any number of instances can share it. */
export interface Cache extends BakedEntity {
  /** The clip of that name or alias, if there is one. */
  clip(name: string): Clip | undefined;

  /** A pose at rest, by default of the geometry that most clips draw first. */
  createPose(geometry?: string): SampledPose;

  /**
   * The clip at `time` seconds. Given a `pose`, it fills that and allocates nothing; otherwise it makes
   * one for the clip's first geometry. `loop` replaces the clip's own mode.
   */
  sample(clip: Clip | string, time: number, pose?: SampledPose, loop?: LoopMode): SampledPose;

  /** Moves `weight` of the way from one pose to another, rotations the short way. `out` defaults to `from`. */
  blend(from: SampledPose, to: SampledPose, weight: number, out?: SampledPose): SampledPose;

  /** Calls `listener`, in order, for each event with `from <= time < to`, counting on across laps. */
  forEachEvent(
    clip: Clip | string,
    from: number,
    to: number,
    listener: (event: ClipEvent) => void,
    loop?: LoopMode,
  ): void;
}

/**
 * Opens a cache file. Its tables stay views of `bytes`, which must not change afterwards.
 *
 *     const cache = openCache(await (await fetch('fox.bbcache')).arrayBuffer());
 *     const matrices = cache.sample('scenario/walk', 0.25).computeMatrices();
 *
 * @throws {CacheError} for a file that is cut short, altered, newer than this reader, or no cache.
 */
export function openCache(bytes: ArrayBufferLike | ArrayBufferView): Cache {
  if (ArrayBuffer.isView(bytes)) {
    return playEntity(readCache(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)));
  }
  if (typeof bytes?.byteLength !== 'number') {
    throw new TypeError("openCache takes a file's bytes, as an ArrayBuffer or a Uint8Array.");
  }
  return playEntity(readCache(new Uint8Array(bytes)));
}

/** The same for tables that are in memory already. */
export function playEntity(entity: BakedEntity): Cache {
  return new EntityCache(entity);
}

const head = new Playhead();

class EntityCache implements Cache {
  readonly id: string;
  readonly kind: BakedEntity['kind'];
  readonly skeletons: ReadonlyMap<string, readonly Bone[]>;
  readonly clips: readonly Clip[];
  readonly #byName: ReadonlyMap<string, Clip>;

  constructor({ id, kind, skeletons, clips }: BakedEntity) {
    this.id = id;
    this.kind = kind;
    this.skeletons = skeletons;
    this.clips = clips;
    const aliased = clips.flatMap((clip) => (clip.aliases ?? []).map((alias) => [alias, clip] as const));
    this.#byName = new Map([...aliased, ...clips.map((clip) => [clip.name, clip] as const)]);
  }

  clip(name: string): Clip | undefined {
    return this.#byName.get(name);
  }

  createPose(geometry = this.#usualGeometry()): SampledPose {
    // An entity that draws nothing still has events and a scale.
    if (geometry === undefined) return new RiggedPose('', []);
    const bones = this.skeletons.get(geometry);
    if (!bones) throw this.#lacks('geometry', geometry, this.skeletons.keys());
    return new RiggedPose(geometry, bones);
  }

  sample(which: Clip | string, time: number, pose?: SampledPose, loop?: LoopMode): SampledPose {
    const clip = this.#resolve(which);
    if (!Number.isFinite(time)) throw new RangeError(`A time must be a finite number, not ${time}.`);
    const out = pose ?? this.createPose(clip.poses[0]?.geometry);
    head.seek(clip, time, loop ?? clip.loop);
    readPose(out, tablesOf(clip, out.geometry), clip, head);
    return out;
  }

  blend(from: SampledPose, to: SampledPose, weight: number, out = from): SampledPose {
    if (!sameSkeleton(from, to) || !sameSkeleton(from, out)) {
      throw new RangeError('Only poses of one geometry can be blended.');
    }
    if (!Number.isFinite(weight)) throw new RangeError(`A weight must be a finite number, not ${weight}.`);
    blendPoses(out, from, to, weight);
    return out;
  }

  forEachEvent(
    which: Clip | string,
    from: number,
    to: number,
    listener: (event: ClipEvent) => void,
    loop?: LoopMode,
  ): void {
    const clip = this.#resolve(which);
    if (!Number.isFinite(from) || !Number.isFinite(to)) {
      throw new RangeError(`Times must be finite numbers, not ${from} and ${to}.`);
    }
    visitEvents(clip, from, to, listener, loop ?? clip.loop);
  }

  #resolve(which: Clip | string | undefined): Clip {
    const clip = typeof which === 'string' ? this.#byName.get(which) : which;
    if (!clip) throw this.#lacks('clip', which, this.#byName.keys());
    return clip;
  }

  #lacks(what: string, name: unknown, known: Iterable<string>): RangeError {
    const nearest = typeof name === 'string' ? nearestName(name, known) : undefined;
    const hint = nearest === undefined ? '' : ` Did you mean ${JSON.stringify(nearest)}?`;
    return new RangeError(`${this.id} has no ${what} named ${JSON.stringify(name)}.${hint}`);
  }

  #usualGeometry(): string | undefined {
    const uses = new Map([...this.skeletons.keys()].map((geometry) => [geometry, 0]));
    for (const { poses } of this.clips) {
      if (poses.length > 0) uses.set(poses[0].geometry, (uses.get(poses[0].geometry) ?? 0) + 1);
    }
    return [...uses].sort((a, b) => b[1] - a[1])[0]?.[0];
  }
}

function tablesOf({ poses }: Clip, geometry: string): Pose | undefined {
  for (let index = 0; index < poses.length; index++) {
    if (poses[index].geometry === geometry) return poses[index];
  }
  return undefined;
}

function sameSkeleton(a: SampledPose, b: SampledPose): boolean {
  return a.geometry === b.geometry && a.bones.length === b.bones.length;
}
