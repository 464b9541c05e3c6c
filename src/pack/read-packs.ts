import { error, warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { append, compare } from '../util/lists.js';
import type { Catalog, Contents, DefinitionRecord, IndexedFile } from './catalog/catalog.js';
import { withDialects } from './catalog/dialects.js';
import { listBaseEntities, listEntities, warnOfDuplicates } from './catalog/entity-list.js';
import { indexFile } from './catalog/index-file.js';
import { Library } from './catalog/library.js';
import { listLooseModels } from './catalog/loose.js';
import { warnOfMisplacedFiles } from './catalog/misplaced.js';
import { listProjects } from './catalog/projects.js';
import { isEntityPath } from './files/discover.js';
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
  const broken = brokenFiles(gathered, contents, diagnostics);
  reportEmptyInputs(gathered, contents, diagnostics);
  warnOfMisplacedFiles(library, gathered, diagnostics);

  const described = listEntities(library, diagnostics);
  warnOfDuplicates(library, described, diagnostics);
  const models = [...described, ...listLooseModels(library, described, gathered, broken, diagnostics)];
  const entities = [...models, ...listProjects(contents, models)];
  entities.sort((a, b) => compare(a.id, b.id) || compare(a.kind, b.kind));

  const lacksBase = !contents.definitions.some(({ kind }, definition) => {
    const { isBase, isVanilla } = library.packOf(definition);
    return kind !== 'behavior' && (isBase || isVanilla);
  });
  const files = withDialects(contents, described, gathered.dialect);
  return {
    ...contents,
    files,
    entities,
    baseEntities: listBaseEntities(library),
    diagnostics,
    brokenFiles: broken,
    lacksBase,
  };
}

function indexFiles(gathered: Gathered, diagnostics: Diagnostic[]): Contents {
  const { limits, trees, packs, chunks } = gathered;
  const files: IndexedFile[] = [];
  const definitions: DefinitionRecord[] = [];
  // Files that have to be read again all pass through the same memory.
  const { scratch } = new Store(0);
  for (const file of gathered.files) {
    const reports: Diagnostic[] = [];
    const index = attempt(reports, () =>
      indexFile(file.name, bytesOf(gathered, file, scratch), files.length, limits, reports),
    );
    if (
      file.isStray &&
      index?.definitions.length === 0 &&
      !reports.some(({ code }) => code === 'unknown-key')
    )
      continue;
    append(diagnostics, reports);
    if (!index) continue;
    files.push({ ...file, formatVersion: index.formatVersion });
    for (const definition of index.definitions) definitions.push(definition);
  }
  return { limits, trees, packs, chunks, files, definitions };
}

/** The files that define nothing, or that could not even be read. An entity's own is never so on purpose. */
function brokenFiles(
  gathered: Gathered,
  { files, definitions, packs }: Contents,
  diagnostics: Diagnostic[],
): string[] {
  const defining = new Set(definitions.map(({ file }) => files[file].name));
  const reported = new Set(diagnostics.map(({ file }) => file));
  const barren = gathered.files.filter(
    ({ name, isStray }) => !defining.has(name) && (!isStray || reported.has(name)),
  );
  for (const { name, path, pack } of barren) {
    if (!reported.has(name) && packs[pack].hasManifest && isEntityPath(path, packs[pack].roots))
      diagnostics.push(warning('empty-file', 'the file defines nothing', { file: name }));
  }
  const unread = gathered.diagnostics.flatMap(({ severity, file }) => (severity === 'error' && file) || []);
  return [...barren.map(({ name }) => name), ...unread];
}

/** An input that gives nothing is most likely the wrong path, unless something else has been said of it. */
function reportEmptyInputs(
  gathered: Gathered,
  { files, definitions }: Contents,
  diagnostics: Diagnostic[],
): void {
  const { layers, packs, images } = gathered;
  const withFiles = new Set(gathered.files.map(({ pack }) => pack));
  const reported = new Set(diagnostics.map(({ file }) => file));
  const accounted = new Set([
    ...definitions.map(({ file }) => files[file].pack),
    ...gathered.files.flatMap(({ name, pack }) => (reported.has(name) ? pack : [])),
    ...images.flatMap(({ pack, isGiven }) => (isGiven || !withFiles.has(pack) ? pack : [])),
  ]);
  const filled = new Set(
    packs.flatMap(({ layer, hasManifest }, pack) => (hasManifest || accounted.has(pack) ? layer : [])),
  );
  for (const [layer, { path, isReported }] of layers.entries()) {
    if (isReported || filled.has(layer)) continue;
    diagnostics.push(error('empty-input', 'holds no pack, entity, model or animation', { file: path }));
  }
}
