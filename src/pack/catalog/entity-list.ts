import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { attempt } from '../files/tree.js';
import { asObject, type JsonObject } from '../json/parse.js';
import type { Version } from '../model.js';
import { locate } from '../place.js';
import { readVersion, versionText } from '../version.js';
import type { CatalogEntity, EntityKind } from './catalog.js';
import type { Library } from './library.js';
import { danglingInBase, definitionsUsedBy, weightOf } from './references.js';

interface Candidate {
  readonly definition: number;
  readonly description: JsonObject;
  readonly version: Version;
}

/** The entities and attachables of the inputs, each by its winning definition. */
export function listEntities(library: Library, diagnostics: Diagnostic[]): CatalogEntity[] {
  const engine = engineVersion(library);
  const entities: CatalogEntity[] = [];
  library.contents.definitions.forEach(({ kind, id }, definition) => {
    if ((kind !== 'entity' && kind !== 'attachable') || library.packOf(definition).isBase) return;
    const rivals = library.candidates(kind, id).filter((each) => !library.packOf(each).isBase);
    if (rivals[0] !== definition) return;
    attempt(diagnostics, () => entities.push(chooseEntity(library, kind, rivals, engine, diagnostics)));
  });
  return entities;
}

/** The entities and attachables that only the bases define. None of them is parsed. */
export function listBaseEntities(library: Library): Pick<CatalogEntity, 'id' | 'kind'>[] {
  return library.contents.definitions.flatMap(({ kind, id }, definition) => {
    const isEntity = kind === 'entity' || kind === 'attachable';
    return isEntity && library.packOf(definition).isBase && library.candidates(kind, id).at(-1) === definition
      ? { id, kind }
      : [];
  });
}

/** The `min_engine_version` of the topmost input that defines entities. */
export function engineVersion(library: Library): Version {
  const packs = library.contents.definitions.flatMap(({ kind }, definition) =>
    kind === 'entity' || kind === 'attachable' ? library.packOf(definition) : [],
  );
  const top = packs.at(-1)?.layer;
  return packs.reduce(
    (version, pack) => (pack.layer === top ? Math.max(version, pack.engineVersion) : version),
    0,
  );
}

/** Of those that the engine is new enough for: the highest pack's, then the newest, then the last. */
export function chooseEntity(
  library: Library,
  kind: EntityKind,
  rivals: readonly number[],
  engine: Version,
  diagnostics: Diagnostic[],
): CatalogEntity {
  const candidates = rivals.map((definition): Candidate => {
    const description = asObject(library.json(definition).description);
    return { definition, description, version: readVersion(description.min_engine_version) ?? 0 };
  });
  const file = ({ definition }: Candidate) => library.fileOf(definition);
  const oldest = candidates.reduce((lowest, { version }) => Math.min(lowest, version), Infinity);
  const eligible = candidates.filter(({ version }) => version <= Math.max(engine, oldest));
  eligible.sort(
    (a, b) =>
      file(b).pack - file(a).pack ||
      Number(file(b).inSubpack) - Number(file(a).inSubpack) ||
      b.version - a.version ||
      b.definition - a.definition,
  );

  const [winner, second] = eligible;
  const { definition, description, version } = winner;
  const { id } = library.contents.definitions[definition];
  if (version > engine) {
    const message = `${id} asks for engine ${versionText(version)}, above the manifest's ${versionText(engine)}; the game would skip it, but it is baked`;
    diagnostics.push(warning('entity-too-new', message, locate(library.place(definition))));
  }
  if (second && library.packOf(second.definition).layer === library.packOf(definition).layer) {
    const samePack = file(second).pack === file(winner).pack;
    const isIntended =
      samePack && (second.version !== version || file(second).inSubpack !== file(winner).inSubpack);
    if (!isIntended) diagnostics.push(...duplicateWarning(library, definition, second.definition));
  }

  const uses = definitionsUsedBy(library, definition, description);
  return {
    id,
    kind,
    weight: weightOf(library, uses),
    definition,
    uses,
    texturePack: file(winner).pack,
    danglingInBase: danglingInBase(library, definition, description),
  };
}

/** Warns of each used definition that an input pack defines twice, where only the files' order decided. */
export function warnOfDuplicates(
  library: Library,
  entities: readonly CatalogEntity[],
  diagnostics: Diagnostic[],
): void {
  for (const used of new Set(entities.flatMap(({ uses, loose }) => (loose ? [] : uses.slice(1))))) {
    const { kind, id } = library.contents.definitions[used];
    if (library.packOf(used).isBase) continue;
    const rival = library
      .candidates(kind, id)
      .findLast((each) => each !== used && library.compare(each, used, used) === 0);
    if (rival !== undefined)
      attempt(diagnostics, () => diagnostics.push(...duplicateWarning(library, used, rival)));
  }
}

function duplicateWarning(library: Library, winner: number, loser: number): Diagnostic[] {
  const text = (definition: number) => library.bytes(definition).toString('latin1').replace(/\s+/g, '');
  if (library.bytes(winner).equals(library.bytes(loser)) || text(winner) === text(loser)) return [];
  const { id } = library.contents.definitions[winner];
  const message = `${id} is also defined in ${library.fileOf(loser).name}; this later definition is used`;
  return [warning('duplicate-definition', message, locate(library.place(winner)))];
}
