export type Vector3 = readonly [number, number, number];

export const CHANNEL_KINDS = ['position', 'rotation', 'scale'] as const;

/** x, y, z for each frame, or three numbers if it never changes. */
export type Channel = Float32Array;

/** From `frame` on, this axis of a channel moves only by `drift`, and then jumps to the next frame's value. */
export interface Jump {
  readonly frame: number;
  readonly axis: number;
  readonly drift: number;
}

/** In order of frame, for each channel that has any. A cache records them; tables fresh from a bake have none. */
export type ChannelJumps = { readonly [Kind in (typeof CHANNEL_KINDS)[number]]?: readonly Jump[] };

/** One 0 or 1 for each frame, or a single one. */
export type Flags = Uint8Array;

/** A name that may change during a clip. The first step is at frame 0. */
export type Steps = readonly { readonly frame: number; readonly value: string }[];

export type LoopMode = boolean | 'hold_on_last_frame';

export interface Locator {
  readonly name: string;
  /** In model coordinates, like a pivot. */
  readonly offset: Vector3;
  readonly rotation: Vector3;
  /** The bones' scales move it, but do not change its size. */
  readonly ignoreInheritedScale?: boolean;
}

export interface Bone {
  readonly name: string;
  /** The index of an earlier bone, or -1. */
  readonly parent: number;
  readonly pivot: Vector3;
  readonly rotation: Vector3;
  readonly locators?: readonly Locator[];
}

/** Position and rotation add to the rest pose and scale multiplies it. What is missing is at rest. */
export interface Track {
  /** An index into the pose's skeleton. */
  readonly bone: number;
  position?: Channel;
  rotation?: Channel;
  scale?: Channel;
  /** Concerns the bone's own cubes, not its children. */
  visible?: Flags;
  /** @internal */
  readonly jumps?: ChannelJumps;
}

/** What one render controller does with a geometry. */
export interface Draw {
  /** The render controller's id; empty for an entity that has none. */
  readonly controller: string;
  /** Missing means always. */
  readonly active?: Flags;
  /** Layers, bottom first, as paths inside the pack. An empty path is no texture. */
  readonly textures: readonly Steps[];
  /** `bones` is a pattern with `*` that ignores case. Later entries win. */
  readonly materials: readonly { readonly bones: string; readonly material: Steps }[];
  /** Bones that this controller never shows although another one of the pose does. */
  readonly hiddenBones?: readonly number[];
  /** r, g, b, a for each frame, or four numbers. */
  readonly color?: Float32Array;
  readonly overlayColor?: Float32Array;
  readonly hurtColor?: Float32Array;
  readonly fireColor?: Float32Array;
  /** u, v for each frame, or two numbers. */
  readonly uvOffset?: Float32Array;
  readonly uvScale?: Float32Array;
}

export interface Pose {
  /** A key of the entity's `skeletons`. */
  readonly geometry: string;
  /** In bone order; bones wholly at rest are left out. */
  readonly tracks: readonly Track[];
  readonly draws: readonly Draw[];
}

export interface ClipEvent {
  readonly time: number;
  readonly type: 'sound' | 'particle' | 'timeline' | 'state';
  readonly name: string;
  readonly locator?: string;
}

/**
 * Why a clip is as long as it is: `given` by an option or scenario; `still`, nothing moves; `once`, until a
 * one-shot ends; `period`, one common period of all that moves; `main-period`, that of the main motion
 * only; `open`, a stretch of motion that never repeats.
 */
export type Timing = 'given' | 'still' | 'once' | 'period' | 'main-period' | 'open';

/** The largest jump between a looping clip's last frame and its first. */
export interface Seam {
  /** Empty for the clip's own scale. */
  readonly bone: string;
  readonly channel: 'position' | 'rotation' | 'scale' | 'visible';
  readonly gap: number;
}

export interface Clip {
  readonly name: string;
  /** Its other names: of equal clips that were left out, and its own full name where that was shortened. */
  readonly aliases?: readonly string[];
  readonly duration: number;
  /** Frames are spread evenly from 0 to `duration`, both included. */
  readonly frameCount: number;
  readonly loop: LoopMode;
  readonly timing: Timing;
  /** Only on looping clips: whether the baked values were seen to end where they start. */
  readonly seamless?: boolean;
  /** Only where `seamless` is false. */
  readonly seam?: Seam;
  /** Seconds played before frame 0. */
  readonly warmup: number;
  /** What differs from the resting inputs, as `--set` takes it. */
  readonly inputs: Readonly<Record<string, string>>;
  /** Only on a state's clip: the entity, running freely under `inputs`, was seen to enter the state. */
  readonly reached?: boolean;
  /** Only where `reached` is false: why. */
  readonly unreachedBecause?: string;
  /** The whole model's scale, about the origin. */
  readonly scale: Channel;
  /** @internal Those of `scale`. */
  readonly jumps?: ChannelJumps;
  readonly poses: readonly Pose[];
  /** Sorted by time. */
  readonly events: readonly ClipEvent[];
}

export interface BakedEntity {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  /** By geometry id; holds every geometry that some clip draws. */
  readonly skeletons: ReadonlyMap<string, readonly Bone[]>;
  readonly clips: readonly Clip[];
}
