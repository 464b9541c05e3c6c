import { didYouMean } from '../util/did-you-mean.js';

export type KeyPath = readonly (string | number)[];

/** A value that breaks its rule. Whoever knows where the value came from words the message around it. */
export class BadValue extends Error {
  constructor(
    readonly path: KeyPath,
    /** Reads on from the value's name: "must be a number". */
    readonly problem: string,
  ) {
    super(problem);
  }
}

export type JsonSchema = Readonly<Record<string, unknown>>;

/** What a value may be, said three ways: to bonebake, to editors, and to the type checker. */
export interface Rule<Value = unknown> {
  /** Throws `BadValue` if the value breaks the rule. */
  check(value: unknown, path: KeyPath): void;
  readonly schema: JsonSchema;
  /** Never present: it only carries the type. */
  readonly type?: Value;
}

export type ValueOf<Of> = Of extends Rule<infer Value> ? Value : never;

function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (isObject(value)) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function rule<Value>(
  expected: string,
  holds: (value: unknown) => boolean,
  schema: JsonSchema = {},
): Rule<Value> {
  return {
    schema,
    check(value, path) {
      if (!holds(value)) throw new BadValue(path, `must be ${expected}, not ${shown(value)}`);
    },
  };
}

/** A rule with a further check, which is given only values that have passed it. */
export function refined<Value>(
  base: Rule<Value>,
  check: (value: Value, path: KeyPath) => void,
  schema: JsonSchema = {},
): Rule<Value> {
  return {
    schema: { ...base.schema, ...schema },
    check(value, path) {
      base.check(value, path);
      check(value as Value, path);
    },
  };
}

export function described<Value>(description: string, { check, schema }: Rule<Value>): Rule<Value> {
  return { check, schema: { description, ...schema } };
}

function number(expected: string, holds: (value: number) => boolean, bounds: JsonSchema): Rule<number> {
  const isSound = (value: unknown) => typeof value === 'number' && Number.isFinite(value) && holds(value);
  return rule(expected, isSound, { type: 'number', ...bounds });
}

export const positive = number('a number above 0', (value) => value > 0, { exclusiveMinimum: 0 });
export const notNegative = number('a number, 0 or more', (value) => value >= 0, { minimum: 0 });

export function wholeNumber(minimum: number, maximum = Number.MAX_SAFE_INTEGER): Rule<number> {
  const range = maximum < Number.MAX_SAFE_INTEGER ? ` from ${minimum} to ${maximum}` : `, ${minimum} or more`;
  const holds = (value: number) => Number.isInteger(value) && value >= minimum && value <= maximum;
  return number(`a whole number${range}`, holds, { type: 'integer', minimum, maximum });
}

export const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
export const text = rule<string>('text that is not empty', isText, { type: 'string', minLength: 1 });
export const boolean = rule<boolean>('true or false', (value) => typeof value === 'boolean', {
  type: 'boolean',
});
const anyObject = rule<object>('an object', isObject, { type: 'object' });
const anyList = rule<unknown[]>('a list', Array.isArray, { type: 'array' });

/** `otherNames` gives the choice for a word that people may know it by, which is then suggested. */
export function oneOf<const Choice extends string>(
  choices: readonly Choice[],
  otherNames: Readonly<Record<string, NoInfer<Choice>>> = {},
): Rule<Choice> {
  return {
    schema: { enum: choices },
    check(value, path) {
      if (choices.includes(value as Choice)) return;
      const word = typeof value === 'string' ? value : '';
      const hint = didYouMean(word, choices, otherNames);
      throw new BadValue(
        path,
        `must be one of ${choices.join(', ')}, not ${shown(value)}${hint && `.${hint}`}`,
      );
    },
  };
}

export function listOf<Item>(item: Rule<Item>, { mayBeEmpty = true } = {}): Rule<readonly Item[]> {
  const check = (items: unknown[], path: KeyPath) => {
    if (!mayBeEmpty && items.length === 0) throw new BadValue(path, 'must not be empty');
    items.forEach((each, index) => item.check(each, [...path, index]));
  };
  const schema = { items: item.schema, ...(!mayBeEmpty && { minItems: 1 }) };
  return refined(anyList, check, schema) as Rule<Item[]>;
}

export function recordOf<Item>(item: Rule<Item>): Rule<Readonly<Record<string, Item>>> {
  const check = (record: object, path: KeyPath) => {
    for (const [key, each] of Object.entries(record)) item.check(each, [...path, key]);
  };
  return refined(anyObject, check, { additionalProperties: item.schema }) as Rule<Record<string, Item>>;
}

export type Shape<Fields, Needed extends keyof Fields = never> = {
  readonly [Key in keyof Fields]?: ValueOf<Fields[Key]>;
} & { readonly [Key in Needed]: ValueOf<Fields[Key]> };

/** An object with these keys and no others. `undefined` counts as absent. */
export function shape<Fields extends Record<string, Rule>, Needed extends keyof Fields & string = never>(
  fields: Fields,
  required: readonly Needed[] = [],
): Rule<Shape<Fields, Needed>> {
  const check = (object: object, path: KeyPath) => {
    const given = new Map(Object.entries(object));
    for (const [key, each] of given) {
      if (!Object.hasOwn(fields, key)) {
        const known = Object.keys(fields);
        const hint = didYouMean(key, known) || ` The keys here are: ${known.join(', ')}.`;
        throw new BadValue([...path, key], `is unknown.${hint}`);
      }
      if (each !== undefined) fields[key].check(each, [...path, key]);
    }
    const missing = required.find((key) => given.get(key) === undefined);
    if (missing) throw new BadValue(path, `needs the key "${missing}"`);
  };
  return refined(anyObject, check, {
    ...(required.length > 0 && { required }),
    properties: Object.fromEntries(Object.entries(fields).map(([key, { schema }]) => [key, schema])),
    additionalProperties: false,
  }) as Rule<Shape<Fields, Needed>>;
}

/** `scenarios.pounce.set["query.is_sitting"]` */
export function showPath(path: KeyPath): string {
  const steps = path.map((key) => (/^[a-z_$]\w*$/i.test(`${key}`) ? `.${key}` : `[${JSON.stringify(key)}]`));
  return steps.join('').replace(/^\./, '');
}
