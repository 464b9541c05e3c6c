import type { Limits } from '../diagnostics/limits.js';

export type { Limits };

/** Spelled out, so that the package's types need none of the exporters'. The compiler holds it to their list. */
export type Format = 'cache' | 'json' | 'glb' | 'godot' | 'bedrock';

/** Molang, or a number or boolean that stands for itself. */
export type InputValue = string | number | boolean;

/** By name, as `--set` takes it: `query.is_baby`, `v.attack_time`, `query.property('a:b')`. */
export type InputValues = Readonly<Record<string, InputValue>>;

/** Values by time in seconds: held until the next one (`steps`), or joined by straight lines (`ramp`). */
export type Timeline =
  | { readonly steps: Readonly<Record<string, InputValue>> }
  | { readonly ramp: Readonly<Record<string, InputValue>> };

/** A free run of the whole entity, baked as the clip `scenario/<name>`. */
export interface ScenarioOptions {
  /** Globs over entity ids. Default: every entity. */
  readonly entities?: readonly string[];
  readonly set?: Readonly<Record<string, InputValue | Timeline>>;
  /** Seconds. With a timeline, the default is one second past its last time. */
  readonly duration?: number;
  readonly loop?: boolean;
  readonly warmup?: number;
}

/** The options that may differ from entity to entity. */
export interface PlaybackOptions {
  /** Frames a second. Default 30. */
  readonly fps?: number;
  /** Every clip gets this length, in seconds. */
  readonly duration?: number;
  /** Seconds played before frame 0. */
  readonly warmup?: number;
  /** A state's clip holds that state's animations alone. */
  readonly isolate?: boolean;
  /** Blends away what is left of a loop's seam. */
  readonly closeLoops?: boolean;
  /** Decides the random draws. Default 0. */
  readonly seed?: number;
  /** Inputs that outrank every default and inferred value. */
  readonly set?: InputValues;
}

export interface Override extends PlaybackOptions {
  /** Globs over entity ids. */
  readonly entities: readonly string[];
}

/** What a config file may hold. */
export interface Config extends PlaybackOptions {
  /** Pack folders, archives, folders that hold packs, and loose files. Later ones override earlier ones. */
  readonly inputs?: readonly string[];
  /** Packs beneath the inputs. They supply definitions, and their own entities are not baked. */
  readonly bases?: readonly string[];
  readonly subpack?: string;
  /** The output folder. */
  readonly out?: string;
  /** Globs over entity ids. Default: all. */
  readonly entities?: readonly string[];
  /** Globs over clip names. Default: all. */
  readonly clips?: readonly string[];
  /** Default: `['cache']`. */
  readonly formats?: readonly Format[];
  /** The error allowed at the cubes' corners, in model units. Default: lossless. */
  readonly tolerance?: number;
  readonly godotExtension?: 'tscn' | 'escn';
  /** Each attachable's id, with the id of the entity that holds it. */
  readonly attach?: Readonly<Record<string, string>>;
  /** Options for chosen entities. Later ones win. */
  readonly overrides?: readonly Override[];
  readonly scenarios?: Readonly<Record<string, ScenarioOptions>>;
  readonly limits?: Readonly<Partial<Limits>>;
  /** Threads that bake, the calling one included. No output byte depends on it. */
  readonly jobs?: number;
  /** A warning fails the run. */
  readonly strict?: boolean;
  /** Diagnostic codes to leave out. */
  readonly silence?: readonly string[];
}

/** The part `number` of `count`, from 1. */
export interface Shard {
  readonly number: number;
  readonly count: number;
}

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** They outrank the config file's. */
export interface BakeOptions extends Config {
  /** The config file, or `false` for none. Default: `bonebake.config.json` in the current folder, if any. */
  readonly config?: string | false;
  /** Bakes every selected entity, also those whose output is up to date. */
  readonly force?: boolean;
  readonly shard?: Shard;
  /** Stops the run between two entities. The promise rejects, and every file stays whole. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Called once if the run has to wait for another one that is writing to the same folder. */
  readonly onWait?: () => void;
}
