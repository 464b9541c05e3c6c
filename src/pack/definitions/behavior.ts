import { asList, asObject, type JsonObject } from '../json/parse.js';
import type { Entity, EntityProperty } from '../model.js';
import { plainNumber } from './reader.js';

export type Behavior = Pick<Entity, 'properties' | 'behaviorScale'>;

export const NO_BEHAVIOR: Behavior = { properties: new Map(), behaviorScale: { adult: 1 } };

export const hasBehavior = (entity: Behavior): boolean => entity.behaviorScale !== NO_BEHAVIOR.behaviorScale;

/** Takes from a behaviour pack's entity the little that shows on the client. The rest is not judged. */
export function readBehavior(json: JsonObject): Behavior {
  const declared = Object.entries(asObject(asObject(json.description).properties));
  const properties = new Map(declared.map(([name, property]) => [name, readProperty(asObject(property))]));

  let adult: number | undefined;
  let baby: number | undefined;
  for (const [name, value] of Object.entries(asObject(json.component_groups))) {
    const group = asObject(value);
    if (group['minecraft:is_baby'] !== undefined) baby ??= scaleOf(group);
    // No component marks a grown mob, so its group is known by name alone.
    else if (/adult/i.test(name)) adult ??= scaleOf(group);
  }
  return { properties, behaviorScale: { adult: adult ?? scaleOf(asObject(json.components)) ?? 1, baby } };
}

function scaleOf(components: JsonObject): number | undefined {
  return plainNumber(asObject(components['minecraft:scale']).value);
}

function readProperty(json: JsonObject): EntityProperty {
  const values = asList(json.values).filter((value) => typeof value === 'string');
  const value = json.default ?? values[0] ?? asList(json.range)[0];
  // A string is one of the enum's names, or else Molang.
  const text = typeof value === 'string' && values.includes(value) ? `'${value}'` : value;
  const initial =
    typeof text === 'string' && text.trim() !== ''
      ? text
      : String(plainNumber(text) ?? Number(text === true));
  return values.length > 0 ? { initial, values } : { initial };
}
