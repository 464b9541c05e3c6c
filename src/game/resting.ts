import { bareName } from '../molang/names.js';
import type { Entity, EntityProperty } from '../pack/model.js';
import { groupBy } from '../util/lists.js';
import { derivedValue } from './derived-queries.js';
import { sizeOf } from './sizes.js';
import { skeletonForms, skeletonValue, type Models } from './skeleton-queries.js';
import { MODEL_SCALE, RESTING, RESTING_BY_ENTITY, RESTING_IN_MODS, STRING_PROPERTIES } from './values.js';

const PATTERNS = Object.keys(RESTING).filter((name) => name.includes('*'));
/** One group for each pattern, so that one search tells which of them matches. */
const ANY_PATTERN = new RegExp(
  `^(?:${PATTERNS.map((name) => `(${name.replace(/[.()]/g, '\\$&').replaceAll('*', '.*')})`).join('|')})$`,
);
const BY_ENTITY_AND_NAME = groupBy(
  RESTING_BY_ENTITY.flatMap(([ids, values]) =>
    Object.entries(values).map(([name, molang]) => ({ ids, name, molang })),
  ),
  ({ name }) => name,
);
const sharedValues = new Map<string, string | undefined>();
const MOST_NAMES_KEPT = 10_000;

/** The Molang that an input has at rest, if the game supplies it and it is not simply 0. */
export function restingValue(name: string, entity: Entity, models: Models): string | undefined {
  const placeholder = entity.placeholders?.get(name) ?? entity.placeholders?.get(bareName(name));
  if (placeholder) return placeholder.text;
  if (entity.place.file.dialect === 'mod' && Object.hasOwn(RESTING_IN_MODS, name))
    return RESTING_IN_MODS[name];
  const declared = propertyOf(name, entity);
  if (declared) return declared.initial;
  if (name.startsWith('query.has_property(') && entity.properties.has(name.split("'")[1])) return '1';
  if (name === 'query.model_scale') return `${MODEL_SCALE} * ${behaviorScale(entity)}`.replace(/ \* 1$/, '');
  return (
    ownValue(name, entity) ?? sharedValue(name) ?? (models.own && skeletonValue(name, models)?.toString())
  );
}

/** `a:b` for the input `query.property('a:b')`. */
export function nameOfProperty(input: string): string | undefined {
  return input.startsWith("query.property('") ? input.split("'")[1] : undefined;
}

/** What the entity's behaviour pack, or else the game's, declares for an input such as `query.property('a:b')`. */
export function propertyOf(name: string, { properties }: Entity): EntityProperty | undefined {
  const property = nameOfProperty(name);
  if (property === undefined) return undefined;
  const values = STRING_PROPERTIES.get(property);
  return properties.get(property) ?? (values && { initial: `'${values[0]}'`, values });
}

function ownValue(name: string, { id }: Entity): string | undefined {
  return BY_ENTITY_AND_NAME.get(name)?.find(({ ids }) => ids.test(id))?.molang;
}

function sharedValue(name: string): string | undefined {
  if (!sharedValues.has(name)) {
    if (sharedValues.size >= MOST_NAMES_KEPT) sharedValues.clear();
    // Another actor's variables rest as the entity's own do.
    const own = name in RESTING ? name : name.replace(/^.*->(?=variable\.|context\.)/, '');
    const group = ANY_PATTERN.exec(own)?.indexOf(own, 1);
    sharedValues.set(
      name,
      RESTING[own] ?? (group === undefined ? derivedValue(name) : RESTING[PATTERNS[group - 1]]),
    );
  }
  return sharedValues.get(name);
}

/** The argument lists with which the entity's own files answer a query, as canonical names. */
export function restingForms(query: string, { properties, geometries }: Entity): string[] {
  if (query === 'query.property' || query === 'query.has_property')
    return [...properties.keys()].map((name) => `${query}('${name}')`);
  return skeletonForms(query, [...geometries.values()]);
}

/** Molang for the behaviour pack's `minecraft:scale`. */
export function behaviorScale(entity: Entity): string {
  const { adult, baby } = sizeOf(entity);
  return baby === undefined ? String(adult) : `(query.is_baby ? ${baby} : ${adult})`;
}
