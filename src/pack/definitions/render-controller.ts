import type { JsonObject } from '../json/parse.js';
import type { BoneRule, ColorName, Entity, Molang, Place, RenderController } from '../model.js';
import { childPlace } from '../place.js';
import type { Reader } from './reader.js';

const COLOR_KEYS: readonly (readonly [ColorName, string])[] = [
  ['color', 'color'],
  ['overlayColor', 'overlay_color'],
  ['hurtColor', 'is_hurt_color'],
  ['fireColor', 'on_fire_color'],
];

export function readRenderController(
  reader: Reader,
  id: string,
  json: JsonObject,
  place: Place,
): RenderController {
  const list = (value: unknown, parent: Place, key: string): Molang[] =>
    reader.items(value, parent, key).flatMap((item) => reader.molangOf(item) ?? []);
  const rules = (key: string): BoneRule[] =>
    reader.namedValues(json[key], place, key).flatMap((rule) => {
      const value = reader.molangOf(rule);
      return value === undefined ? [] : { pattern: rule.name, value };
    });

  const arrays = new Map<string, Molang[]>();
  for (const group of reader.members(json.arrays, childPlace(place, 'arrays'))) {
    for (const { name, value } of reader.members(group.value, group.place)) {
      arrays.set(name.toLowerCase(), list(value, group.place, name));
    }
  }

  const colors: Partial<Record<ColorName, (Molang | undefined)[]>> = {};
  for (const [name, key] of COLOR_KEYS) {
    if (json[key] === undefined) continue;
    const colorPlace = childPlace(place, key);
    const color = reader.object(json[key], colorPlace);
    colors[name] = ['r', 'g', 'b', 'a'].map((component) =>
      reader.molang(color[component], colorPlace, component),
    );
  }

  const uvPlace = childPlace(place, 'uv_anim');
  const uv = reader.object(json.uv_anim, uvPlace);
  const uvPair = (key: string, neutral: number): [Molang, Molang] | undefined => {
    const values = reader.items(uv[key], uvPlace, key).map((item) => reader.molangOf(item) ?? neutral);
    return values.length === 0 ? undefined : [values[0], values[1] ?? values[0]];
  };

  return {
    id,
    place,
    arrays,
    geometry: reader.molang(json.geometry, place, 'geometry'),
    textures: list(json.textures, place, 'textures'),
    materials: rules('materials'),
    partVisibility: rules('part_visibility'),
    colors,
    uvOffset: uvPair('offset', 0),
    uvScale: uvPair('scale', 1),
  };
}

export type Resources = Pick<Entity, 'geometries' | 'textures' | 'materials'>;

/** Draws the entity's default geometry with its default texture and material, if it has such a geometry. */
export function standInRenderController(
  id: string,
  place: Place,
  { geometries, textures, materials }: Resources,
): RenderController | undefined {
  if (!geometries.has('default')) return undefined;
  return {
    id,
    place,
    arrays: new Map(),
    geometry: { text: 'Geometry.default', place },
    textures: textures.has('default') ? [{ text: 'Texture.default', place }] : [],
    materials: materials.has('default') ? [{ pattern: '*', value: { text: 'Material.default', place } }] : [],
    partVisibility: [],
    colors: {},
  };
}
