import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { safeSegments } from '../files/tree.js';
import { asObject, type JsonObject } from '../json/parse.js';
import type {
  Animation,
  Controller,
  Entity,
  Geometry,
  Molang,
  Place,
  Playable,
  PlayEntry,
  RenderController,
} from '../model.js';
import { childPlace, locate } from '../place.js';
import type { Member, Reader } from './reader.js';
import { standInRenderController, type Resources } from './render-controller.js';

/** Gives the definition of an id. Where there is none, it has warned at `place`. */
export interface Resolver {
  /** These dangle in a base too, so they matter only if something plays them. */
  readonly danglingInBase?: readonly string[];
  playable(id: string, place: Place): Animation | Controller | undefined;
  geometry(id: string, place: Place): Geometry | undefined;
  renderController(id: string, place: Place): RenderController | undefined;
}

/** What an entity's own file says of it. */
export type Description = Omit<
  Entity,
  'id' | 'kind' | 'place' | 'properties' | 'behaviorScale' | 'diagnostics'
>;

/** The 1.8 list counts only without `scripts.animate`: files that have both name the same controllers twice. */
export function legacyControllerList(description: JsonObject): unknown {
  return asObject(description.scripts).animate ? undefined : description.animation_controllers;
}

export function readDescription(
  reader: Reader,
  id: string,
  json: JsonObject,
  place: Place,
  resolver: Resolver,
): Description {
  const table = (key: string) => stringMembers(reader, reader.members(json[key], childPlace(place, key)));
  const resolvePlayables = (members: readonly Member<string>[]): Playable[] =>
    members.flatMap(({ name, value, place: at }) => {
      const definition = resolver.playable(value, at);
      return definition ? { name, definition } : [];
    });

  const geometries = new Map<string, Geometry>();
  const lone = { name: 'default', value: json.geometry, place: childPlace(place, 'geometry') };
  for (const member of typeof lone.value === 'string' ? stringMembers(reader, [lone]) : table('geometry')) {
    const geometry = resolver.geometry(member.value, member.place);
    if (geometry) geometries.set(member.name.toLowerCase(), geometry);
  }

  const declared = table('animations');
  warnOfNamesakes(reader, declared);
  const isLeftover = ({ value }: Member<string>) => resolver.danglingInBase?.includes(value);
  const playables = new Map(
    resolvePlayables(declared.filter((member) => !isLeftover(member))).map((playable) => [
      playable.name.toLowerCase(),
      playable,
    ]),
  );
  const legacy = reader
    .items(legacyControllerList(json), place, 'animation_controllers')
    .flatMap((item) => reader.members(item.value, item.place));
  const legacyControllers = resolvePlayables(stringMembers(reader, legacy));

  const scripts = readScripts(reader, json.scripts, childPlace(place, 'scripts'));
  const names = new Set(declared.map(({ name }) => name.toLowerCase()));
  const played = playedEntries(scripts.animate, [...playables.values(), ...legacyControllers]);
  for (const diagnostic of undeclaredNames(id, names, played)) reader.diagnostics.push(diagnostic);
  resolvePlayables(declared.filter((member) => isLeftover(member) && played.has(member.name.toLowerCase())));

  const byName = (members: readonly Member<string>[]) =>
    new Map(members.map(({ name, value }) => [name.toLowerCase(), value]));
  const textures = byName(table('textures').filter((texture) => isInsidePack(reader, texture)));
  const resources = { geometries, textures, materials: byName(table('materials')) };
  const listed = reader.namedValues(json.render_controllers, place, 'render_controllers');
  const renderControllers = resolveRenderControllers(reader, listed, resolver, resources);
  return { ...resources, playables, legacyControllers, renderControllers, ...scripts };
}

/**
 * The first of a list draws the body and the others add layers to it, so a missing first one gets a
 * stand-in. If all are missing the list stays empty, which draws the default geometry anyway.
 */
