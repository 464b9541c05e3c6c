import { error, type Diagnostic } from '../diagnostics/diagnostic.js';
import { compare } from '../util/lists.js';
import type { Catalog, Contents, DefinitionRecord, IndexedFile } from './catalog/catalog.js';
import { withDialects } from './catalog/dialects.js';
import { listBaseEntities, listEntities, warnOfDuplicates } from './catalog/entity-list.js';
import { indexFile } from './catalog/index-file.js';
import { Library } from './catalog/library.js';
import { listLooseModels } from './catalog/loose.js';
import { listProjects } from './catalog/projects.js';
import { bytesOf } from './files/file-set.js';
import { Store } from './files/store.js';
import { attempt } from './files/tree.js';
import { gatherPacks, type Gathered, type GatherOptions } from './gather.js';

/**
 * Checks every file's syntax and notes where each definition lies. Only the inputs' entity files are
 * parsed; `PackLoader` parses the rest on demand. Given options, it gathers the files first.
 */
export function readPacks(source: Gathered | GatherOptions): Catalog {
  const gathered = 'packs' in source ? source : gatherPacks(source);
  const diagnostics = [...gathered.diagnostics];
  const contents = indexFiles(gathered, diagnostics);
  const library = new Library(contents);
  reportEmptyInputs(gathered, contents, diagnostics);

  const described = listEntities(library, diagnostics);
  warnOfDuplicates(library, described, diagnostics);
  const models = [...described, ...listLooseModels(library, described, gathered.images)];
  const entities = [...models, ...listProjects(contents, models)];
  entities.sort((a, b) => compare(a.id, b.id) || compare(a.kind, b.kind));

  const lacksBase = !contents.definitions.some(({ kind }, definition) => {
    const { isBase, isVanilla } = library.packOf(definition);
    return kind !== 'behavior' && (isBase || isVanilla);
  });
  const files = withDialects(contents, described, gathered.dialect);
  return { ...contents, files, entities, baseEntities: listBaseEntities(library), diagnostics, lacksBase };
}

function indexFiles(gathered: Gathered, diagnostics: Diagnostic[]): Contents {
  const { limits, trees, packs, chunks } = gathered;
  const files: IndexedFile[] = [];
  const definitions: DefinitionRecord[] = [];
  // Files that have to be read again all pass through the same memory.
  const { scratch } = new Store(0);
  for (const file of gathered.files) {
    const reports = file.isStray ? [] : diagnostics;
    const index = attempt(reports, () =>
      indexFile(file.name, bytesOf(gathered, file, scratch), files.length, limits, reports),
    );
    if (!index || (file.isStray && index.definitions.length === 0)) continue;
    files.push({ ...file, formatVersion: index.formatVersion });
    for (const definition of index.definitions) definitions.push(definition);
  }
  return { limits, trees, packs, chunks, files, definitions };
}

/** An input that gives nothing is most likely the wrong path, unless something else has been said of it. */
function reportEmptyInputs(
  gathered: Gathered,
  { files, definitions }: Contents,
  diagnostics: Diagnostic[],
): void {
  const { layers, packs, images } = gathered;
  const reported = new Set(diagnostics.map(({ file }) => file));
  const accounted = new Set([
    ...definitions.map(({ file }) => files[file].pack),
    ...gathered.files.flatMap(({ name, pack }) => (reported.has(name) ? pack : [])),
    ...images.flatMap(({ pack, isGiven }) => (isGiven ? pack : [])),
  ]);
  const filled = new Set(
    packs.flatMap(({ layer, hasManifest }, pack) => (hasManifest || accounted.has(pack) ? layer : [])),
  );
  for (const [layer, { path, isReported }] of layers.entries()) {
    if (isReported || filled.has(layer)) continue;
    diagnostics.push(error('empty-input', 'holds no pack, entity, model or animation', { file: path }));
  }
}
