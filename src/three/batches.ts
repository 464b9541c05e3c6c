import type { Matrix4, Object3D } from 'three';
import { Batch } from './batch.js';
import { FloatTexture } from './float-texture.js';
import type { Surface } from './surface.js';

/** Ties a model to one driver. */
export interface Binding {
  /** Adds an instance for each surface that the driver shows now. */
  draw(batches: Batches, owner: Object3D, placement: Matrix4): void;
}

/** The batches of one figure or crowd. Each is made when it is first needed, as a child of `parent`. */
export class Batches {
  /** For the drivers that have no array of their own. */
  readonly poseMatrices = new FloatTexture();
  private readonly all: Batch[] = [];
  private readonly byMatrices = new Map<FloatTexture, Map<Surface, Batch>>();

  constructor(private readonly parent: Object3D) {}

  batchOf(surface: Surface, matrices: FloatTexture): Batch {
    let bySurface = this.byMatrices.get(matrices);
    if (!bySurface) this.byMatrices.set(matrices, (bySurface = new Map()));
    let batch = bySurface.get(surface);
    if (!batch) {
      bySurface.set(surface, (batch = new Batch(surface, matrices)));
      this.all.push(batch);
      this.parent.add(batch);
      batch.updateMatrixWorld(true);
    }
    return batch;
  }

  begin(): void {
    this.poseMatrices.length = 0;
    for (let index = 0; index < this.all.length; index++) this.all[index].empty();
  }

  finish(): void {
    for (let index = 0; index < this.all.length; index++) this.all[index].finish(this.parent);
  }

  dispose(): void {
    for (const batch of this.all.splice(0)) batch.dispose();
    this.byMatrices.clear();
  }
}