function resolveRenderControllers(
  reader: Reader,
  listed: readonly Member[],
  resolver: Resolver,
  resources: Resources,
): Entity['renderControllers'] {
  const found = listed.map(({ name, place }) => resolver.renderController(name, place));
  if (found.some(Boolean)) found[0] ??= standInRenderController(listed[0].name, listed[0].place, resources);
  return found.flatMap((definition, index) =>
    definition ? { definition, condition: reader.molangOf(listed[index]) ?? 1 } : [],
  );
}

/** Short names ignore case, so of two that differ in nothing else only the later plays. */
function warnOfNamesakes(reader: Reader, declared: readonly Member<string>[]): void {
  const seen = new Map<string, Member<string>>();
  for (const member of declared) {
    const earlier = seen.get(member.name.toLowerCase());
    seen.set(member.name.toLowerCase(), member);
    if (!earlier || earlier.value === member.value) continue;
    const message = `"${member.name}" and "${earlier.name}" are one name, since case is ignored; this later one is used`;
    reader.warn('duplicate-definition', message, member.place);
  }
}

function stringMembers(reader: Reader, members: readonly Member[]): Member<string>[] {
  return members.filter(
    (member): member is Member<string> =>
      typeof member.value === 'string' || (reader.reject('a string', member.value, member.place) ?? false),
  );
}

function isInsidePack(reader: Reader, { value, place }: Member<string>): boolean {
  if (safeSegments(value)) return true;
  reader.warn(
    'texture-outside-pack',
    `the path ${JSON.stringify(value)} leads outside the pack; the texture is not read`,
    place,
  );
  return false;
}

function readScripts(reader: Reader, value: unknown, place: Place) {
  const json = reader.object(value, place);
  const scale = (key: string): Molang =>
    reader.molang(json[key], place, key) ??
    reader.molang(json[key.toLowerCase()], place, key.toLowerCase()) ??
    1;
  return {
    animate: reader.namedValues(json.animate, place, 'animate').map((entry): PlayEntry => ({
      name: entry.name,
      weight: reader.molangOf(entry) ?? 1,
      place: entry.place,
    })),
    initialize: reader.strings(json.initialize, place, 'initialize'),
    preAnimation: reader.strings(json.pre_animation, place, 'pre_animation'),
    parentSetup: reader.strings(json.parent_setup, place, 'parent_setup'),
    scale: reader.molang(json.scale, place, 'scale') ?? 1,
    axisScale: [scale('scaleX'), scale('scaleY'), scale('scaleZ')] as const,
  };
}

/** The first entry that plays each short name, by that name in lower case. */
function playedEntries(
  animate: readonly PlayEntry[],
  playables: readonly Playable[],
): Map<string, PlayEntry> {
  const controllers = new Set(
    playables.flatMap(({ definition }) => (definition.kind === 'controller' ? definition : [])),
  );
  const played = new Map<string, PlayEntry>();
  for (const entry of [...animate, ...[...controllers].flatMap(reachableEntries)]) {
    const key = entry.name.toLowerCase();
    if (!played.has(key)) played.set(key, entry);
  }
  return played;
}

/** One warning for each short name that is played but that the entity does not declare. */
function undeclaredNames(
  entity: string,
  declared: ReadonlySet<string>,
  played: ReadonlyMap<string, PlayEntry>,
): Diagnostic[] {
  const missing = [...played.values()].filter(({ name }) => !declared.has(name.toLowerCase()));
  return missing.map(({ name, place }) => {
    const message = `"${name}" is not among the animations of ${entity}; nothing plays for it`;
    return { ...warning('undeclared-animation', message, locate(place)), entity };
  });
}

function reachableEntries({ states, initialState }: Controller): PlayEntry[] {
  const reached = new Set([initialState]);
  for (const state of reached) for (const { target } of states[state].transitions) reached.add(target);
  return [...reached].flatMap((state) => states[state].entries);
}
