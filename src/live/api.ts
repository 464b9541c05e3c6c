import type { SampledPose } from '../runtime/sampled-pose.js';
import type { Bone, ClipEvent } from '../runtime/tables.js';

// All that `bonebake/live` promises. docs/live.md explains it.

/** A compiled entity, and all the entities that were spawned from it. */
export interface Program {
  readonly id: string;
  readonly kind: 'entity' | 'attachable';
  /** What `set` takes, as `bonebake inputs` lists it. */
  readonly inputs: readonly Input[];
  /** By id, every geometry that it can draw. */
  readonly skeletons: ReadonlyMap<string, readonly Bone[]>;
  /** One for each place where the entity plays a controller. Outer ones come before those that they play. */
  readonly controllers: readonly Controller[];
  /** Those not yet disposed of, in no fixed order. */
  readonly entities: readonly LiveEntity[];
  /**
   * The bone matrices of all that its entities drew in the last step, as `computeMatrices` gives them. A draw's
   * `firstMatrix` says where its own are. The length is a multiple of 256 matrices, to fill a texture's rows.
   * This is a view of the VM's memory, which can move, so read the property again after each step.
   */
  readonly matrices: Float32Array;
  /** How many matrices are in use, from the start of `matrices`. */
  readonly matrixCount: number;

  spawn(options?: SpawnOptions): LiveEntity;
  /** Advances all its entities. An entity's first step is its first frame, whatever `seconds` is. */
  step(seconds: number): void;
  /** Frees the program and its entities now, without waiting for the garbage collector. */
  dispose(): void;
}

export interface OpenOptions {
  /** Called once for each entity that a runaway script stops. The default is `console.error`. */
  readonly onError?: (error: Error, entity: LiveEntity) => void;
}

export interface SpawnOptions {
  /** As `--seed` takes it. The default counts up from 0, so that entities differ and runs repeat. */
  readonly seed?: number;
  /** The entity draws the same random numbers as the baked scenario of this name. The default is `idle`. */
  readonly scenario?: string;
}

export interface LiveEntity {
  readonly program: Program;
  /** Seconds since its first frame. */
  readonly time: number;
  /** Why it has stopped, if it has. It then keeps its last pose. */
  readonly error: Error | undefined;

  /**
   * Gives an input a value from the next step on; `undefined` puts it back at rest. A string has no Molang
   * quotes. Returns false, and does nothing, if the program has no such input.
   */
  set(name: string, value: number | boolean | string | undefined): boolean;
  /**
   * Its pose after the last step, by default of the first geometry drawn. The entity keeps one pose for each
   * geometry, and overwrites it on the next call.
   */
  pose(geometry?: string): SampledPose;
  /**
   * What it drew in the last step, in order; nothing once it is disposed of. The entity owns the list, and overwrites
   * it on the next call.
   */
  draws(): readonly LiveDraw[];
  /** The current state of each controller that is in play, by its short name. */
  states(): Record<string, string>;
  /** Those of the last step. Their `time` is the entity's. */
  events(): readonly ClipEvent[];
  /** A snapshot for a debugger. */
  inspect(): Inspection;
  dispose(): void;
}

/** What one render controller draws. */
export interface LiveDraw {
  /** The render controller's id; empty for an entity that has none. */
  readonly controller: string;
  /** A key of the program's `skeletons`. */
  readonly geometry: string;
  /** Bone `n` has the 16 numbers from `(firstMatrix + n) * 16` in the program's `matrices`. */
  readonly firstMatrix: number;
  /** 0 or 1 for each bone. It concerns the bone's own cubes, not its children. */
  readonly visible: Uint8Array;
  /** Layers, bottom first, as paths inside the pack. An empty path is no texture. */
  readonly textures: readonly string[];
  /** `bones` is a pattern with `*` that ignores case. Later entries win. */
  readonly materials: readonly { readonly bones: string; readonly material: string }[];
  /** r, g, b, a. Each of these is missing unless the render controller sets it. */
  readonly color?: Float32Array;
  readonly overlayColor?: Float32Array;
  readonly hurtColor?: Float32Array;
  readonly fireColor?: Float32Array;
  /** u, v. */
  readonly uvOffset?: Float32Array;
  readonly uvScale?: Float32Array;
}

export interface Input {
  readonly name: string;
  /** Molang for what it holds while nothing sets it. */
  readonly resting: string;
  /** Molang for each value that the pack tells apart. Empty for an amount that it only computes with. */
  readonly values: readonly string[];
  /** Whether the pack computes with it, so that any number matters. */
  readonly isAmount: boolean;
  readonly changes: readonly ('coat' | 'parts' | 'size' | 'motion')[];
}

export interface Controller {
  /** The entity's short name for it. */
  readonly name: string;
  readonly id: string;
  /** An index into `states`. */
  readonly initialState: number;
  readonly states: readonly ControllerState[];
  /** The state that plays it, if one does: indices into the program's `controllers`, and into its `states`. */
  readonly parent?: { readonly controller: number; readonly state: number };
}

export interface ControllerState {
  readonly name: string;
  /** The short names of the animations and controllers that it plays. */
  readonly plays: readonly string[];
  /** In the order in which they are tried. `target` is an index into `states`, and `condition` is Molang. */
  readonly transitions: readonly { readonly target: number; readonly condition: string }[];
}

export interface Inspection {
  /** One for each of the program's `controllers`; undefined for one that is not in play. */
  readonly controllers: readonly (ControllerStatus | undefined)[];
  /** Each variable and input that has a value, by name. */
  readonly variables: Readonly<Record<string, number | string>>;
}

/** States are indices into the controller's `states`. */
export interface ControllerStatus {
  readonly state: number;
  /** Seconds in that state. */
  readonly time: number;
  /** The state that is fading out, if one is. */
  readonly fading?: number;
  /** The way into `state`, unless it began there: number `index` among the transitions of state `from`. */
  readonly transition?: { readonly from: number; readonly index: number; readonly justFired: boolean };
}
