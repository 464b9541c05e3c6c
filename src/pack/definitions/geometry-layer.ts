import type { JsonObject } from '../json/parse.js';
import type { Expression, Locator, Place, PolyMesh, TextureMesh, Vector3 } from '../model.js';
import type { Item } from './reader.js';
import type { CubeDraft } from './shapes.js';

/** A bone as far as the layers read so far describe it. */
export interface BoneDraft {
  readonly name: string;
  /** The layer that last described it. */
  layer: GeometryLayer;
  parentName?: Item<string>;
  parent?: BoneDraft;
  pivot?: Vector3;
  rotation?: Vector3;
  bindPoseRotation?: Vector3;
  neverRender?: boolean;
  inflate?: number;
  mirror?: boolean;
  binding?: Expression;
  cubes: CubeDraft[];
  polyMesh?: PolyMesh;
  textureMeshes: TextureMesh[];
  locators: Locator[];
}

/** One geometry's own text, before inheritance. */
export interface GeometryLayer {
  readonly id: string;
  readonly json: JsonObject;
  readonly place: Place;
}
