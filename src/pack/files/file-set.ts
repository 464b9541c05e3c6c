import { error, Refusal } from '../../diagnostics/diagnostic.js';
import type { Limits } from '../../diagnostics/limits.js';
import { inputFormatOf } from '../formats/index.js';
import { toUtf8, type Utf8 } from '../json/encoding.js';
import type { Version } from '../model.js';
import { hashOf } from './hash.js';
import { openTree } from './open-tree.js';
import type { Stored } from './store.js';
import type { Tree, TreeRecord } from './tree.js';

export interface PackRecord {
  /** An index into `trees`. */
  readonly tree: number;
  /** The pack's folder in that tree, after that of its chosen subpack. */
  readonly roots: readonly string[];
  /** The position of the base or input that holds it; higher ones override lower ones. */
  readonly layer: number;
  readonly isBase: boolean;
  readonly hasManifest: boolean;
  /** Readable or not: a half-saved entity must not turn its model into an entity of its own. */
  readonly hasEntityFiles: boolean;
  readonly isVanilla: boolean;
  readonly engineVersion: Version;
}

export interface FileRecord {
  /** As diagnostics show it. */
  readonly name: string;
  readonly pack: number;
  /** In the pack's tree. */
  readonly path: string;
  readonly inSubpack: boolean;
  /** Only a sign in its text speaks for it. If it is sound JSON and defines nothing, it is another program's. */
  readonly isStray: boolean;
  /** Of its text as UTF-8. */
  readonly length: number;
  /** Where the text is kept; or its hash, if it is to be read from disk again. */
  readonly content: Stored | string;
}

/** A stack of packs and their JSON files: plain data over shared memory, cheap to hand to a worker. */
export interface FileSet {
  readonly limits: Limits;
  readonly trees: readonly TreeRecord[];
  /** Lowest first. */
  readonly packs: readonly PackRecord[];
  readonly files: readonly FileRecord[];
  readonly chunks: readonly SharedArrayBuffer[];
}

const openTrees = new WeakMap<TreeRecord, Tree>();

/** What is wrong with a tree was reported when its files were gathered. */
export function treeOf({ trees, packs, limits }: FileSet, pack: number): Tree {
  const record = trees[packs[pack].tree];
  let tree = openTrees.get(record);
  if (!tree) openTrees.set(record, (tree = openTree(record, { limits, diagnostics: [] })));
  return tree;
}

/** Reads a file as JSON text in UTF-8, whatever it was saved or packed as. */
export function readText(
  tree: Tree,
  path: string,
  limits: Limits,
  allocate?: (size: number) => Buffer,
): Utf8 {
  const text = toUtf8(tree.read(path, allocate));
  const format = inputFormatOf(path);
  return format ? { ...text, bytes: format.unpack(text.bytes, tree.nameOf(path), limits) } : text;
}

/** A file's text as UTF-8. Refuses one that had to be read from disk again and is no longer the same. */
export function bytesOf(set: FileSet, file: FileRecord, allocate?: (size: number) => Buffer): Buffer {
  const { name, pack, path, length, content } = file;
  if (typeof content !== 'string') return Buffer.from(set.chunks[content.chunk], content.offset, length);
  const { bytes } = readText(treeOf(set, pack), path, set.limits, allocate);
  if (hashOf([bytes]) === content) return bytes;
  throw new Refusal(error('unreadable-file', 'changed while it was being read; run again', { file: name }));
}
