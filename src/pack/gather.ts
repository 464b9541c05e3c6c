import { existsSync, realpathSync } from 'node:fs';
import { UsageError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { DEFAULT_LIMITS, type Limits } from '../diagnostics/limits.js';
import { sum } from '../util/lists.js';
import { findPacks, isEntityPath, type FoundPack, type PackSearch } from './files/discover.js';
import type { FileRecord, FileSet, PackRecord } from './files/file-set.js';
import { hashOf } from './files/hash.js';
import { pairableImages, type ImageFile } from './files/images.js';
import { isSubpackNamed } from './files/manifest.js';
import { readFound, type LayeredPack } from './files/read-found.js';
import { Store } from './files/store.js';
import { findEntry } from './files/tree.js';
import type { Dialect } from './model.js';
import type { Link } from './pairing/links.js';
import type { Pairings } from './pairing/stated.js';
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
  /** What belongs to models without an entity file, where the evidence misleads. */
  readonly pairings?: Pairings;
  /** How much text to hold in memory. Files on disk beyond that are read again when they are needed. */
  readonly keptBytes?: number;
  /** Told how many files the inputs hold, before any is read. */
  readonly onListed?: (count: number) => void;
}

export interface Gathered extends FileSet {
  /** The bases and then the inputs, as they were given. */
  readonly layers: readonly { readonly path: string; readonly isReported: boolean }[];
  readonly images: readonly ImageFile[];
  readonly links: readonly Link[];
  readonly pairings?: Pairings;
  /** Those of the inputs that look like definitions, but that the game never reads. */
  readonly misplaced: readonly FileRecord[];
  readonly dialect?: Dialect;
  readonly diagnostics: readonly Diagnostic[];
  /** While this stays the same, so does every entity and diagnostic. Of textures, only sizes are covered. */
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
    pairings,
    ignore = [],
    limits = DEFAULT_LIMITS,
    keptBytes = KEPT_BYTES,
  } = options;
  const diagnostics: Diagnostic[] = [];
  const ignored = ignore.filter((path) => existsSync(path)).map((path) => realpathSync.native(path));
  const search: PackSearch = { limits, subpack, ignored, diagnostics };

  const found: LayeredPack[] = [];
  const layers = [...bases, ...inputs].map((path, layer) => {
    const before = diagnostics.length;
    for (const pack of findPacks(path, search)) found.push({ ...pack, layer });
    return { path, isReported: diagnostics.length > before };
  });
  if (subpack !== undefined) checkSubpackExists(subpack, found);
  options.onListed?.(sum(found, ({ layer, files }) => (layer < bases.length ? 0 : files.length)));

  const store = new Store(keptBytes);
  const { kept, files, misplaced, links, failedLayers } = readFound(found, bases.length, store, search);
  for (const layer of failedLayers) layers[layer].isReported = true;

  const treeIndices = new Map([...new Set(kept.map(({ tree }) => tree))].map((tree, index) => [tree, index]));
  const packs = kept.map(({ tree, roots, layer, manifest, files: own, isInMod }): PackRecord => ({
    tree: treeIndices.get(tree) ?? 0,
    roots,
    layer,
    isBase: layer < bases.length,
    hasManifest: manifest !== undefined && manifest.type !== 'other',
    hasEntityFiles:
      !isInMod &&
      (own.some(({ path }) => isEntityPath(path, roots)) ||
        // The folder or its archive may be what could not be read.
        (layers[layer].isReported && findEntry(tree, roots[roots.length - 1], 'entity') !== undefined)),
    isVanilla: manifest?.isVanilla ?? false,
    engineVersion: manifest?.engineVersion ?? NEWEST_VERSION,
  }));
  const images = pairableImages(kept, packs);

  const contents = { limits, packs, files, misplaced, layers, images, links, pairings, dialect, diagnostics };
  let digest: string | undefined;
  return {
    ...contents,
    trees: [...treeIndices.keys()].map(({ record }) => record),
    chunks: store.chunks,
    get digest() {
      return (digest ??= hashOf([JSON.stringify(contents), ...store.filled()]));
    },
  };
}

function checkSubpackExists(wanted: string, packs: readonly FoundPack[]): void {
  const subpacks = packs.flatMap(({ manifest }) => manifest?.subpacks ?? []);
  if (wanted === 'none' || subpacks.some((subpack) => isSubpackNamed(subpack, wanted))) return;
  const names = [...new Set(subpacks.map(({ folder }) => JSON.stringify(folder)))];
  const choice =
    names.length > 0 ? `choose from ${names.join(', ')} or "none"` : 'these packs have no subpacks';
  throw new UsageError(`there is no subpack ${JSON.stringify(wanted)}; ${choice}`);
}
