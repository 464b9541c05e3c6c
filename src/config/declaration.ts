import type { Rule, ValueOf } from './rules.js';

/** The headings of `--help`. A command takes all the options of a group, or none. */
export type FlagGroup = 'Output' | 'Input' | 'Clips' | 'Running' | 'Batch' | 'Report';

/** All that is said about one option. */
export interface Declaration {
  readonly rule: Rule;
  /** In lower case and without a full stop, for `--help`, the JSON Schema and the published types. */
  readonly help: string;
  readonly default?: unknown;
  /** By default the call's value replaces the config file's. This adds their keys or items together. */
  readonly accumulates?: true;
  /** Absent where the command line has none. A list or a record is given by repeating it. */
  readonly flag?: {
    /** As `--help` shows it: `-o, --out <dir>`. */
    readonly usage: string;
    readonly group: FlagGroup;
    /** A list may also be given as `a,b`. */
    readonly takesCommas?: true;
    /** It also has a `--no-` form, to outrank a preset or the config file. */
    readonly negatable?: true;
    /** One entry of a record. */
    readonly example?: string;
  };
}

export type Declarations = Readonly<Record<string, Declaration>>;

type ValueIn<Option> = Option extends { readonly rule: infer Of } ? ValueOf<Of> : never;

/** The options as a caller gives them. */
export type Given<Options> = { readonly [Name in keyof Options]?: ValueIn<Options[Name]> };

/** The same, with the defaults filled in. */
export type Resolved<Options> = {
  readonly [Name in keyof Options]: Options[Name] extends { readonly default: unknown }
    ? ValueIn<Options[Name]>
    : ValueIn<Options[Name]> | undefined;
};

type RulesOf<Options> = { readonly [Name in keyof Options]: Rule<ValueIn<Options[Name]>> };

/** Each option's rule, with its help and its default in the schema. */
export function rulesOf<Options extends Declarations>(options: Options): RulesOf<Options> {
  const rules = Object.entries(options).map(([name, { rule, help, default: standard }]) => {
    const description = `${help[0].toUpperCase()}${help.slice(1)}.`;
    return [name, { ...rule, schema: { ...rule.schema, description, default: standard } }];
  });
  return Object.fromEntries(rules) as RulesOf<Options>;
}

/** Those of the values that belong to these options, and are not `undefined`. */
export function pick<Options extends Declarations>(
  options: Options,
  values: NoInfer<Given<Options>>,
): Given<Options> {
  const entries = Object.keys(options).map((name) => [name, values[name]]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Given<Options>;
}

/** Lays sources of options over the defaults, the weakest first. */
export function resolve<Options extends Declarations>(
  options: Options,
  sources: readonly NoInfer<Given<Options>>[],
): Resolved<Options> {
  const entries = Object.entries(options).map(([name, option]) => {
    const values = [option.default, ...sources.map((source) => source[name])].filter(
      (each) => each !== undefined,
    );
    return [name, option.accumulates ? accumulated(values as object[]) : values.at(-1)];
  });
  return Object.fromEntries(entries) as Resolved<Options>;
}

function accumulated(values: readonly object[]): object {
  if (Array.isArray(values[0])) return values.flat();
  return Object.fromEntries(values.flatMap(Object.entries).filter(([, value]) => value !== undefined));
}
