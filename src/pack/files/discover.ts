import { realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { error, Refusal, UsageError, warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Limits } from '../../diagnostics/limits.js';
import { append, compare } from '../../util/lists.js';
import { isProjectName } from '../formats/index.js';
import { isModelClassName } from '../pairing/links.js';
import { readDiskFile } from './folder.js';
import * as layout from './layout.js';
import { chooseSubpack, manifestIn, readManifest, type Manifest } from './manifest.js';
import { openTree } from './open-tree.js';
import { sharedBuffer, sharedCopy } from './store.js';
import {
  attempt,
  filesBelow,
  findPath,
  isArchiveName,
  isImageName,
  isJsonName,
  safeSegments,
  type Tree,
  type TreeEntry,
} from './tree.js';

export interface FoundFile {
  readonly path: string;
  /** Where its name and folder leave open whether it is meant for us, it counts only if its text matches this. */
  readonly sign?: RegExp;
  readonly inSubpack?: boolean;
}

export interface FoundPack {
  readonly tree: Tree;
  /** The pack's folder, after that of its chosen subpack. */
  readonly roots: readonly string[];
  readonly manifest?: Manifest;
  /** In stacking order. */
  readonly files: readonly FoundFile[];
  /** It is one file that was given as an input. */
  readonly isSingleFile?: boolean;
  readonly isInMod?: boolean;
  /** An image that was itself given as an input. */
  readonly image?: string;
}

export interface PackSearch {
  readonly limits: Limits;
  readonly subpack?: string;
  /** Real paths of folders to keep out of. */
  readonly ignored: readonly string[];
  readonly diagnostics: Diagnostic[];
}

/** An add-on in a download in a zip is three deep; an archive that holds itself has no end. */
const MAX_ARCHIVE_NESTING = 8;

/** The packs in one input, in stacking order. A path that does not exist is a wrong call. */
export function findPacks(input: string, search: PackSearch): FoundPack[] {
  const { limits, diagnostics } = search;
  const { real, stats } = inspect(input);
  const folder = (name: string, root: string) => openTree({ kind: 'folder', name, root }, search);
  if (stats.isDirectory()) {
    const tree = folder(input, real);
    const packs = packsIn(tree, '', search, { nesting: 0, isInMod: layout.isInModAssets(real) });
    // It may hold the textures of another input's models.
    return packs.length > 0 ? packs : [{ tree, roots: [''], files: [] }];
  }

  const path = basename(real);
  if (isJsonName(input) || isProjectName(input) || isImageName(input)) {
    const tree = folder(dirname(path === basename(input) ? input : real), dirname(real));
    if (isImageName(input)) return [{ tree, roots: [''], files: [], image: path }];
    return path === 'manifest.json'
      ? packsIn(tree, '', search, { nesting: 0 })
      : [{ tree, roots: [''], files: [{ path }], isSingleFile: true }];
  }
  const packs = attempt(diagnostics, () => {
    const bytes = readDiskFile(real, input, limits, sharedBuffer);
    return packsIn(openTree({ kind: 'archive', name: input, bytes }, search), '', search, { nesting: 1 });
  });
  return packs ?? [];
}

/** Whether a file lies where a pack keeps its entities. GeckoLib mods sort their models into `entity` folders too. */
export function isEntityPath(path: string, roots: readonly string[]): boolean {
  const isInFolder = (root: string) => /^\/?(entity|attachables)\//i.test(path.slice(root.length));
  return roots.some(isInFolder) && !/\.(geo|animation)\.json$/i.test(path) && !isProjectName(path);
}

function inspect(input: string): { real: string; stats: Stats } {
  try {
    const real = realpathSync.native(input);
    const stats = statSync(real);
    if (stats.isDirectory() || stats.isFile()) return { real, stats };
  } catch (thrown) {
    const { code } = thrown as NodeJS.ErrnoException;
    throw new UsageError(
      `${input}: ${code === 'ENOENT' ? 'no such file or folder' : `cannot be opened (${code})`}`,
    );
  }
  throw new UsageError(`${input}: not a file or a folder`);
}

/** What the folders around one say of it. */
interface Surroundings {
  /** How many archives it lies in. */
  readonly nesting: number;
  /** In a Java mod, `entity`, `models` and `animations` also hold the JSON of Java and of other mods. */
  readonly isInMod?: boolean;
  /** Only files whose name or folder speaks for them are read here. */
  readonly isUnlikely?: boolean;
}

function packsIn(tree: Tree, folder: string, search: PackSearch, around: Surroundings): FoundPack[] {
  const manifestFile = manifestIn(tree, folder);
  const manifest = manifestFile && readManifest(tree, manifestFile.path, search.limits, search.diagnostics);
  if (manifest?.type === 'resources' || manifest?.type === 'behavior')
    return [wholePack(tree, folder, manifest, search)];

  const entries = layout.withoutBuildOutput(tree.list(folder)).filter((entry) => entry !== manifestFile);
  const isInMod = around.isInMod || layout.isModFolder(entries);
  const named = (pattern: RegExp) =>
    entries.filter((entry) => entry.isFolder && pattern.test(entry.name) && !manifestIn(tree, entry.path));
  const resources = named(layout.RESOURCE_FOLDERS);
  // A behaviour pack has animations and controllers too, which are not the client's.
  const isBehavior =
    named(layout.BEHAVIOR_FOLDERS).length > 0 && named(/^(entity|attachables|models|geo)$/i).length === 0;
  const own = isBehavior ? named(layout.BEHAVIOR_FOLDERS) : resources;
  const found = (path: string, sign?: RegExp): FoundFile =>
    layout.TELLING_NAME.test(path) ? { path } : { path, sign };
  const files = jsonBelow(tree, own).map((path) => found(path, isInMod ? layout.ANY_DEFINITION : undefined));

  const beside = entries.filter(({ isFolder, name }) => !isFolder && isJsonName(name));
  const isPromising = folder === '' || beside.some(({ name }) => layout.TELLING_NAME.test(name));
  if (isPromising || !around.isUnlikely) {
    for (const { path } of beside)
      files.push(found(path, isPromising ? layout.ANY_DEFINITION : layout.MODEL_PART));
  }

  // Inside a pack a project is the source of a model that is already there, so only here do they count.
  const searched = new Set([...own, ...resources]);
  for (const entry of entries) {
    const paths = searched.has(entry)
      ? filesBelow(tree, entry.path, () => true)
      : entry.isFolder
        ? []
        : [entry.path];
    for (const path of paths) {
      if (isProjectName(path) || (isInMod && isModelClassName(path))) files.push({ path });
    }
  }

  const packs: FoundPack[] = files.length > 0 ? [{ tree, roots: [folder], manifest, files, isInMod }] : [];
  const holdsPacks = entries.some(({ isFolder, path }) => isFolder && manifestIn(tree, path));
  const isForGame = !isInMod && (holdsPacks || isBehavior || named(/^(entity|attachables)$/i).length > 0);
  const skipped = new Set([
    ...searched,
    ...named(layout.BARREN_FOLDERS),
    ...(holdsPacks ? named(layout.REFERENCE_FOLDERS) : []),
  ]);
  for (const entry of entries) {
    if (entry.isFolder && !skipped.has(entry)) {
      const isUnlikely = around.isUnlikely || isForGame || layout.UNLIKELY_FOLDERS.test(entry.name);
      append(packs, packsIn(tree, entry.path, search, { nesting: around.nesting, isInMod, isUnlikely }));
    } else if (!entry.isFolder && isArchiveName(entry.name) && !/\.jar$/i.test(entry.name)) {
      // A mod's folder is full of libraries, so a jar counts only when it is named as an input.
      const open = () => packsInArchive(tree, entry.path, search, around.nesting + 1);
      append(packs, attempt(search.diagnostics, open) ?? []);
    }
  }
  return packs;
}

function packsInArchive(outer: Tree, path: string, search: PackSearch, nesting: number): FoundPack[] {
  const name = outer.nameOf(path);
  if (nesting > MAX_ARCHIVE_NESTING) {
    const message = `archives are nested more than ${MAX_ARCHIVE_NESTING} deep; unpack the outer ones`;
    throw new Refusal(error('unreadable-file', message, { file: name }));
  }
  const bytes = sharedCopy(outer.read(path, sharedBuffer));
  const budget = nesting > 1 ? outer.budget : undefined;
  return packsIn(openTree({ kind: 'archive', name, bytes }, { ...search, budget }), '', search, { nesting });
}

function wholePack(tree: Tree, folder: string, manifest: Manifest, search: PackSearch): FoundPack {
  const pattern = manifest.type === 'behavior' ? layout.BEHAVIOR_FOLDERS : layout.RESOURCE_FOLDERS;
  const filesOf = (root: string) =>
    jsonBelow(
      tree,
      tree.list(root).filter((entry) => entry.isFolder && pattern.test(entry.name)),
    );
  const subpack = subpackFolder(tree, folder, manifest, search);
  if (subpack === undefined)
    return { tree, roots: [folder], manifest, files: filesOf(folder).map((path) => ({ path })) };

  // A subpack's file takes the place of the pack's file at the same path.
  const inside = (root: string, path: string) => path.slice(root ? root.length + 1 : 0).toLowerCase();
  const overlay = filesOf(subpack);
  const replaced = new Set(overlay.map((path) => inside(subpack, path)));
  const kept = filesOf(folder).filter((path) => !replaced.has(inside(folder, path)));
  const files = [...kept.map((path) => ({ path })), ...overlay.map((path) => ({ path, inSubpack: true }))];
  return { tree, roots: [subpack, folder], manifest, files };
}

function subpackFolder(
  tree: Tree,
  folder: string,
  manifest: Manifest,
  search: PackSearch,
): string | undefined {
  const subpack = chooseSubpack(manifest.subpacks, search.subpack);
  if (!subpack) return undefined;
  const segments = safeSegments(subpack.folder);
  const entry = segments && findPath(tree, folder, ['subpacks', ...segments]);
  if (entry?.isFolder) return entry.path;
  // An empty subpack is the usual way to offer the pack as it is, so only one asked for is missed.
  if (search.subpack !== undefined) {
    const message = `the subpack "${subpack.folder}" has no folder under subpacks/; the pack is read without it`;
    search.diagnostics.push(warning('missing-subpack', message, { file: tree.nameOf(folder) }));
  }
  return undefined;
}

function jsonBelow(tree: Tree, folders: readonly TreeEntry[]): string[] {
  return folders.flatMap(({ path }) => filesBelow(tree, path, isJsonName)).sort(compare);
}
