import { UsageError } from '../diagnostics/diagnostic.js';
import type { Limits } from '../diagnostics/limits.js';
import { FORMATS } from '../export/index.js';
import { readConfigFile, type ConfigFile } from './config-file.js';
import { pick, resolve, type Given, type Resolved } from './declaration.js';
import {
  CALL_RULE,
  ENTITY_OPTIONS,
  RECIPE_OPTIONS,
  RUN_OPTIONS,
  TARGETED_OPTIONS,
  type BakeOptions,
  type Config,
  type EntityOptions,
  type Shard,
} from './options.js';
import { PRESETS } from './presets.js';
import { BadValue, showPath } from './rules.js';

/** The options of one source that concern single entities. */
export type Layer = EntityOptions & Given<typeof TARGETED_OPTIONS>;

/** All options that decide an entity's output bytes. Plain data, so it can be hashed. */
export interface Recipe extends Resolved<typeof RECIPE_OPTIONS> {
  readonly limits: Limits;
  readonly fromConfig: Layer;
  readonly fromCall: Layer;
}

/** A call's options laid over the config file's, checked and with defaults. */
export interface Settings extends Resolved<typeof RUN_OPTIONS> {
  readonly recipe: Recipe;
  readonly shard?: Shard;
  readonly force: boolean;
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
    CALL_RULE.check(call, []);
  } catch (thrown) {
    throw thrown instanceof BadValue ? new OptionError(thrown) : thrown;
  }
  const configFile = call.config === false ? undefined : await readConfigFile(call.config);
  const program = call.for ?? configFile?.config.for;
  const config: Config = { ...(program && PRESETS[program]), ...configFile?.config };
  const run = resolve(RUN_OPTIONS, [config, call]);
  if (run.inputs.length === 0)
    throw new UsageError('Name at least one input: a pack folder, an archive or a file');

  const shared = resolve(RECIPE_OPTIONS, [config, call]);
  const recipe: Recipe = {
    ...shared,
    formats: FORMATS.filter((format) => shared.formats.includes(format)),
    tolerance: shared.tolerance || undefined,
    limits: shared.limits as Limits,
    fromConfig: layerOf(config),
    fromCall: layerOf(call),
  };
  return { ...run, recipe, shard: call.shard, force: call.force ?? false, configFile };
}

function layerOf(source: Config): Layer {
  return { ...pick(ENTITY_OPTIONS, source), ...pick(TARGETED_OPTIONS, source) };
}

/**
 * What an entity's key holds of the recipe: every option that all entities share. Its own share of the rest
 * comes with its `ClipOptions` and its files, so that a change to another entity's does not bake it again.
 */
export function sharedOptions(recipe: Recipe): Given<typeof RECIPE_OPTIONS> {
  return { ...pick(RECIPE_OPTIONS, recipe), attach: undefined, pairings: undefined };
}
