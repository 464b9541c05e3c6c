import { legacyControllerList } from '../definitions/entity.js';
import { asObject, isObject, type JsonObject } from '../json/parse.js';
import type { Library } from './library.js';

/** Every definition that an entity uses, its own included, found without normalising anything. */
export function definitionsUsedBy(library: Library, entity: number, description: JsonObject): number[] {
  const used = new Set<number | undefined>([entity]);
  const items = (list: unknown): unknown[] => (Array.isArray(list) ? list : [list]);
  const ids = (table: unknown) => Object.values(asObject(table)).filter((id) => typeof id === 'string');

  const geometries =
    typeof description.geometry === 'string' ? [description.geometry] : ids(description.geometry);
  for (const id of geometries) {
    const geometry = library.find('geometry', id, entity);
    if (geometry !== undefined) for (const each of library.ancestry(geometry)) used.add(each);
  }
  for (const table of [description.animations, ...items(legacyControllerList(description))]) {
    for (const id of ids(table)) used.add(library.findPlayable(id, entity));
  }
  for (const item of items(description.render_controllers)) {
    for (const id of isObject(item) ? Object.keys(item) : typeof item === 'string' ? [item] : []) {
      used.add(library.find('renderController', id, entity));
    }
  }
  used.add(behaviorOf(library, entity));
  return [...used].filter((definition) => definition !== undefined);
}

const namedInBases = new WeakMap<Library, ReadonlySet<string>>();

/** The game's own entities name a few animations that are long gone, and so does every copy of their files. */
export function danglingInBase(library: Library, entity: number, description: JsonObject): string[] {
  const dangling = Object.values(asObject(description.animations)).filter(
    (id): id is string => typeof id === 'string' && library.findPlayable(id, entity) === undefined,
  );
  if (dangling.length === 0) return dangling;
  let named = namedInBases.get(library);
  if (!named) {
    const ids = library.contents.definitions.flatMap(({ kind }, each) => {
      if ((kind !== 'entity' && kind !== 'attachable') || !library.packOf(each).isBase) return [];
      return (
        library
          .bytes(each)
          .toString('latin1')
          .match(/(?<=")(controller\.)?animation\.[\w.-]+/g) ?? []
      );
    });
    namedInBases.set(library, (named = new Set(ids)));
  }
  return dangling.filter((id) => named.has(id));
}

export function behaviorOf(library: Library, entity: number): number | undefined {
  const { kind, id } = library.contents.definitions[entity];
  return kind === 'entity' ? library.find('behavior', id, entity) : undefined;
}

export function weightOf(library: Library, uses: readonly number[]): number {
  const { definitions } = library.contents;
  const size = (each: number) =>
    definitions[each].kind === 'behavior' ? 0 : definitions[each].end - definitions[each].start;
  return uses.reduce((sum, each) => sum + size(each), 0);
}
