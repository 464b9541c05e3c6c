import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Limits } from '../../diagnostics/limits.js';
import { append } from '../../util/lists.js';
import { Positions } from '../json/positions.js';
import { isModelClassName, linksIn, type Link } from '../pairing/links.js';
import type { FoundFile, FoundPack, PackSearch } from './discover.js';
import { readText, type FileRecord } from './file-set.js';
import { hashOf } from './hash.js';
import { ANY_DEFINITION, BEGINNING, mayBeModelPart, misplacedFiles, showsSign } from './layout.js';
import type { Store } from './store.js';
import { attempt, type Tree } from './tree.js';

export interface LayeredPack extends FoundPack {
  /** The position of the base or input that holds it. */
  readonly layer: number;
}

export interface ReadFiles {
  /** The packs, without the files and the folders that turned out to be another program's. */
  readonly kept: LayeredPack[];
  readonly files: FileRecord[];
  readonly misplaced: FileRecord[];
  readonly links: Link[];
  /** Those with a file that could not be read. */
  readonly failedLayers: Set<number>;
}

/** Reads the files of the packs into the store. The first `baseCount` layers are bases. */
export function readFound(
  found: readonly LayeredPack[],
  baseCount: number,
  store: Store,
  { limits, diagnostics }: PackSearch,
): ReadFiles {
  const reader = new FileReader(store, limits);
  const read: ReadFiles = {
    kept: [],
    files: [],
    misplaced: [],
    links: reader.links,
    failedLayers: new Set(),
  };
  for (const [index, pack] of found.entries()) {
    const { tree, layer, manifest, roots } = pack;
    const position = read.kept.length;
    const own = pack.files.filter((file) => {
      const record = attempt(diagnostics, () => reader.read(tree, file, position, diagnostics));
      if (record) read.files.push(record);
      else if (record === undefined) read.failedLayers.add(layer);
      return record !== null;
    });

    if (layer >= baseCount && manifest?.type === 'resources') {
      const reported = diagnostics.length;
      for (const path of misplacedFiles(tree, roots[roots.length - 1])) {
        const record = attempt([], () => reader.read(tree, { path, sign: ANY_DEFINITION }, position, []));
        if (record) read.misplaced.push(record);
      }
      // A bad link or folder does no harm where the game does not look.
      diagnostics.length = reported;
    }

    // An input keeps at least one pack, since its images may be of use to another.
    const isInputsLast = found[index + 1]?.layer !== layer && read.kept.at(-1)?.layer !== layer;
    if (own.length > 0 || pack.files.length === 0 || isInputsLast) read.kept.push({ ...pack, files: own });
  }
  return read;
}

class FileReader {
  /** From the files that turned out to be a mod's own. */
  readonly links: Link[] = [];

  constructor(
    private readonly store: Store,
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
