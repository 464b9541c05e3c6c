import type { BakeOrigin } from '../bake/coats.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { PackMaterials } from '../pack/materials.js';
import type { Entity, Geometry } from '../pack/model.js';
import type { TextureFile } from '../pack/textures.js';
import type { BakedEntity } from '../runtime/tables.js';

export interface ExportSource {
  readonly baked: BakedEntity;
  readonly entity: Entity;
  /** By the keys of `baked.skeletons`, with the same bones in the same order. */
  readonly geometries: ReadonlyMap<string, Geometry>;
  /** Finds a texture by its path inside the pack, with or without an extension. */
  readTexture(path: string): TextureFile | undefined;
  /** What the packs' `.material` files define. */
  readMaterials?(): PackMaterials;
  /** What the tables were baked from, for a format that links or plays the entity again. */
  readonly origin?: BakeOrigin;
}

export interface ExportOptions {
  /** The entity's own file name without extension: unique, and safe on every file system. */
  readonly stem: string;
  /** The error allowed at the cubes' corners, in model units. Absent means lossless. */
  readonly tolerance?: number;
  /** Whether the names of a glb's looping clips end in `-loop`. */
  readonly loopSuffix?: boolean;
  /** All that the run writes. */
  readonly formats?: readonly string[];
  readonly godotExtension: 'tscn' | 'escn';
}

export interface ExportedFile {
  /** Relative to the output folder, with `/`. It starts with the stem, so no two entities share a file. */
  readonly path: string;
  readonly bytes: Uint8Array;
}

export interface Exported {
  /** The first is the one that the index names. */
  readonly files: readonly ExportedFile[];
  readonly diagnostics: readonly Diagnostic[];
}

/** One for each format. It touches no file system, and equal input gives equal bytes. */
export type Exporter = (source: ExportSource, options: ExportOptions) => Exported | Promise<Exported>;
