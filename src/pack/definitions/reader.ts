import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { append } from '../../util/lists.js';
import { isObject, type JsonObject } from '../json/parse.js';
import type { Expression, Molang, Place, Polyline, Vector3 } from '../model.js';
import { childPlace, keysInFileOrder, locate } from '../place.js';

type Key = string | number;

/** A value, and where it stands. */
export interface Item<T = unknown> {
  readonly value: T;
  readonly place: Place;
}

export interface Member<T = unknown> extends Item<T> {
  readonly name: string;
}

export const ZERO: Vector3 = [0, 0, 0];
export const ONE: Vector3 = [1, 1, 1];

const PLAIN_NUMBER = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;
const NOTHING: JsonObject = {};

/** A number, or a string that holds one, within the range of the 32-bit floats that it will become. */
export function plainNumber(value: unknown): number | undefined {
  const number = typeof value === 'string' && PLAIN_NUMBER.test(value) ? +value : value;
  return typeof number === 'number' && Number.isFinite(Math.fround(number)) ? number : undefined;
}

/**
 * Reads typed values out of raw JSON. An absent or null value gives `undefined`; so does one of the wrong
 * type, with a warning. A value comes with its parent's place and its key, so that the common case of a
 * good number makes no place of its own.
 */
export class Reader {
  readonly diagnostics: Diagnostic[] = [];

  warn(code: string, message: string, place: Place): void {
    this.diagnostics.push(warning(code, message, locate(place)));
  }

  reject(expected: string, value: unknown, place: Place, outcome = 'it is ignored'): undefined {
    if (value === undefined || value === null) return;
    this.warn('invalid-value', `expected ${expected} but found ${describe(value)}; ${outcome}`, place);
  }

  number(value: unknown, parent: Place, key: Key): number | undefined {
    if (value === undefined) return undefined;
    return plainNumber(value) ?? this.reject('a number', value, childPlace(parent, key));
  }

  boolean(value: unknown, parent: Place, key: Key): boolean | undefined {
    if (value === undefined || typeof value === 'boolean') return value;
    if (value === 'true' || value === 1) return true;
    if (value === 'false' || value === 0) return false;
    return this.reject('true or false', value, childPlace(parent, key));
  }

  string(value: unknown, parent: Place, key: Key): string | undefined {
    if (value === undefined || typeof value === 'string') return value;
    return this.reject('a string', value, childPlace(parent, key));
  }

  /** A blank string counts as absent. */
  molang(value: unknown, parent: Place, key: Key): Molang | undefined {
    if (value === undefined) return undefined;
    const number = plainNumber(value);
    if (number !== undefined) return number;
    if (typeof value === 'string')
      return value.trim() === '' ? undefined : { text: value, place: childPlace(parent, key) };
    if (typeof value === 'boolean') return Number(value);
    return this.reject('a number or a Molang string', value, childPlace(parent, key));
  }

  object(value: unknown, place: Place): JsonObject {
    return isObject(value) ? value : (this.reject('an object', value, place) ?? NOTHING);
  }

  vector(value: unknown, parent: Place, key: Key): Vector3 | undefined {
    return this.numbers(value, parent, key, 3) as Vector3 | undefined;
  }

  pair(value: unknown, parent: Place, key: Key): readonly [number, number] | undefined {
    return this.numbers(value, parent, key, 2) as [number, number] | undefined;
  }

  /** A list's elements. A lone value stands for a list of one. */
  items(value: unknown, parent: Place, key: Key): Item[] {
    if (value === undefined || value === null) return [];
    const place = childPlace(parent, key);
    if (!Array.isArray(value)) return [{ value, place }];
    return value.map((element: unknown, index) => ({ value: element, place: childPlace(place, index) }));
  }

  /** An object's members, in the file's order. */
  members(value: unknown, place: Place): Member[] {
    if (value === undefined) return [];
    const object = this.object(value, place);
    return keysInFileOrder(object, place).map((name) => ({
      name,
      value: object[name],
      place: childPlace(place, name),
    }));
  }

  /** A list such as `["a", { "b": "q.x", "c": 1 }]`. A bare name has the value 1. */
  namedValues(value: unknown, parent: Place, key: Key): Member[] {
    const members: Member[] = [];
    for (const { value: item, place } of this.items(value, parent, key)) {
      if (typeof item === 'string') members.push({ name: item, value: 1, place });
      else append(members, this.members(item, place));
    }
    return members;
  }

  /** The Molang of a member or an element. */
  molangOf({ value, place }: Item): Molang | undefined {
    return this.molang(value, place.parent ?? place, place.key ?? 0);
  }

  /** The strings of a list that are not blank. */
  strings(value: unknown, parent: Place, key: Key): Expression[] {
    if (value === undefined) return [];
    return this.items(value, parent, key).flatMap(({ value: text, place }) => {
      if (typeof text === 'string') return text.trim() === '' ? [] : { text, place };
      // A bare number is valid Molang that does nothing.
      return typeof text === 'number' ? [] : (this.reject('a string', text, place) ?? []);
    });
  }

  /** The members of an object keyed by time, sorted. */
  timed(value: unknown, place: Place): (Member & { time: number })[] {
    const members: (Member & { time: number })[] = [];
    for (const { name, value: own, place: at } of this.members(value, place)) {
      const time = plainNumber(name);
      if (time === undefined) this.reject('a number as the key', name, at);
      else members.push({ name, value: own, place: at, time });
    }
    return members.sort((a, b) => a.time - b.time);
  }

  polyline(value: unknown, place: Place): Polyline | undefined {
    const points = new Map<number, number>();
    for (const { time, name, value: y } of this.timed(value, place)) {
      const number = this.number(y, place, name);
      if (number !== undefined) points.set(time, number);
    }
    return points.size > 0 ? [...points] : undefined;
  }

  numbers(value: unknown, parent: Place, key: Key, count: number): readonly number[] | undefined {
    if (value === undefined) return undefined;
    if (!Array.isArray(value))
      return this.reject(`a list of ${count} numbers`, value, childPlace(parent, key));
    let good = 0;
    while (good < value.length && typeof value[good] === 'number' && Math.abs(value[good]) < 1e38) good++;
    if (good === count && value.length === count) return value;

    return this.mendedNumbers(value, childPlace(parent, key), count);
  }

  private mendedNumbers(value: readonly unknown[], place: Place, count: number): number[] {
    if (value.length !== count) this.rejectLength(count, value, place, '0');
    return Array.from({ length: count }, (_, index) => this.number(value[index], place, index) ?? 0);
  }

  rejectLength(count: number, list: readonly unknown[], place: Place, filler: string): void {
    const outcome = list.length > count ? 'the rest are ignored' : `the missing ones are ${filler}`;
    this.reject(`${count} values`, list, place, outcome);
  }
}

/** Commands (`/say hi`) and entity events (`@s ns:event`) may stand among Molang strings. */
export function isMolang({ text }: Expression): boolean {
  return !/^\s*[/@]/.test(text);
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isObject(value)) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}
