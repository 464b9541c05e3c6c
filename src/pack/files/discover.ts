import { realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { error, Refusal, UsageError, warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Limits } from '../../diagnostics/limits.js';
import { compare } from '../../util/lists.js';
import { isProjectName } from '../formats/index.js';
import { ArchiveTree } from './archive.js';
import { FolderTree, readDiskFile } from './folder.js';
import { chooseSubpack, readManifest, type Manifest } from './manifest.js';
import { sharedBuffer, sharedCopy } from './store.js';
import {
  attempt,
  filesBelow,
  findEntry,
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
  readonly isStray?: boolean;
  readonly inSubpack?: boolean;
}

export interface FoundPack {
  readonly tree: Tree;
  /** The pack's folder, after that of its chosen subpack. */
  readonly roots: readonly string[];
  readonly manifest?: Manifest;
  /** In stacking order. */
  readonly files: readonly FoundFile[];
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

const RESOURCE_FOLDERS =
  /^(entity|attachables|animations|animation_controllers|render_controllers|models|geo)$/i;
const BEHAVIOR_FOLDERS = /^entities$/i;
const BARREN_FOLDERS = /^(textures|node_modules)$/i;
const TELLING_NAME = /\.(geo|animations?|anim|entity|attachable|(animation|render)_controllers?)\.jsonc?$/i;
/** An add-on in a download in a zip is three deep; an archive that holds itself has no end. */
const MAX_ARCHIVE_NESTING = 8;

/** The packs in one input, in stacking order. A path that does not exist is a wrong call. */
export function findPacks(input: string, search: PackSearch): FoundPack[] {
  const { limits, diagnostics, ignored } = search;
  const { real, stats } = inspect(input);
  const folder = (name: string, root: string) =>
    new FolderTree({ kind: 'folder', name, root }, limits, diagnostics, ignored);
  if (stats.isDirectory()) return packsIn(folder(input, real), '', search, 0);

  const path = basename(real);
  if (isJsonName(input) || isProjectName(input) || isImageName(input)) {
    const tree = folder(dirname(path === basename(input) ? input : real), dirname(real));
    if (isImageName(input)) return [{ tree, roots: [''], files: [], image: path }];
    return path === 'manifest.json'
      ? packsIn(tree, '', search, 0)
      : [{ tree, roots: [''], files: [{ path }] }];
  }
  const packs = attempt(diagnostics, () => {
    const bytes = readDiskFile(real, input, limits, sharedBuffer);
    return packsIn(
      new ArchiveTree({ kind: 'archive', name: input, bytes }, limits, diagnostics),
      '',
      search,
      1,
    );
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
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new UsageError(
      `${input}: ${code === 'ENOENT' ? 'no such file or folder' : `cannot be opened (${code})`}`,
    );
  }
  throw new UsageError(`${input}: not a file or a folder`);
}

function packsIn(tree: Tree, folder: string, search: PackSearch, nesting: number): FoundPack[] {
  const manifestFile = manifestIn(tree, folder);
  const manifest = manifestFile && readManifest(tree, manifestFile.path, search.limits, search.diagnostics);
  if (manifest?.type === 'resources' || manifest?.type === 'behavior')
    return [wholePack(tree, folder, manifest, search)];

  const entries = tree.list(folder);
  const named = (pattern: RegExp) =>
    entries.filter((entry) => entry.isFolder && pattern.test(entry.name) && !manifestIn(tree, entry.path));
  // A behaviour pack has animations and controllers too, which are not the client's.
  const isBehavior =
    named(BEHAVIOR_FOLDERS).length > 0 && named(/^(entity|attachables|models|geo)$/i).length === 0;
  const own = named(isBehavior ? BEHAVIOR_FOLDERS : RESOURCE_FOLDERS);
  const files: FoundFile[] = jsonBelow(tree, own).map((path) => ({ path }));

  const beside = entries.filter(
    (entry) => !entry.isFolder && isJsonName(entry.name) && entry !== manifestFile,
  );
  if (folder === '' || beside.some(({ name }) => TELLING_NAME.test(name))) {
    files.push(...beside.map(({ name, path }) => ({ path, isStray: !TELLING_NAME.test(name) })));
  }

  // Inside a pack a project is the source of a model that is already there, so only here do they count.
  const searched = new Set([...own, ...named(RESOURCE_FOLDERS)]);
  for (const entry of entries) {
    if (searched.has(entry))
      for (const path of filesBelow(tree, entry.path, isProjectName)) files.push({ path });
    else if (!entry.isFolder && isProjectName(entry.name)) files.push({ path: entry.path });
  }

  const packs: FoundPack[] = files.length > 0 ? [{ tree, roots: [folder], manifest, files }] : [];
  const taken = new Set([...searched, ...named(BARREN_FOLDERS)]);
  return packs.concat(
    entries.flatMap((entry) => {
      if (entry.isFolder) return taken.has(entry) ? [] : packsIn(tree, entry.path, search, nesting);
      // A mod's folder is full of libraries, so a jar counts only when it is named as an input.
      if (!isArchiveName(entry.name) || /\.jar$/i.test(entry.name)) return [];
      return attempt(search.diagnostics, () => packsInArchive(tree, entry.path, search, nesting + 1)) ?? [];
    }),
  );
}

function packsInArchive(outer: Tree, path: string, search: PackSearch, nesting: number): FoundPack[] {
  const name = outer.nameOf(path);
  if (nesting > MAX_ARCHIVE_NESTING) {
    const message = `archives are nested more than ${MAX_ARCHIVE_NESTING} deep; unpack the outer ones`;
    throw new Refusal(error('unreadable-file', message, { file: name }));
  }
  const bytes = sharedCopy(outer.read(path, sharedBuffer));
  const budget = outer instanceof ArchiveTree ? outer.budget : undefined;
  const tree = new ArchiveTree({ kind: 'archive', name, bytes }, search.limits, search.diagnostics, budget);
  return packsIn(tree, '', search, nesting);
}

function manifestIn(tree: Tree, folder: string): TreeEntry | undefined {
  const entry = findEntry(tree, folder, 'manifest.json') ?? findEntry(tree, folder, 'pack_manifest.json');
  return entry?.isFolder ? undefined : entry;
}

function wholePack(tree: Tree, folder: string, manifest: Manifest, search: PackSearch): FoundPack {
  const pattern = manifest.type === 'behavior' ? BEHAVIOR_FOLDERS : RESOURCE_FOLDERS;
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
