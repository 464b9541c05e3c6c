import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { FileRecord, FileSet } from '../files/file-set.js';
import type { Dialect, Version } from '../model.js';

export type EntityKind = 'entity' | 'attachable';
export type DefinitionKind =
  EntityKind | 'animation' | 'controller' | 'renderController' | 'geometry' | 'behavior' | 'project';

export interface IndexedFile extends FileRecord {
  /** 0 where the file gives none. */
  readonly formatVersion: Version;
  /** Absent for the game's. */
  readonly dialect?: Dialect;
}

/** One definition's bytes in a file. */
export interface DefinitionRecord {
  readonly kind: DefinitionKind;
  readonly id: string;
  readonly file: number;
  /** Its JSON path: the document's key, and the key or index below that, if any. A project is the document. */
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
  /** A path in the tree of the entity's `texturePack`. */
  readonly texture?: string;
}

export interface CatalogEntity {
  readonly id: string;
  readonly kind: EntityKind;
  /** The bytes of JSON that it uses: a guide to how long it takes to bake. */
  readonly weight: number;
  /** Its own definition. For a loose model that is its geometry, or its first animation if it has none. */
  readonly definition: number;
  /** Every definition that it uses, its own included. */
  readonly uses: readonly number[];
  /** The pack whose textures it prefers, for `readTexture`. */
  readonly texturePack: number;
  readonly loose?: LooseModel;
  /** The ids among its animations that nothing defines, and that an entity of a base names too. */
  readonly danglingInBase?: readonly string[];
}

/** The files of a stack of packs, and where each definition lies in them. */
export interface Contents extends FileSet {
  /** Only those that could be read. */
  readonly files: readonly IndexedFile[];
  /** In stacking order. Other records name a definition by its index here. */
  readonly definitions: readonly DefinitionRecord[];
}

export interface Catalog extends Contents {
  /** The inputs' entities, sorted by id and then kind. */
  readonly entities: readonly CatalogEntity[];
  /** Those that only the bases define. Their indices follow on from those of `entities`. */
  readonly baseEntities: readonly Pick<CatalogEntity, 'id' | 'kind'>[];
  /** What is wrong with whole files and packs. Faults inside a definition come with the entities that use it. */
  readonly diagnostics: readonly Diagnostic[];
  /** The files that define nothing, such as those that are empty or half saved. */
  readonly brokenFiles: readonly string[];
  /** There is no resource pack among the bases, and no input is the vanilla pack. */
  readonly lacksBase: boolean;
}
