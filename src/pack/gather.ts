import { existsSync, realpathSync } from 'node:fs';
import { UsageError, warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { DEFAULT_LIMITS, type Limits } from '../diagnostics/limits.js';
import { append, sum } from '../util/lists.js';
import {
  findPacks,
  isEntityPath,
  type FoundFile,
  type FoundPack,
  type PackSearch,
} from './files/discover.js';
import { readText, type FileRecord, type FileSet, type PackRecord } from './files/file-set.js';
import { hashOf } from './files/hash.js';
import { ANY_DEFINITION, BEGINNING, mayBeModelPart, misplacedFiles, showsSign } from './files/layout.js';
import { isSubpackNamed } from './files/manifest.js';
import { Store } from './files/store.js';
import { pairableImages, type ImageFile } from './files/images.js';
import { attempt, findEntry, type Tree } from './files/tree.js';
import { isProjectName } from './formats/index.js';
import { Positions } from './json/positions.js';
import type { Dialect } from './model.js';
import { isModelClassName, linksIn, type Link } from './pairing/links.js';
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

  const found: (FoundPack & { layer: number })[] = [];
  const layers = [...bases, ...inputs].map((path, layer) => {
    const before = diagnostics.length;
    for (const pack of findPacks(path, search)) found.push({ ...pack, layer });
    return { path, isReported: diagnostics.length > before };
  });
  if (subpack !== undefined) checkSubpackExists(subpack, found);
  options.onListed?.(sum(found, ({ layer, files }) => (layer < bases.length ? 0 : files.length)));

  const reader = new FileReader(new Store(keptBytes), limits);
  const kept: (FoundPack & { layer: number })[] = [];
  const files: FileRecord[] = [];
  const misplaced: FileRecord[] = [];
  const filled = new Set<number>();
  for (const [index, pack] of found.entries()) {
    const { tree, layer } = pack;
    const own = pack.files.filter((file) => {
      const record = attempt(diagnostics, () => reader.read(tree, file, kept.length, diagnostics));
      if (record) files.push(record);
      else if (record === undefined) layers[layer].isReported = true;
      return record !== null;
    });
    const reported = diagnostics.length;
    const isInputPack = layer >= bases.length && pack.manifest?.type === 'resources';
    const outOfPlace = isInputPack ? misplacedFiles(tree, pack.roots[pack.roots.length - 1]) : [];
    // A bad link or folder does no harm where the game does not look.
    diagnostics.length = reported;
    for (const path of outOfPlace) {
      const record = attempt([], () => reader.read(tree, { path, sign: ANY_DEFINITION }, kept.length, []));
      if (record) misplaced.push(record);
    }
    // An input's last folder stands for it if none holds anything, since its images may still be of use.
    const isLastChance = found[index + 1]?.layer !== layer && !filled.has(layer);
    if (own.length === 0 && pack.files.length > 0 && !isLastChance) continue;
    kept.push({ ...pack, files: own });
    filled.add(layer);
  }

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
  const images = pairableImages(kept, imageWanter(kept, packs));

  const { store, links } = reader;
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

/** Tells the packs that may hold models without an entity file, and the inputs that hold nothing but images. */
function imageWanter(found: readonly FoundPack[], packs: readonly PackRecord[]): (pack: number) => boolean {
  const isAnyDescribed = packs.some(({ isBase, hasEntityFiles }) => !isBase && hasEntityFiles);
  const mayBeLoose = packs.map(
    ({ isBase, hasEntityFiles, hasManifest }, pack) =>
      !isBase &&
      !hasEntityFiles &&
      !(hasManifest && isAnyDescribed) &&
      found[pack].manifest?.type !== 'behavior',
  );
  const hasModels = found.map(
    ({ files }, pack) => mayBeLoose[pack] && files.some(({ path }) => !isProjectName(path)),
  );
  const isAnyLoose = hasModels.includes(true);
  return (pack) => hasModels[pack] || (isAnyLoose && mayBeLoose[pack] && found[pack].files.length === 0);
}

class FileReader {
  /** From the files that turned out to be a mod's own. */
  readonly links: Link[] = [];

  constructor(
    readonly store: Store,
    private readonly limits: Limits,
  ) {}

  /** `null` for a file that is not meant for us. */
  read(tree: Tree, file: FoundFile, pack: number, diagnostics: Diagnostic[]): FileRecord | null {
    const { path, inSubpack = false, sign } = file;
    const { store } = this;
    const name = tree.nameOf(path);
    if (isModelClassName(path)) {
      append(this.links, linksIn(name, attempt([], () => tree.read(path)) ?? Buffer.alloc(0)));
      return null;
    }
    const readAll = () => readText(tree, path, this.limits, store.scratch);
    const text = sign && !mayBeModelPart(path) ? attempt([], readAll) : readAll();
    if (!text) return null;
    const { bytes, guess } = text;
    if (sign && !showsSign(bytes, sign) && !(mayBeModelPart(path) && showsSign(bytes, BEGINNING))) {
      append(this.links, linksIn(name, bytes));
      return null;
    }
    if (guess) {
      const message = `the file is not valid UTF-8 or UTF-16, and is read as ${guess.reading}; save it as UTF-8`;
      const position = new Positions(bytes).lineAndColumn(guess.offset);
      diagnostics.push(warning('unknown-encoding', message, { file: name, ...position }));
    }
    const isKept = tree.record.kind === 'archive' || store.hasRoomFor(bytes);
    const content = isKept ? store.keep(bytes) : hashOf([bytes]);
    return { name, pack, path, inSubpack, isStray: sign !== undefined, length: bytes.length, content };
  }
}

function checkSubpackExists(wanted: string, packs: readonly FoundPack[]): void {
  const subpacks = packs.flatMap(({ manifest }) => manifest?.subpacks ?? []);
  if (wanted === 'none' || subpacks.some((subpack) => isSubpackNamed(subpack, wanted))) return;
  const names = [...new Set(subpacks.map(({ folder }) => JSON.stringify(folder)))];
  const choice =
    names.length > 0 ? `choose from ${names.join(', ')} or "none"` : 'these packs have no subpacks';
  throw new UsageError(`there is no subpack ${JSON.stringify(wanted)}; ${choice}`);
}
