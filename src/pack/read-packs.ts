import { existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { error, UsageError, type Diagnostic } from '../diagnostics.js';
import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import type { Catalog, Contents, EntityRecord } from './catalog/catalog.js';
import { Gatherer } from './catalog/gather.js';
import { Library } from './catalog/library.js';
import type { Image } from './catalog/loose-textures.js';
import { listLooseModels } from './catalog/loose.js';
import { listEntities, warnOfDuplicates } from './catalog/roster.js';
import { findPacks, type FoundPack, type Search } from './files/discover.js';
import { isSubpackNamed } from './files/manifest.js';
import { compareText } from './files/tree.js';

export interface ReadOptions {
  /** Pack folders, archives, folders that hold packs, and loose files. Later ones override earlier ones. */
  readonly inputs: readonly string[];
  /** The same, beneath the inputs. Their entities are not listed. */
  readonly bases?: readonly string[];
  /** A subpack's folder or display name, or `none`. By default each pack uses its highest memory tier. */
  readonly subpack?: string;
  /** Folders to keep out of, such as an output folder inside an input. */
  readonly exclude?: readonly string[];
  readonly limits?: Limits;
  /** How much text to hold in memory. Files on disk beyond that are read again when they are needed. */
  readonly keptBytes?: number;
}

/**
 * Reads the files, checks their syntax and notes where each definition lies. Only the inputs' entity files
 * are parsed; `PackLoader` parses the rest on demand. Throws a `UsageError` for a path or a subpack that
 * does not exist, and reports every other fault in the catalog.
 */
export function readPacks(options: ReadOptions): Catalog {
  const { inputs, bases = [], subpack, exclude = [], limits = DEFAULT_LIMITS } = options;
  const diagnostics: Diagnostic[] = [];
  const excluded = exclude.filter((path) => existsSync(path)).map((path) => realpathSync.native(path));
  const search: Search = { limits, subpack, excluded, diagnostics };
  const gatherer = new Gatherer(limits, diagnostics, options.keptBytes);
  const paths = [...bases, ...inputs];
  const found: FoundPack[] = [];
  const images: Image[] = [];
  let lacksBase = true;

  for (const [layer, path] of paths.entries()) {
    const isBase = layer < bases.length;
    const before = { definitions: gatherer.contents.definitions.length, diagnostics: diagnostics.length };
    const packs = findPacks(path, search);
    for (const pack of packs) {
      gatherer.addPack(pack, layer, isBase);
      found.push(pack);
      if (pack.image !== undefined)
        images.push({ tree: gatherer.contents.trees.length - 1, path: pack.image });
    }
    const added = gatherer.contents.definitions.slice(before.definitions);
    const suppliesResources = added.some(({ kind }) => kind !== 'behavior');
    if (suppliesResources && (isBase || packs.some(({ manifest }) => manifest?.isVanilla))) lacksBase = false;

    const isExplained =
      diagnostics.length > before.diagnostics || packs.some((pack) => pack.manifest ?? pack.image);
    if (added.length === 0 && !isExplained) {
      diagnostics.push(error('empty-input', 'holds no pack, entity, model or animation', { file: path }));
    }
  }
  if (subpack !== undefined) checkSubpackExists(subpack, found);

  const { contents } = gatherer;
  const library = new Library(contents);
  const described = listEntities(library, diagnostics);
  warnOfDuplicates(library, described, diagnostics);
  const entities = [...described, ...listLooseModels(library, described, images)];
  entities.sort((a, b) => compareText(a.id, b.id) || compareText(a.kind, b.kind));
  return { ...contents, entities, diagnostics, lacksBase, watched: watchedPaths(paths, contents, entities) };
}

function checkSubpackExists(wanted: string, packs: readonly FoundPack[]): void {
  const subpacks = packs.flatMap(({ manifest }) => manifest?.subpacks ?? []);
  if (wanted === 'none' || subpacks.some((subpack) => isSubpackNamed(subpack, wanted))) return;
  const names = [...new Set(subpacks.map(({ folder }) => JSON.stringify(folder)))];
  const choice =
    names.length > 0 ? `choose from ${names.join(', ')} or "none"` : 'these packs have no subpacks';
  throw new UsageError(`there is no subpack ${JSON.stringify(wanted)}; ${choice}`);
}

function watchedPaths(
  paths: readonly string[],
  { trees }: Contents,
  entities: readonly EntityRecord[],
): Catalog['watched'] {
  const folders = new Set<string>();
  const files = new Set<string>();
  for (const path of paths.filter((each) => existsSync(each))) {
    (statSync(path).isDirectory() ? folders : files).add(realpathSync.native(path));
  }
  for (const tree of trees)
    if (tree.kind === 'folder' && files.delete(join(tree.root, 'manifest.json'))) folders.add(tree.root);
  for (const { loose } of entities) {
    if (!loose?.texture) continue;
    const tree = trees[loose.texture.tree];
    if (tree.kind === 'folder' && !folders.has(tree.root)) files.add(join(tree.root, loose.texture.path));
  }
  return { folders: [...folders], files: [...files] };
}
