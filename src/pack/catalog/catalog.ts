import type { Diagnostic } from '../../diagnostics.js';
import type { Limits } from '../../limits.js';
import type { Stored } from '../files/store.js';
import type { TreeRecord } from '../files/tree.js';
import type { Version } from '../model.js';

export type EntityKind = 'entity' | 'attachable';
export type DefinitionKind =
  EntityKind | 'animation' | 'controller' | 'renderController' | 'geometry' | 'behavior';

export interface PackRecord {
  /** An index into `trees`. */
  readonly tree: number;
  /** The pack's folder in that tree, after that of its chosen subpack. */
  readonly roots: readonly string[];
  /** The position of the base or input that holds it; higher ones override lower ones. */
  readonly layer: number;
  readonly isBase: boolean;
  readonly hasManifest: boolean;
  readonly engineVersion: Version;
}

export interface FileRecord {
  /** As diagnostics show it. */
  readonly name: string;
  readonly pack: number;
  /** In the pack's tree. */
  readonly path: string;
  readonly inSubpack: boolean;
  /** 0 where the file gives none. */
  readonly formatVersion: Version;
  /** Of its text as UTF-8. */
  readonly length: number;
  /** Where the text is kept; or its hash, if it is to be read from disk again. */
  readonly content: Stored | string;
}

/** One definition's bytes in a file. */
export interface DefinitionRecord {
  readonly kind: DefinitionKind;
  readonly id: string;
  readonly file: number;
  /** Its JSON path: the document's key, and the key or index below that, if any. */
  readonly section: string;
  readonly key: string | number | undefined;
  readonly start: number;
  readonly end: number;
  /** The geometry that it inherits from. */
  readonly parent: string | undefined;
}

/** A model and the animations that were paired with it, in place of an entity file. */
export interface LooseModel {
  /** Short names with their definitions. */
  readonly playables: readonly (readonly [string, number])[];
  /** A path from the root of one of the trees. */
  readonly texture?: { readonly tree: number; readonly path: string };
}

export interface EntityRecord {
  readonly id: string;
  readonly kind: EntityKind;
  /** The bytes of JSON that it uses: a guide to how long it takes to bake. */
  readonly weight: number;
  /** Its own definition. For a loose model that is its geometry, or its first animation if it has none. */
  readonly definition: number;
  /** Every definition that it uses, its own included. */
  readonly uses: readonly number[];
  readonly loose?: LooseModel;
}

/** The files of a stack of packs, and where each definition lies in them. */
export interface Contents {
  readonly limits: Limits;
  readonly trees: readonly TreeRecord[];
  readonly packs: readonly PackRecord[];
  readonly files: readonly FileRecord[];
  readonly chunks: readonly SharedArrayBuffer[];
  /** In stacking order. Other records name a definition by its index here. */
  readonly definitions: readonly DefinitionRecord[];
}

/** Plain data over shared memory, so that it is cheap to hand to a worker. */
export interface Catalog extends Contents {
  /** The inputs' entities, sorted by id and then kind. */
  readonly entities: readonly EntityRecord[];
  /** What is wrong with whole files and packs. Faults inside a definition come with the entities that use it. */
  readonly diagnostics: readonly Diagnostic[];
  /** There is no resource pack among the bases, and no input is the vanilla pack. */
  readonly lacksBase: boolean;
  /** The real paths of the inputs and bases, and of the textures beside loose files. */
  readonly watched: { readonly folders: readonly string[]; readonly files: readonly string[] };
}
