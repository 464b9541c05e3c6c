import { isObject } from '../../pack/json/parse.js';
import type { Place, Version } from '../../pack/model.js';
import { childPlace } from '../../pack/place.js';
import { readVersion, versionText } from '../../pack/version.js';
import { gameWordHint } from '../../util/did-you-mean.js';
import type { Visit } from './visit.js';

// The pieces from which the tables beside this file describe the game's file formats.

export interface Schema {
  /** Reads on from "the game wants". */
  readonly expected: string;
  /** Judges the value itself, and nothing inside it. */
  fits(value: unknown): boolean;
  /** Goes into a value that fits. */
  enter?(value: unknown, place: Place, visit: Visit): void;
  /** A short cut: there is nothing to find in this value that fits. Most of a pack is lists of numbers. */
  isBare?(value: unknown): boolean;
}

export function validate(format: Schema, value: unknown, place: Place, visit: Visit): void {
  if (format.fits(value)) format.enter?.(value, place, visit);
  else if (visit.isForGame)
    visit.warn('schema-mismatch', `the game wants ${format.expected} here, not ${shown(value)}`, place);
}

const isSound = (format: Schema, value: unknown): boolean =>
  format.fits(value) && (format.enter === undefined || format.isBare?.(value) === true);

/** It makes a place only for a value that needs one. */
function validateChild(
  format: Schema,
  value: unknown,
  parent: Place,
  key: string | number,
  visit: Visit,
): void {
  if (!isSound(format, value)) validate(format, value, childPlace(parent, key), visit);
}

const LONGEST_TEXT_SHOWN = 40;

function shown(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isObject(value)) return 'an object';
  if (typeof value !== 'string') return String(value);
  return `the string "${value.slice(0, LONGEST_TEXT_SHOWN)}${value.length > LONGEST_TEXT_SHOWN ? '...' : ''}"`;
}

function anyOf(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];
}

export const anything: Schema = { expected: 'a value', fits: () => true };
export const flag: Schema = { expected: 'true or false', fits: (value) => typeof value === 'boolean' };
export const text: Schema = { expected: 'a string', fits: (value) => typeof value === 'string' };
export const number: Schema = { expected: 'a number', fits: (value) => typeof value === 'number' };

export const count: Schema = {
  expected: 'a whole number, 0 or more,',
  fits: (value) => Number.isInteger(value) && (value as number) >= 0,
};

export const version: Schema = {
  expected: 'a version such as "1.10.0"',
  fits: (value) => readVersion(value) !== undefined,
};

export function oneOf(...choices: readonly (string | number)[]): Schema {
  return {
    expected: anyOf(choices.map((choice) => JSON.stringify(choice))),
    fits: (value) => choices.includes(value as string),
  };
}

/** The first that fits is used. */
export function either(...formats: readonly Schema[]): Schema {
  const choose = (value: unknown) => {
    for (let index = 0; index < formats.length; index++)
      if (formats[index].fits(value)) return formats[index];
    return undefined;
  };
  return {
    expected: anyOf([...new Set(formats.map(({ expected }) => expected).filter(Boolean))]),
    fits: (value) => choose(value) !== undefined,
    enter: (value, place, visit) => choose(value)?.enter?.(value, place, visit),
    isBare: (value) => isSound(choose(value)!, value),
  };
}

/** `lengths` are those allowed; any is, if none is given. */
export function listOf(element: Schema, ...lengths: readonly number[]): Schema {
  return {
    expected: lengths.length > 0 ? `a list of ${lengths.join(' or ')}` : 'a list',
    fits: (value) => Array.isArray(value) && (lengths.length === 0 || lengths.includes(value.length)),
    enter(list: readonly unknown[], place, visit) {
      for (let index = 0; index < list.length; index++)
        validateChild(element, list[index], place, index, visit);
    },
    isBare(list: readonly unknown[]) {
      for (let index = 0; index < list.length; index++) if (!isSound(element, list[index])) return false;
      return true;
    },
  };
}

/** An object whose keys the author chooses. */
export function tableOf(key: Schema, member: Schema): Schema {
  return {
    expected: 'an object',
    fits: isObject,
    enter(table: Record<string, unknown>, place, visit) {
      for (const name of Object.keys(table)) {
        validateChild(key, name, place, name, visit);
        validateChild(member, table[name], place, name, visit);
      }
    },
  };
}

/** An object with fixed keys, of which those that end in `!` are required. `others` may supply further ones. */
export function fields(
  table: Readonly<Record<string, Schema>>,
  others?: (key: string) => Schema | undefined,
): Schema {
  const known = new Map(Object.entries(table).map(([key, format]) => [key.replace(/!$/, ''), format]));
  const required = [...known.keys()].filter((key) => `${key}!` in table);
  return {
    expected: 'an object',
    fits: isObject,
    enter(object: Record<string, unknown>, place, visit) {
      let hints = '';
      for (const key in object) {
        const format = known.get(key) ?? others?.(key);
        if (format) validateChild(format, object[key], place, key, visit);
        // Mods add keys of their own, and a bake reports the slips that cost something.
        else if (visit.isForGame) {
          const hint = gameWordHint(
            key,
            [...known.keys()].filter((each) => !Object.hasOwn(object, each)),
          );
          visit.warnOfKey(
            'unknown-key',
            `the game knows no key "${key}" here${hint}`,
            childPlace(place, key),
          );
          hints += hint;
        }
      }
      for (let index = 0; index < required.length && visit.isForGame; index++) {
        const key = required[index];
        // A misspelt key is one fault, not two.
        if (Object.hasOwn(object, key) || hints.includes(`"${key}"`)) continue;
        visit.warn('missing-key', `the game wants the key "${key}" here`, place);
      }
    },
  };
}

/** The same format, with a look at each value that fits. */
export function noting(format: Schema, note: NonNullable<Schema['enter']>): Schema {
  return {
    ...format,
    isBare: undefined,
    enter(value, place, visit) {
      note(value, place, visit);
      format.enter?.(value, place, visit);
    },
  };
}

/** A key or form that came with a later version of its format. */
export function since(first: Version, format: Schema, what?: string): Schema {
  return noting(format, (_, place, visit) => {
    if (!visit.isForGame || visit.formatVersion === 0 || visit.formatVersion >= first) return;
    const message = `${what ?? `"${place.key}"`} needs a format_version of ${versionText(first)} or later`;
    visit.warnOfKey('wrong-format-version', `${message}, not ${versionText(visit.formatVersion)}`, place);
  });
}

/** A key or form that a later version of its format has dropped. */
export function before(dropped: Version, format: Schema, what?: string): Schema {
  return noting(format, (_, place, visit) => {
    if (!visit.isForGame || visit.formatVersion < dropped) return;
    const message = `${what ?? `"${place.key}"`} is only for files whose format_version is below ${versionText(dropped)}`;
    visit.warnOfKey('wrong-format-version', message, place);
  });
}

/** A key or form of GeckoLib's, which is at fault only in a pack for the game. No message offers it. */
export function geckolib(format: Schema, what?: string): Schema {
  return noting({ ...format, expected: '' }, (_, place, visit) => {
    if (!visit.isForGame) return;
    const message = `${what ?? `"${place.key}"`} belongs to GeckoLib, and the game does not know it`;
    visit.warnOfKey('geckolib-only', message, place);
  });
}
