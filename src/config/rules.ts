import { didYouMean } from './nearest.js';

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

/** Throws `BadValue` if the value breaks the rule. */
export type Rule = (value: unknown, path: KeyPath) => void;

function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (isObject(value)) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function rule(expected: string, holds: (value: unknown) => boolean): Rule {
  return (value, path) => {
    if (!holds(value)) throw new BadValue(path, `must be ${expected}, not ${shown(value)}`);
  };
}

export function number(expected: string, holds: (value: number) => boolean): Rule {
  return rule(expected, (value) => typeof value === 'number' && Number.isFinite(value) && holds(value));
}

export const boolean = rule('true or false', (value) => typeof value === 'boolean');
export const text = rule('text that is not empty', (value) => typeof value === 'string' && value !== '');
const anyObject = rule('an object', isObject);
const anyList = rule('a list', Array.isArray);

export function oneOf(choices: readonly string[]): Rule {
  return rule(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string));
}

export function listOf(item: Rule, { mayBeEmpty = true } = {}): Rule {
  return (value, path) => {
    anyList(value, path);
    const items = value as unknown[];
    if (!mayBeEmpty && items.length === 0) throw new BadValue(path, 'must not be empty');
    items.forEach((each, index) => item(each, [...path, index]));
  };
}

export function recordOf(item: Rule): Rule {
  return (value, path) => {
    anyObject(value, path);
    for (const [key, each] of Object.entries(value as object)) item(each, [...path, key]);
  };
}

/** An object with these keys and no others. `undefined` counts as absent. */
export function shape(fields: Readonly<Record<string, Rule>>, required: readonly string[] = []): Rule {
  return (value, path) => {
    anyObject(value, path);
    const object = value as Record<string, unknown>;
    for (const [key, each] of Object.entries(object)) {
      if (!Object.hasOwn(fields, key)) {
        const known = Object.keys(fields);
        const hint = didYouMean(key, known) || ` The keys here are: ${known.join(', ')}.`;
        throw new BadValue([...path, key], `is unknown.${hint}`);
      }
      if (each !== undefined) fields[key](each, [...path, key]);
    }
    const missing = required.find((key) => object[key] === undefined);
    if (missing) throw new BadValue(path, `needs the key "${missing}"`);
  };
}

/** `scenarios.pounce.set["query.is_sitting"]` */
export function showPath(path: KeyPath): string {
  const steps = path.map((key) => (/^[a-z_$]\w*$/i.test(`${key}`) ? `.${key}` : `[${JSON.stringify(key)}]`));
  return steps.join('').replace(/^\./, '');
}
