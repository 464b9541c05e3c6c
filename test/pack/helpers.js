import { DEFAULT_LIMITS } from '../../src/diagnostics/limits.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { MANIFEST, mobFiles, writePack } from '../support/index.js';

/** Reads the inputs and loads every entity. */
export function open(inputs, { limits, ...options } = {}) {
  const catalog = readPacks({
    inputs: [inputs].flat(),
    limits: { ...DEFAULT_LIMITS, ...limits },
    ...options,
  });
  const loader = new PackLoader(catalog);
  const entities = catalog.entities.map((_, index) => loader.load(index));
  const diagnostics = [...catalog.diagnostics, ...entities.flatMap((entity) => entity.diagnostics)];
  return {
    catalog,
    loader,
    entities,
    entity: entities[0],
    ids: entities.map(({ id }) => id),
    diagnostics,
    codes: diagnostics.map(({ code }) => code),
  };
}

/** The entity `test:mob`, from the options of `mobFiles`. */
export const openMob = (options, files) => open(writePack({ ...mobFiles('mob', options), ...files }));

export function openAnimation(json) {
  const opened = openMob({ animations: { a: json } });
  return { ...opened, animation: opened.entity.playables.get('a').definition };
}

export function openController(json) {
  const opened = openMob({ controllers: { c: json } });
  return { ...opened, controller: opened.entity.playables.get('c')?.definition };
}

export const manifest = (header, rest) => ({
  ...MANIFEST,
  header: { ...MANIFEST.header, ...header },
  ...rest,
});

export const entityFile = (identifier, description) => ({
  format_version: '1.10.0',
  'minecraft:client_entity': { description: { identifier, ...description } },
});

export const geometryFile = (identifier, bones = [{ name: 'root' }]) => ({
  format_version: '1.12.0',
  'minecraft:geometry': [{ description: { identifier }, bones }],
});

/** Looping animations by id, each known by its length. */
export const animationFile = (lengths) => ({
  animations: Object.fromEntries(
    Object.entries(lengths).map(([id, length]) => [id, { loop: true, animation_length: length }]),
  ),
});

export const lengthOf = (entity, name) => entity.playables.get(name).definition.length;

/** A model as plain JSON: without places, with expressions as their text and maps as lists of pairs. */
export function plain(model) {
  const simplify = (key, value) => {
    if (key === 'place') return undefined;
    if (value instanceof Map) return [...value];
    return typeof value?.text === 'string' && value.place ? value.text : value;
  };
  return JSON.parse(JSON.stringify(model, simplify));
}

export function prefixed(prefix, files) {
  return Object.fromEntries(Object.entries(files).map(([path, contents]) => [prefix + path, contents]));
}
