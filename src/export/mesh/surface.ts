import type { Material } from '../material/library.js';
import type { Face } from './face.js';

/** Triangles of one material, anticlockwise from the front. Each vertex follows one bone. */
export class Surface {
  readonly positions: number[] = [];
  readonly normals: number[] = [];
  readonly uvs: number[] = [];
  readonly bones: number[] = [];
  readonly indices: number[] = [];

  constructor(readonly material: Material) {}

  add(face: Face, bone: number): void {
    const first = this.bones.length;
    face.points.forEach((point, corner) => {
      this.positions.push(...point);
      this.normals.push(...face.normals[corner]);
      this.uvs.push(...face.uvs[corner]);
      this.bones.push(bone);
      if (corner >= 2) this.indices.push(first, first + corner - 1, first + corner);
    });
  }
}
