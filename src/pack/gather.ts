import { existsSync, realpathSync } from 'node:fs';
import { UsageError, warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { DEFAULT_LIMITS, type Limits } from '../diagnostics/limits.js';
import {
  findPacks,
  isEntityPath,
  type FoundFile,
  type FoundPack,
  type PackSearch,
} from './files/discover.js';
import { readText, type FileRecord, type FileSet, type PackRecord } from './files/file-set.js';
import { hashOf } from './files/hash.js';
import { isSubpackNamed } from './files/manifest.js';
import { Store } from './files/store.js';
import { pairableImages } from './files/images.js';
import { attempt, type Tree } from './files/tree.js';
import { Positions } from './json/positions.js';
import type { Dialect } from './model.js';
import { NEWEST_VERSION } from './version.js';

export { readTexture } from './textures.js';

export interface GatherOptions {
  /** Pack folders, archives, folders that hold packs, and loose files. Later ones override earlier ones. */
  readonly inputs: readonly string[];
  /** The same, beneath the inputs. Their entities are not baked. */
  readonly bases?: readonly string[];
  /** A subpack's folder or display name, or `none`. By default each pack uses its highest memory tier. */
  readonly subpack?: string;
  /** Folders to keep out of, such as an output folder inside an input. */
  readonly ignore?: readonly string[];
  readonly limits?: Limits;
  /** For every file. By default a pack has the game's, and a loose model or a project has the mods'. */
  readonly dialect?: Dialect;
  /** How much text to hold in memory. Files on disk beyond that are read again when they are needed. */
  readonly keptBytes?: number;
}

/** An image that a model without an entity file may take. */
export interface ImageFile {
  readonly pack: number;
  /** In the pack's tree. */
  readonly path: string;
  /** It was itself given as an input. */
  readonly isGiven: boolean;
}

export interface Gathered extends FileSet {
  /** The bases and then the inputs, as they were given. */
  readonly layers: readonly { readonly path: string; readonly isReported: boolean }[];
  readonly images: readonly ImageFile[];
  readonly dialect?: Dialect;
  readonly diagnostics: readonly Diagnostic[];
  /** While this stays the same, so does every entity and diagnostic. Textures' contents are not covered. */
  readonly digest: string;
}

/** A pack of 500 entities and its base take 18 MB. The bound keeps memory flat for many times that. */
const KEPT_BYTES = 32 * 1024 * 1024;

/**
 * Finds the packs and reads their files, parsing only the manifests. Throws a `UsageError` for a path or
 * a subpack that does not exist, and reports every other fault.
 */
export function gatherPacks(options: GatherOptions): Gathered {
  const {
    inputs,
    bases = [],
    subpack,
    dialect,
    ignore = [],
    limits = DEFAULT_LIMITS,
    keptBytes = KEPT_BYTES,
  } = options;
  const diagnostics: Diagnostic[] = [];
  const ignored = ignore.filter((path) => existsSync(path)).map((path) => realpathSync.native(path));
  const search: PackSearch = { limits, subpack, ignored, diagnostics };

  const found: (FoundPack & { layer: number })[] = [];
  const layers = [...bases, ...inputs].map((path, layer) => {
    const before = diagnostics.length;
    for (const pack of findPacks(path, search)) found.push({ ...pack, layer });
    return { path, isReported: diagnostics.length > before };
  });
  if (subpack !== undefined) checkSubpackExists(subpack, found);

  const treeIndices = new Map(
    [...new Set(found.map(({ tree }) => tree))].map((tree, index) => [tree, index]),
  );
  const packs = found.map(({ tree, roots, layer, manifest, files }): PackRecord => ({
    tree: treeIndices.get(tree) ?? 0,
    roots,
    layer,
    isBase: layer < bases.length,
    hasManifest: manifest !== undefined && manifest.type !== 'other',
    hasEntityFiles: files.some(({ path }) => isEntityPath(path, roots)),
    isVanilla: manifest?.isVanilla ?? false,
    engineVersion: manifest?.engineVersion ?? NEWEST_VERSION,
  }));
  const images = found.flatMap((each, pack): ImageFile[] => {
    if (each.image !== undefined) return [{ pack, path: each.image, isGiven: true }];
    return packs[pack].isBase || packs[pack].hasEntityFiles
      ? []
      : pairableImages(each).map((path) => ({ pack, path, isGiven: false }));
  });

  const store = new Store(keptBytes);
  const files = found.flatMap(({ tree, files: own, layer }, pack) => {
    return own.flatMap((file) => {
      const reports = file.isStray ? [] : diagnostics;
      const record = attempt(reports, () => readFile(tree, file, pack, store, limits, reports));
      if (!record && !file.isStray) layers[layer].isReported = true;
      return record ?? [];
    });
  });

  const trees = [...treeIndices.keys()].map(({ record }) => record);
  let digest: string | undefined;
  return {
    ...{ limits, trees, packs, files, chunks: store.chunks, layers, images, dialect, diagnostics },
    get digest() {
      return (digest ??= hashOf([
        JSON.stringify([limits, layers, packs, files, images, dialect, diagnostics]),
        ...store.filled(),
      ]));
    },
  };
}

function readFile(
  tree: Tree,
  file: FoundFile,
  pack: number,
  store: Store,
  limits: Limits,
  diagnostics: Diagnostic[],
): FileRecord {
  const { path, inSubpack = false, isStray = false } = file;
  const name = tree.nameOf(path);
  const { bytes, guess } = readText(tree, path, limits, store.scratch);
  if (guess) {
    const message = `the file is not valid UTF-8 or UTF-16, and is read as ${guess.reading}; save it as UTF-8`;
    const position = new Positions(bytes).lineAndColumn(guess.offset);
    diagnostics.push(warning('unknown-encoding', message, { file: name, ...position }));
  }
  const isKept = tree.record.kind === 'archive' || store.hasRoomFor(bytes);
  const content = isKept ? store.keep(bytes) : hashOf([bytes]);
  return { name, pack, path, inSubpack, isStray, length: bytes.length, content };
}

function checkSubpackExists(wanted: string, packs: readonly FoundPack[]): void {
  const subpacks = packs.flatMap(({ manifest }) => manifest?.subpacks ?? []);
  if (wanted === 'none' || subpacks.some((subpack) => isSubpackNamed(subpack, wanted))) return;
  const names = [...new Set(subpacks.map(({ folder }) => JSON.stringify(folder)))];
  const choice =
    names.length > 0 ? `choose from ${names.join(', ')} or "none"` : 'these packs have no subpacks';
  throw new UsageError(`there is no subpack ${JSON.stringify(wanted)}; ${choice}`);
}
