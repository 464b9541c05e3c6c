import { isMolang, plainNumber } from '../../pack/definitions/reader.js';
import type { Expression } from '../../pack/model.js';
import { childPlace } from '../../pack/place.js';
import { either, fields, flag, listOf, noting, number, tableOf, text, type Schema } from './schema.js';
import type { NameKind, Owner } from './visit.js';

// What several formats share: Molang, names and effects.

export const V1_10 = 1_010_000;
export const V1_12 = 1_012_000;

export const vector2 = listOf(number, 2);
export const vector3 = listOf(number, 3);

export function molangOf(owner: Owner): Schema {
  return {
    expected: 'Molang',
    fits: (value) => typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean',
    enter(value, place, visit) {
      if (typeof value === 'string') visit.addScript([{ text: value, place }], owner);
    },
    isBare: (value) => typeof value !== 'string',
  };
}

export const molang = molangOf('entity');

/** Molang that gives no number, such as the choice of a texture. */
export const molangText: Schema = { ...molang, expected: text.expected, fits: text.fits };

/** A list of strings that run as one. Some lists may hold commands and entity events among them. */
export function script({ owner = 'entity' as Owner, takesCommands = false } = {}): Schema {
  return noting(listOf(takesCommands ? text : { ...molang, enter: undefined }), (list, place, visit) => {
    const lines = (list as unknown[]).flatMap((line, index): Expression[] =>
      typeof line === 'string' ? [{ text: line, place: childPlace(place, index) }] : [],
    );
    visit.addScript(takesCommands ? lines.filter(isMolang) : lines, owner);
  });
}

export const molangOrCommand = noting(text, (value, place, visit) =>
  visit.addScript([{ text: value as string, place }].filter(isMolang)),
);

export const time: Schema = {
  expected: 'a time in seconds as the key',
  fits: (key) => plainNumber(key) !== undefined,
};

const STRAY_IN_A_NAME = /[^\w.:-]/u;

/** A key that the author makes up. GeckoLib takes any. */
export function ownName(prefix = ''): Schema {
  const faultOf = (name: string): string | undefined => {
    if (prefix && !name.toLowerCase().startsWith(prefix)) return `must start with "${prefix}"`;
    const stray = STRAY_IN_A_NAME.exec(name)?.[0];
    return stray && `must not hold "${stray}"`;
  };
  return {
    ...text,
    enter(name: string, place, visit) {
      const fault = visit.isForGame && faultOf(name);
      if (fault) visit.warnOfKey('invalid-name', `for the game, the name "${name}" ${fault}`, place);
    },
    isBare: (name: string) => faultOf(name) === undefined,
  };
}

export function declares(kind: NameKind, prefix?: string): Schema {
  return noting(ownName(prefix), (name, _, visit) => visit.declare(kind, name as string));
}

export function mentions(kind: NameKind): Schema {
  return noting(text, (name, place, visit) => visit.mentioned.push({ kind, name: name as string, place }));
}

/** An element of a list such as `["a", { "b": "q.x" }]`. */
export function weighted(kind: NameKind, weight = molang): Schema {
  return either(mentions(kind), tableOf(mentions(kind), weight));
}

export const soundEffect = fields({ 'effect!': mentions('sound'), locator: mentions('locator') });

export const particleEffect = fields({
  'effect!': mentions('particle'),
  locator: mentions('locator'),
  pre_effect_script: molangOf('particle'),
  bind_to_actor: flag,
});
