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

  add({ points, normals, uvs }: Face, bone: number): void {
    const first = this.bones.length;
    for (let corner = 0; corner < points.length; corner++) {
      this.positions.push(points[corner][0], points[corner][1], points[corner][2]);
      this.normals.push(normals[corner][0], normals[corner][1], normals[corner][2]);
      this.uvs.push(uvs[corner][0], uvs[corner][1]);
      this.bones.push(bone);
      if (corner >= 2) this.indices.push(first, first + corner - 1, first + corner);
    }
  }
}
