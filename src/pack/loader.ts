import type { Catalog, CatalogEntity } from './catalog/catalog.js';
import { chooseEntity, engineVersion } from './catalog/entity-list.js';
import { Library } from './catalog/library.js';
import { behaviorOf } from './catalog/references.js';
import { danglingReference, type ReferenceKind } from './dangling.js';
import { NO_BEHAVIOR, readBehavior } from './definitions/behavior.js';
import { readDescription, type Description } from './definitions/entity.js';
import { describeLooseModel } from './definitions/loose-model.js';
import { warnOfMisspeltKeys } from './definitions/misspelt-keys.js';
import { Normalizer, type Normalized } from './definitions/normalize.js';
import { Reader } from './definitions/reader.js';
import { fingerprintOf, placementOf } from './fingerprint.js';
import { inputFormatOf } from './formats/index.js';
import { asObject } from './json/parse.js';
import type { Animation, Controller, Entity, Geometry, Place, RenderController } from './model.js';
import { warnOfStrangers } from './pairing/strangers.js';
import { childPlace } from './place.js';
import { readTexture, type TextureFile } from './textures.js';

interface LoaderOptions {
  readonly library?: Library;
  /** Reads cubes at once. Otherwise they are read when first asked for, which means reading their model again. */
  readonly needsCubes?: boolean;
}

/**
 * Turns a catalog's entities into models, in whichever thread needs them. An index counts through
 * `catalog.entities` and on through `catalog.baseEntities`.
 */
export class PackLoader {
  private readonly library: Library;
  private readonly normalizer: Normalizer;

  constructor(
    readonly catalog: Catalog,
    { library = new Library(catalog), needsCubes = false }: LoaderOptions = {},
  ) {
    this.library = library;
    const uses = catalog.entities.map((entity) => entity.uses);
    this.normalizer = new Normalizer(library, uses, needsCubes);
  }

  /** Throws a `Refusal` only if a file has changed on disk since the catalog was made. */
  load(index: number): Entity {
    return loadEntity(this.library, this.normalizer, this.record(index));
  }

  /** `path` is a value of `Entity.textures`, and `index` that entity's. Throws a `Refusal` if it is unreadable. */
  readTexture(path: string, index?: number): TextureFile | undefined {
    return readTexture(this.catalog, path, index === undefined ? undefined : this.record(index).texturePack);
  }

  /** Changes when anything that the entity's clips are made from does, and is the same on any machine. */
  fingerprint(index: number): string {
    return fingerprintOf(this.library, this.record(index));
  }

  /** Changes when the entity's definitions may have moved, which dates the lines of stored diagnostics. */
  placement(index: number): string {
    return placementOf(this.library, this.record(index));
  }

  record(index: number): CatalogEntity {
    const { library } = this;
    const { entities, baseEntities } = this.catalog;
    if (index < entities.length) return entities[index];
    const { id, kind } = baseEntities[index - entities.length];
    return chooseEntity(library, kind, library.candidates(kind, id), engineVersion(library), []);
  }
}

export function loadEntity(
  library: Library,
  normalizer: Normalizer,
  { id, kind, definition, loose, danglingInBase }: Omit<CatalogEntity, 'weight' | 'uses' | 'texturePack'>,
): Entity {
  const reader = new Reader();
  const place = library.place(definition);
  const used = new Map<number, Normalized>();

  /** The caller knows the type from the kind of definition that it looked up. */
  const use = <T extends Normalized['value']>(each: number): T | undefined => {
    if (!used.has(each)) used.set(each, normalizer.get(each));
    return used.get(each)?.value as T | undefined;
  };
  const resolve = <T extends Normalized['value']>(
    wanted: ReferenceKind,
    target: string,
    at: Place,
  ): T | undefined => {
    const found =
      wanted === 'playable'
        ? library.findPlayable(target, definition)
        : library.find(wanted, target, definition);
    if (found !== undefined) return use<T>(found);
    reader.diagnostics.push({ ...danglingReference(library, wanted, target, at), entity: id });
    return undefined;
  };

  let description: Description;
  if (loose) {
    const geometry =
      library.contents.definitions[definition].kind === 'geometry' ? use<Geometry>(definition) : undefined;
    const playables = loose.playables.flatMap(([name, each]) => {
      const playable = use<Animation | Controller>(each);
      return playable ? { name, definition: playable } : [];
    });
    if (geometry) warnOfStrangers(reader, geometry, playables);
    description = describeLooseModel(place, geometry, loose.texture, playables);
  } else if (library.contents.definitions[definition].kind === 'project') {
    const { path } = library.fileOf(definition);
    description = inputFormatOf(path)!.read(reader, { json: library.json(definition), place, path });
  } else {
    const json = library.json(definition);
    warnOfMisspeltKeys(reader, kind, json, place);
    description = readDescription(reader, id, asObject(json.description), childPlace(place, 'description'), {
      danglingInBase,
      playable: (target, at) => resolve<Animation | Controller>('playable', target, at),
      geometry: (target, at) => resolve<Geometry>('geometry', target, at),
      renderController: (target, at) => resolve<RenderController>('renderController', target, at),
    });
  }

  const behavior = behaviorOf(library, definition);
  const inherited = [...used.values()].flatMap(({ diagnostics }) => diagnostics);
  // A loose animation only ever plays as a clip of its own, where one without a length keeps running.
  const diagnostics = [...reader.diagnostics, ...inherited].filter(
    ({ code }) => !loose || code !== 'zero-length-animation',
  );
  return {
    id,
    kind,
    place,
    ...description,
    ...(behavior === undefined ? NO_BEHAVIOR : readBehavior(library.json(behavior))),
    diagnostics,
  };
}
