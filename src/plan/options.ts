import { DEFAULT_LIMITS, type Limits } from '../diagnostics/limits.js';
import type { Dye } from '../game/dyes.js';
import type { Inputs } from '../game/inputs.js';

/** A free run of the whole entity. Its inputs change over time by reading `query.clip_time`. */
export interface Scenario {
  readonly name: string;
  readonly inputs: Inputs;
  /** Chosen like any other clip's where absent. */
  readonly duration?: number;
  readonly loop?: boolean;
  readonly warmup?: number;
}

/** All that decides one entity's tables, beside its own definitions. Plain data, so it crosses threads. */
export interface ClipOptions {
  readonly fps: number;
  readonly duration?: number;
  /** Bounds the lengths that are chosen, not those that are given. */
  readonly maxDuration?: number;
  /** Chosen for each clip where absent. */
  readonly warmup?: number;
  readonly isolate: boolean;
  readonly inContext?: boolean;
  readonly distinct?: boolean;
  readonly essential?: boolean;
  readonly shortNames?: boolean;
  readonly closeLoops: boolean;
  readonly seed: number;
  /** Globs over clip names; empty means all. */
  readonly clips: readonly string[];
  /** The user's inputs for this entity. They outrank all others. */
  readonly set: Inputs;
  /** Beside `idle` and `walk`, which a scenario of the same name replaces. */
  readonly scenarios: readonly Scenario[];
  readonly limits: Limits;
  /** These two leave the tables alone, and decide how the entity's models are painted. */
  readonly dye?: Dye;
  readonly variants?: boolean;
}

export const DEFAULT_CLIP_OPTIONS: ClipOptions = {
  fps: 30,
  isolate: false,
  closeLoops: false,
  seed: 0,
  clips: [],
  limits: DEFAULT_LIMITS,
  set: {},
  scenarios: [],
};
