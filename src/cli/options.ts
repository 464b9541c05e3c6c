import { InvalidArgumentError, type Command } from 'commander';
import type { BakeOptions, Format, Shard } from '../config/options.js';
import { DEFAULT_LIMITS } from '../diagnostics/limits.js';
import { FORMATS } from '../export/index.js';

// These only turn text into values. The library judges the values, for the command and for code alike.

type Pair = readonly [string, string];

/** What commander makes of the options below. */
export interface CommandFlags extends Omit<BakeOptions, 'set' | 'attach' | 'limits'> {
  readonly base?: string[];
  readonly entity?: string[];
  readonly clip?: string[];
  readonly format?: Format[];
  readonly set?: Pair[];
  readonly attach?: Pair[];
  readonly limit?: (readonly [string, number])[];
  readonly json?: boolean;
  readonly verbose?: boolean;
}

export function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function repeatable<T>(parse: (text: string) => T[]) {
  return (text: string, earlier: T[] = []) => [...earlier, ...parse(text)];
}

export const each = repeatable((text) => [text]);
export const commaList = repeatable((text) => text.split(',').map((item) => item.trim()));

/** Splits at the first `=` outside quotes, since `query.property('a=b')` is a name. */
function parsePair(text: string, example: string): Pair {
  const [, name, value] = /^((?:[^=']|'[^']*')+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError(`It must look like ${example}.`);
  return [name.trim(), value.trim()];
}

const pairs = (example: string) => repeatable((text) => [parsePair(text, example)]);

function attachments(text: string, earlier: Pair[] = []): Pair[] {
  const [attachable, holder] = parsePair(text, 'demo:hat=demo:fox');
  const rival = earlier.find((pair) => pair[0] === attachable && pair[1] !== holder);
  if (rival)
    throw new InvalidArgumentError(`An attachable has one holder, and this one is on ${rival[1]} already.`);
  return [...earlier, [attachable, holder]];
}

const limits = repeatable((text) => {
  const [name, value] = parsePair(text, 'clipFrames=1000000');
  return [[name, parseNumber(value)] as const];
});

export function parseShard(text: string): Shard {
  const [, number, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (!(number >= 1 && number <= count))
    throw new InvalidArgumentError('It must be i/n with i from 1 to n, such as 2/4.');
  return { number, count };
}

export const INPUTS_HELP = 'pack folders, archives, folders that hold packs, loose files; later ones win';

/** Opens the group, so that a command can add options of its own to it. */
export function addRunningOptions(command: Command): Command {
  return command
    .optionsGroup('Running:')
    .option('--jobs <n>', 'threads that bake (default: by the cores and the size of the job)', parseNumber);
}

/** The inputs, and which of their entities to take. */
export function addInputOptions(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('--base <pack>', 'a pack beneath the inputs, which only supplies definitions (repeatable)', each)
    .option('--subpack <name>', 'the subpack to use, or none (default: the highest memory tier)')
    .option('--entity <glob>', 'take only these entities (repeatable)', each)
    .option('--config <file>', 'the config file (default: bonebake.config.json, if it is there)')
    .option('--no-config', 'read no config file')
    .option(
      '--limit <name=n>',
      `change a limit (repeatable): ${Object.keys(DEFAULT_LIMITS).join(', ')}`,
      limits,
    )
    .optionsGroup('Options:');
}

/** Which clips to make, and how to play them. */
export function addClipOptions(command: Command): Command {
  return command
    .optionsGroup('Clips:')
    .option('--clip <glob>', 'take only these clips (repeatable)', each)
    .option('--fps <n>', 'frames a second (default: 30)', parseNumber)
    .option('--duration <s>', 'give every clip this length', parseNumber)
    .option('--warmup <s>', 'time played before frame 0, for controllers to settle', parseNumber)
    .option(
      '--set <name=molang>',
      'give a query, variable or context value (repeatable)',
      pairs('query.is_baby=1'),
    )
    .option('--isolate', "put only a state's own animations in its clip")
    .option('--close-loops', "blend away what is left of a loop's seam")
    .option('--attach <attachable=entity>', 'play an attachable on a holder (repeatable)', attachments)
    .option('--seed <n>', 'decide the random draws (default: 0)', parseNumber)
    .optionsGroup('Options:');
}

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('-o, --out <dir>', 'the output folder')
    .option('--format <list>', `any of ${FORMATS.join(', ')} (default: cache)`, commaList)
    .option(
      '--tolerance <units>',
      "the error allowed at the cubes' corners, in 1/16 m (default: lossless)",
      parseNumber,
    )
    .option('--godot-extension <name>', 'tscn (default) or escn')
    .optionsGroup('Options:');
}

export function addReportOptions(command: Command): Command {
  return command
    .optionsGroup('Report:')
    .option('--strict', 'let a warning fail the run')
    .option('--silence <codes>', 'leave out diagnostics with these codes (repeatable)', commaList)
    .option('--verbose', 'show every diagnostic, and not just the first few of each kind')
    .option('--json', 'print the result as JSON')
    .optionsGroup('Options:');
}

/** Flags that the command does not have, or that were not given, stay `undefined`. */
export function toBakeOptions(inputs: readonly string[], flags: CommandFlags): BakeOptions {
  const { out, subpack, config, fps, duration, warmup, isolate, closeLoops, seed } = flags;
  const { tolerance, godotExtension, jobs, force, shard, strict, silence } = flags;
  return {
    inputs: inputs.length > 0 ? inputs : undefined,
    bases: flags.base,
    entities: flags.entity,
    clips: flags.clip,
    formats: flags.format,
    set: flags.set && Object.fromEntries(flags.set),
    attach: flags.attach && Object.fromEntries(flags.attach),
    limits: flags.limit && Object.fromEntries(flags.limit),
    ...{ out, subpack, config, fps, duration, warmup, isolate, closeLoops, seed },
    ...{ tolerance, godotExtension, jobs, force, shard, strict, silence },
  };
}
