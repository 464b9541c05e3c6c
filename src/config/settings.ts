import { UsageError } from '../diagnostics/diagnostic.js';
import { DEFAULT_LIMITS, type Limits } from '../diagnostics/limits.js';
import { FORMATS, type Format } from '../export/index.js';
import { readConfigFile, type ConfigFile } from './config-file.js';
import { checkCall } from './option-rules.js';
import type { BakeOptions, Config, PlaybackOptions, Shard } from './options.js';
import { BadValue, showPath } from './rules.js';

/** The options of one source that concern single entities. */
export type Layer = PlaybackOptions & Pick<Config, 'overrides' | 'scenarios'>;

/** All options that decide an entity's output bytes. Plain data, so it can be hashed. */
export interface Recipe {
  readonly clips: readonly string[];
  readonly formats: readonly Format[];
  readonly tolerance?: number;
  readonly godotExtension: 'tscn' | 'escn';
  readonly attach: Readonly<Record<string, string>>;
  readonly limits: Limits;
  readonly fromConfig: Layer;
  readonly fromCall: Layer;
}

/** A call's options laid over the config file's, checked and with defaults. */
export interface Settings {
  readonly inputs: readonly string[];
  readonly bases: readonly string[];
  readonly subpack?: string;
  readonly out?: string;
  readonly entities: readonly string[];
  readonly shard?: Shard;
  readonly recipe: Recipe;
  readonly jobs?: number;
  readonly force: boolean;
  readonly strict: boolean;
  readonly silence: readonly string[];
  readonly configFile?: ConfigFile;
}

/** A wrong option of the call. The command words it with the option's flag. */
export class OptionError extends UsageError {
  constructor(readonly fault: BadValue) {
    super(`${fault.path.length > 0 ? `The option ${showPath(fault.path)}` : 'The options'} ${fault.problem}`);
  }
}

export async function resolveSettings(call: BakeOptions): Promise<Settings> {
  try {
    checkCall(call, []);
  } catch (fault) {
    throw fault instanceof BadValue ? new OptionError(fault) : fault;
  }
  const configFile = call.config === false ? undefined : await readConfigFile(call.config);
  const config = configFile?.config ?? {};
  const options: Config = { ...config, ...defined(call) };
  if (!options.inputs?.length)
    throw new UsageError('Name at least one input: a pack folder, an archive or a file');

  return {
    inputs: options.inputs,
    bases: options.bases ?? [],
    subpack: options.subpack,
    out: options.out,
    entities: options.entities ?? [],
    shard: call.shard,
    recipe: {
      clips: options.clips ?? [],
      formats: FORMATS.filter((format) => (options.formats ?? ['cache']).includes(format)),
      tolerance: options.tolerance || undefined,
      godotExtension: options.godotExtension ?? 'tscn',
      attach: { ...config.attach, ...call.attach },
      limits: { ...DEFAULT_LIMITS, ...config.limits, ...defined(call.limits ?? {}) },
      fromConfig: layerOf(config),
      fromCall: layerOf(call),
    },
    jobs: options.jobs,
    force: call.force ?? false,
    strict: options.strict ?? false,
    silence: [...(config.silence ?? []), ...(call.silence ?? [])],
    configFile,
  };
}

function layerOf({
  fps,
  duration,
  warmup,
  isolate,
  closeLoops,
  seed,
  set,
  overrides,
  scenarios,
}: Config): Layer {
  return { fps, duration, warmup, isolate, closeLoops, seed, set, overrides, scenarios };
}

/** Drops the keys that hold `undefined`, so that spreading the rest hides nothing. */
export function defined<T extends object>(options: T): Partial<T> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Partial<T>;
}
