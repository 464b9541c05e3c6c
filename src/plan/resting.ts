import type { Entity, Geometry } from '../pack/model.js';
import { MODEL_SCALE, RESTING, RESTING_BY_ENTITY } from './game-values.js';
import { skeletonForms, skeletonValue } from './skeleton-queries.js';

const PATTERNS = Object.entries(RESTING)
  .filter(([name]) => name.includes('*'))
  .map(
    ([name, molang]) =>
      [new RegExp(`^${name.replace(/[.()]/g, '\\$&').replaceAll('*', '.*')}$`), molang] as const,
  );

/** The models that the skeleton's queries read: the entity's own, and its holder's. */
export interface Models {
  readonly own?: Geometry;
  readonly root?: Geometry;
}

/** The Molang that an input has at rest, if the game supplies it and it is not simply 0. */
export function restingValue(name: string, entity: Entity, models: Models): string | undefined {
  const property = /^query\.(has_)?property\('(.*)'\)$/.exec(name);
  const declared = property && entity.properties.get(property[2]);
  if (declared) return property[1] ? '1' : declared.initial;
  if (name === 'query.model_scale') return `${MODEL_SCALE} * ${behaviorScale(entity)}`;
  for (const [ids, values] of RESTING_BY_ENTITY)
    if (name in values && ids.test(entity.id)) return values[name];
  // Another actor's variables rest as the entity's own do.
  const own = name in RESTING ? name : name.replace(/^.*->(?=variable\.|context\.)/, '');
  return (
    RESTING[own] ??
    PATTERNS.find(([pattern]) => pattern.test(own))?.[1] ??
    skeletonValue(name, models)?.toString()
  );
}

/** The argument lists with which the entity's own files answer a query, as canonical names. */
export function restingForms(query: string, { properties, geometries }: Entity): string[] {
  if (query === 'query.property' || query === 'query.has_property')
    return [...properties.keys()].map((name) => `${query}('${name}')`);
  return skeletonForms(query, [...geometries.values()]);
}

/** Molang for the behaviour pack's `minecraft:scale`. */
export function behaviorScale({ behaviorScale: { adult, baby } }: Entity): string {
  return baby === undefined ? String(adult) : `(query.is_baby ? ${baby} : ${adult})`;
}
