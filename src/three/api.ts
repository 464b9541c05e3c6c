import type { Object3D } from 'three';
import type { LiveEntity } from '../live/api.js';
import type { SampledPose } from '../runtime/sampled-pose.js';

// All that `bonebake/three` promises. docs/three.md explains it.

/** What moves a model: a live entity, or a cache's pose. An entity that draws several geometries has a pose for each. */
export type Driver = LiveEntity | SampledPose | readonly SampledPose[];

/** An entity's `glb`, ready to be drawn any number of times. */
export interface Model {
  /**
   * An object for the scene that shows what `driver` holds at each render: its pose, parts, geometries and coats.
   *
   * @throws if the model is another entity's, or for a live entity if it was not baked together with `program`.
   */
  bind(driver: Driver): Figure;
  /** An object for the scene that draws many drivers by instancing, with one draw call for each coat in use. */
  createCrowd(): Crowd;
  /** Frees the textures. Figures and crowds have a `dispose` of their own. */
  dispose(): void;
}

/** It takes `castShadow`, `receiveShadow` and `layers`. A ray's hit has it as `object`, and is a `BoneHit`. */
export interface Figure extends Object3D {
  /** Takes it out of the scene and frees its buffers. */
  dispose(): void;
}

export interface Crowd extends Figure {
  /**
   * Adds a member and returns it, as a child of the crowd: move it, hide it or remove it like any other object.
   * A ray's hit has the member as its `object`.
   */
  bind(driver: Driver): Object3D;
}

/** What a `Raycaster`'s intersection holds besides its usual fields. */
export interface BoneHit {
  readonly geometry: string;
  /** An index into that geometry's bones. */
  readonly bone: number;
}
