import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { Library } from '../pack/catalog/library.js';
import type { Catalog, InputFile } from '../pack/index.js';
import { MolangReview, type Use } from './molang-review.js';
import type { Names } from './names.js';
import { repeatedKeys } from './repeated-keys.js';
import { DOCUMENT, formatOf } from './schemas/document.js';
import { validate } from './schemas/schema.js';
import { Visit, type Mention, type NameKind } from './schemas/visit.js';

/** What one definition says and gets wrong, apart from the entities that use it. */
export interface Review {
  readonly id: string;
  readonly isInBase: boolean;
  readonly diagnostics: readonly Diagnostic[];
  readonly declared: ReadonlyMap<NameKind, Names>;
  readonly mentioned: readonly Mention[];
  readonly resources: readonly Use[];
  readonly reads: readonly Use[];
  readonly assigned: ReadonlySet<string>;
  readonly assignedOnHolder: ReadonlySet<string>;
}

/** Reads definitions as the files hold them, where the reader keeps only what a bake needs. */
export class Reviewer {
  readonly library: Library;
  private readonly reviews = new Map<number, Review>();
  private readonly looseFiles: ReadonlySet<string>;

  constructor(readonly catalog: Catalog) {
    this.library = new Library(catalog);
    const isLoose = catalog.packs.map(({ hasManifest, hasEntityFiles }) => !hasManifest && !hasEntityFiles);
    this.looseFiles = new Set(catalog.files.flatMap(({ name, pack }) => (isLoose[pack] ? name : [])));
  }

  /** The faults of a file outside its definitions. */
  file({ place, json, kinds, formatVersion }: InputFile): Diagnostic[] {
    const isForGame = !this.looseFiles.has(place.file.name);
    // A mod keeps the models of its blocks and items in the same folders.
    if (!isForGame && kinds.length === 0) return [];
    const visit = new Visit(formatVersion, isForGame);
    validate(DOCUMENT, json, place, visit);
    return [...visit.diagnostics, ...repeatedKeys(place)];
  }

  definition(definition: number): Review {
    let review = this.reviews.get(definition);
    if (!review) this.reviews.set(definition, (review = this.review(definition)));
    return review;
  }

  private review(definition: number): Review {
    const { library, catalog } = this;
    const { name, formatVersion } = library.fileOf(definition);
    const visit = new Visit(formatVersion, !this.looseFiles.has(name));
    const record = catalog.definitions[definition];
    validate(formatOf(record), library.json(definition), library.place(definition), visit);

    const molang = new MolangReview(catalog.limits);
    for (const { lines, owner } of visit.scripts) molang.add(lines, owner);
    for (const variable of visit.stateVariables)
      molang.assigned.add(`variable.${variable.toLowerCase().replace(/^(variable|v)\./, '')}`);
    return {
      ...molang,
      id: record.id,
      isInBase: library.packOf(definition).isBase,
      declared: visit.declared,
      mentioned: visit.mentioned,
      diagnostics: [...visit.diagnostics, ...molang.diagnostics],
    };
  }
}
