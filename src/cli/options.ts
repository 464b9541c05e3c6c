import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Declaration, FlagGroup } from '../config/declaration.js';
import { ALL_OPTIONS, RUN_OPTIONS, type BakeOptions, type Shard } from '../config/options.js';
import type { JsonSchema, KeyPath } from '../config/rules.js';
import { likelyInput } from '../game/input-names.js';

// These only turn text into values. The library judges the values, for the command and for code alike.

type Entries = Readonly<Record<string, unknown>>;
type Parser = (text: string, earlier: never) => unknown;

/** What commander makes of the flags. Those that commands read for themselves are named here. */
export interface CommandFlags {
  readonly out?: string;
  readonly entity?: string[];
  readonly json?: boolean;
  readonly verbose?: boolean;
}

export const INPUTS_HELP = RUN_OPTIONS.inputs.help;

export function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

export function each(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function commaList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

/** Splits at the first `=` outside quotes, since `query.property('a=b')` is a name. */
function parsePair(text: string, example?: string): [string, string] {
  const [, name, value] = /^((?:[^=']|'[^']*')+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError(`It must look like ${example}.`);
  return [name.trim(), value.trim()];
}

/** The flags whose text cannot be told from their rule's type. */
const OWN_PARSERS: Readonly<Record<string, Parser>> = {
  shard(text): Shard {
    const [, number, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
    if (!(number >= 1 && number <= count))
      throw new InvalidArgumentError('It must be i/n with i from 1 to n, such as 2/4.');
    return { number, count };
  },
  set(text, earlier: Entries = {}) {
    const meant = /^\w+\.\w+$/.test(text) ? text : likelyInput(text);
    if (meant) throw new InvalidArgumentError(`It needs a value. Did you mean ${meant}=1?`);
    const [name, value] = parsePair(text, ALL_OPTIONS.set.flag?.example);
    return { ...earlier, [name]: value };
  },
  attach(text, earlier: Entries = {}) {
    const [attachable, holder] = parsePair(text, ALL_OPTIONS.attach.flag?.example);
    if (Object.hasOwn(earlier, attachable) && earlier[attachable] !== holder) {
      throw new InvalidArgumentError(
        `An attachable has one holder, and this one is on ${String(earlier[attachable])} already.`,
      );
    }
    return { ...earlier, [attachable]: holder };
  },
};

const isNumeric = ({ type }: JsonSchema): boolean => type === 'number' || type === 'integer';

function parserOf({ rule: { schema }, flag }: Declaration): Parser | undefined {
  if (isNumeric(schema)) return parseNumber;
  if (schema.type === 'array') return flag?.takesCommas ? commaList : each;
  if (schema.type !== 'object') return undefined;

  const holdsNumbers = Object.values<JsonSchema>({ ...(schema.properties as object) }).some(isNumeric);
  return (text, earlier: Entries = {}) => {
    const [name, value] = parsePair(text, flag?.example);
    return { ...earlier, [name]: holdsNumbers ? parseNumber(value) : value };
  };
}

function helpOf({ help, rule, flag, default: standard }: Declaration): string {
  const shown = [standard].flat().filter((value) => ['string', 'number'].includes(typeof value));
  if (shown.length > 0) return `${help} (default: ${shown.join(',')})`;
  return rule.schema.type === 'array' || flag?.example ? `${help} (repeatable)` : help;
}

/** Adds the flags of these groups. The last stays open, so that a command can add flags of its own to it. */
export function addOptions(command: Command, ...groups: FlagGroup[]): Command {
  for (const group of groups) {
    command.optionsGroup(`${group}:`);
    for (const [name, option] of Object.entries(ALL_OPTIONS)) {
      if (option.flag?.group !== group) continue;
      const flag = new Option(option.flag.usage, helpOf(option));
      const parser = OWN_PARSERS[name] ?? parserOf(option);
      command.addOption(parser ? flag.argParser(parser as (text: string) => unknown) : flag);
      if (option.flag.negatable) command.addOption(new Option(flag.long!.replace('--', '--no-')).hideHelp());
      if (name === 'config') command.option('--no-config', 'read no config file');
    }
  }
  return command;
}

export const addInputOptions = (command: Command): Command => addOptions(command, 'Input');
export const addClipOptions = (command: Command): Command => addOptions(command, 'Clips');
export const addRunningOptions = (command: Command): Command => addOptions(command, 'Running');

export function addReportOptions(command: Command): Command {
  return addOptions(command, 'Report')
    .option('--verbose', 'show every diagnostic, and not just the first few of each kind')
    .option('--json', 'print the result as JSON')
    .optionsGroup('Options:');
}

/** Flags that the command does not have, or that were not given, stay `undefined`. */
export function toBakeOptions(inputs: readonly string[], flags: CommandFlags): BakeOptions {
  const given = Object.entries(ALL_OPTIONS).flatMap(([name, { flag }]) =>
    flag ? [[name, (flags as Entries)[new Option(flag.usage).attributeName()]]] : [],
  );
  return { ...(Object.fromEntries(given) as BakeOptions), inputs: inputs.length > 0 ? inputs : undefined };
}

/** An option as the command line spells it: `--limit clipFrames` for `limits.clipFrames`. */
export function flagOf([name, detail]: KeyPath): string {
  const usage = ALL_OPTIONS[name]?.flag?.usage;
  const flag = usage ? new Option(usage).long : name === 'inputs' ? 'an input' : name;
  return typeof detail === 'string' ? `${flag} ${detail}` : `${flag}`;
}
