import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { Library } from '../pack/catalog/library.js';
import type { Catalog, DefinitionKind } from '../pack/index.js';
import { outline, skipSpace } from '../pack/json/outline.js';
import { parseJson, type JsonObject } from '../pack/json/parse.js';
import { groupBy, remembered } from '../util/lists.js';
import { MolangReview, type Use } from './molang-review.js';
import type { Names } from './names.js';
import { mayRepeatKeys, repeatedKeys } from './repeated-keys.js';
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

/** Parses a definition once for both the bake and the review of an entity. */
class RememberingLibrary extends Library {
  override readonly keepsJson = true;
  /** Replaced, never cleared: a long-lived map that is cleared keeps its values from the quick collector. */
  parsed = new Map<number, JsonObject>();

  override json(definition: number): JsonObject {
    return remembered(this.parsed, definition, () => super.json(definition));
  }
}

/** How many of the inputs' entities use each definition. */
export function userCounts({ definitions, entities }: Catalog): Uint32Array {
  const counts = new Uint32Array(definitions.length);
  for (const { uses } of entities) for (const used of uses) counts[used]++;
  return counts;
}

const EMPTY_OBJECT = Buffer.from('{}');

/** Reads definitions as the files hold them, where the reader keeps only what a bake needs. */
export class Reviewer {
  readonly library: RememberingLibrary;
  private readonly reviews = new Map<number, Review>();
  private readonly userCounts: Uint32Array;
  private unused?: Map<DefinitionKind, Catalog['definitions']>;

  constructor(readonly catalog: Catalog) {
    this.library = new RememberingLibrary(catalog);
    this.userCounts = userCounts(catalog);
  }

  /** Lets go of all but the reviews that further entities will ask for. */
  forget(): void {
    for (const definition of this.library.parsed.keys())
      if (this.userCounts[definition] < 2) this.reviews.delete(definition);
    this.library.parsed = new Map();
  }

  /** The ids of that kind which no entity uses. */
  unusedIds(kind: DefinitionKind): string[] {
    const isUnused = (_: unknown, definition: number) => this.userCounts[definition] === 0;
    this.unused ??= groupBy(this.catalog.definitions.filter(isUnused), (each) => each.kind);
    return this.unused.get(kind)?.map(({ id }) => id) ?? [];
  }

  /** The faults of a file outside its definitions, all of which are given. Those are not parsed for it. */
  file(index: number, definitions: readonly number[]): Diagnostic[] {
    const { formatVersion, dialect } = this.catalog.files[index];
    const file = this.library.source(index);
    const parts: Buffer[] = [];
    let from = 0;
    for (const definition of definitions) {
      const { start, end } = this.catalog.definitions[definition];
      parts.push(file.bytes.subarray(from, start), EMPTY_OBJECT);
      from = end;
    }
    const frame = Buffer.concat([...parts, file.bytes.subarray(from)]);
    const json = parseJson(frame, outline(frame, skipSpace(frame, 0), 1, Infinity));
    const visit = new Visit(formatVersion, dialect !== 'mod');
    validate(DOCUMENT, json, { file }, visit);
    return [...visit.diagnostics, ...(mayRepeatKeys(frame, json) ? repeatedKeys({ file }) : [])];
  }

  repeatedKeys(definition: number): Diagnostic[] {
    const { library } = this;
    const isDoubtful = mayRepeatKeys(library.bytes(definition), library.json(definition));
    return isDoubtful ? repeatedKeys(library.place(definition)) : [];
  }

  definition(definition: number): Review {
    return remembered(this.reviews, definition, () => this.review(definition));
  }

  private review(definition: number): Review {
    const { library, catalog } = this;
    const { formatVersion, dialect } = library.fileOf(definition);
    const visit = new Visit(formatVersion, dialect !== 'mod');
    const record = catalog.definitions[definition];
    validate(formatOf(record), library.json(definition), library.place(definition), visit);

    const molang = new MolangReview(catalog.limits);
    for (const { lines, owner } of visit.scripts) molang.add(lines, owner);
    for (const variable of visit.stateVariables)
      molang.assigned.add(`variable.${variable.toLowerCase().replace(/^(variable|v)\./, '')}`);
    return {
      reads: molang.reads,
      resources: molang.resources,
      assigned: molang.assigned,
      assignedOnHolder: molang.assignedOnHolder,
      id: record.id,
      isInBase: library.packOf(definition).isBase,
      declared: visit.declared,
      mentioned: visit.mentioned,
      diagnostics: [...visit.diagnostics, ...molang.diagnostics],
    };
  }
}
