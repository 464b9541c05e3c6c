import { error, type Diagnostic } from '../../diagnostics.js';
import type { Limits } from '../../limits.js';
import type { FoundFile, FoundPack } from '../files/discover.js';
import { Store } from '../files/store.js';
import { attempt, type Tree, type TreeRecord } from '../files/tree.js';
import { outlineDocument } from '../json/document.js';
import { toUtf8 } from '../json/encoding.js';
import { Positions } from '../json/positions.js';
import { NEWEST_VERSION } from '../version.js';
import type { Contents, DefinitionRecord, FileRecord, PackRecord } from './catalog.js';
import { hashOf } from './hash.js';
import { indexFile } from './index-file.js';

/** Past this many bytes, files on disk are read again when needed, so that memory stays flat. */
export const KEPT_BYTES = 48 * 1024 * 1024;

/** Reads packs, lowest first, into the tables of a catalog. */
export class Gatherer {
  private readonly store = new Store();
  private readonly trees: TreeRecord[] = [];
  private readonly packs: PackRecord[] = [];
  private readonly files: FileRecord[] = [];
  private readonly definitions: DefinitionRecord[] = [];

  constructor(
    private readonly limits: Limits,
    private readonly diagnostics: Diagnostic[],
    private readonly keptBytes = KEPT_BYTES,
  ) {}

  get contents(): Contents {
    const { limits, trees, packs, files, definitions } = this;
    return { limits, trees, packs, files, chunks: this.store.chunks, definitions };
  }

  addPack({ tree, roots, manifest, files }: FoundPack, layer: number, isBase: boolean): void {
    if (this.trees.at(-1) !== tree.record) this.trees.push(tree.record);
    this.packs.push({
      tree: this.trees.length - 1,
      roots,
      layer,
      isBase,
      hasManifest: manifest !== undefined && manifest.type !== 'other',
      engineVersion: manifest?.engineVersion ?? NEWEST_VERSION,
    });
    tree.prefetch?.(files.map(({ path }) => path));
    for (const file of files) {
      const diagnostics = file.stray ? [] : this.diagnostics;
      attempt(diagnostics, () => this.addFile(tree, file, diagnostics));
    }
  }

  private addFile(tree: Tree, { path, inSubpack = false }: FoundFile, diagnostics: Diagnostic[]): void {
    const { store } = this;
    const name = tree.nameOf(path);
    const text = toUtf8(tree.read(path, store.scratch));
    const document = outlineDocument(name, text, this.limits, diagnostics);
    if (!document) return;

    const { bytes } = text;
    const { formatVersion, definitions, faults } = indexFile(bytes, document, this.files.length);
    let positions: Positions | undefined;
    for (const { offset, message } of faults) {
      positions ??= new Positions(bytes);
      diagnostics.push(
        error('invalid-definition', message, { file: name, ...positions.lineAndColumn(offset) }),
      );
    }
    if (definitions.length === 0 && diagnostics !== this.diagnostics) return;

    const isKept = tree.record.kind === 'archive' || store.size + bytes.length <= this.keptBytes;
    const content = isKept ? store.keep(bytes) : hashOf([bytes]);
    const pack = this.packs.length - 1;
    this.files.push({ name, pack, path, inSubpack, formatVersion, length: bytes.length, content });
    for (const definition of definitions) this.definitions.push(definition);
  }
}
