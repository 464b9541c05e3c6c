import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Catalog, DefinitionKind } from './catalog/catalog.js';
import { Library } from './catalog/library.js';
import { Normalizer } from './definitions/normalize.js';
import { outline, skipSpace } from './json/outline.js';
import { parseJson } from './json/parse.js';
import { loadEntity } from './loader.js';
import type { Animation, Controller, Entity, Geometry, Place, RenderController, Version } from './model.js';

export interface InputFile {
  /** The document; `childPlace` leads from here to any value, and `place.file.text` is its text. */
  readonly place: Place;
  /** What it defines, which may be nothing. */
  readonly kinds: readonly DefinitionKind[];
  /** 0 where the file gives none. */
  readonly formatVersion: Version;
  readonly json: unknown;
}

interface Models {
  entity: Entity;
  attachable: Entity;
  project: Entity;
  animation: Animation;
  /** `undefined` for a controller without states. */
  controller: Controller | undefined;
  renderController: RenderController;
  geometry: Geometry;
  behavior: undefined;
}

export type InputDefinition = {
  /** Among the catalog's definitions. */
  readonly index: number;
  readonly id: string;
  readonly place: Place;
  /** One of the catalog's entities uses it, or is it. */
  readonly used: boolean;
  /** An entity's include those of the definitions that it uses. */
  readonly diagnostics: readonly Diagnostic[];
} & { [Kind in DefinitionKind]: { readonly kind: Kind; readonly value: Models[Kind] } }[DefinitionKind];

/** Every readable file of the inputs, but for manifests. The others are in `catalog.diagnostics`. */
export function* inputFiles(catalog: Catalog): Generator<InputFile> {
  const library = new Library(catalog);
  const kinds = catalog.files.map(() => new Set<DefinitionKind>());
  for (const { file, kind } of catalog.definitions) kinds[file].add(kind);
  for (const [index, { pack, formatVersion }] of catalog.files.entries()) {
    if (catalog.packs[pack].isBase) continue;
    const file = library.source(index);
    const json = parseJson(file.bytes, outline(file.bytes, skipSpace(file.bytes, 0), 1, Infinity));
    yield { place: { file }, kinds: [...kinds[index]], formatVersion, json };
  }
}

/** Every definition of the inputs, normalised, whether it is used, unused or overridden. */
export function* inputDefinitions(catalog: Catalog): Generator<InputDefinition> {
  const library = new Library(catalog);
  const normalizer = new Normalizer(library);
  const used = new Set(catalog.entities.flatMap(({ uses }) => uses));
  for (const [definition, { kind, id }] of catalog.definitions.entries()) {
    if (library.packOf(definition).isBase) continue;
    const common = { index: definition, id, place: library.place(definition), used: used.has(definition) };
    if (kind === 'entity' || kind === 'attachable' || kind === 'project') {
      const value = loadEntity(library, normalizer, {
        id,
        kind: kind === 'project' ? 'entity' : kind,
        definition,
      });
      yield { ...common, kind, value, diagnostics: value.diagnostics };
    } else {
      yield { ...common, kind, ...normalizer.get(definition) } as InputDefinition;
    }
  }
}
