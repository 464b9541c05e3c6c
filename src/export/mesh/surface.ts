import type { Material } from '../material/library.js';
import { Corner, type Face } from './face.js';

/** Triangles of one material, anticlockwise from the front. Each vertex follows one bone. */
export interface Surface {
  readonly material: Material;
  readonly positions: Float64Array;
  readonly normals: Float64Array;
  readonly uvs: Float64Array;
  readonly bones: Uint32Array;
  readonly indices: Uint32Array;
}

export interface BoneFaces {
  readonly bone: number;
  readonly faces: readonly Face[];
}

export function surfaceOf(material: Material, byBone: readonly BoneFaces[]): Surface {
  let vertexCount = 0;
  let faceCount = 0;
  for (const { faces } of byBone) {
    for (let index = 0; index < faces.length; index++) vertexCount += faces[index].length / Corner.Size;
    faceCount += faces.length;
  }
  const surface = {
    material,
    positions: new Float64Array(3 * vertexCount),
    normals: new Float64Array(3 * vertexCount),
    uvs: new Float64Array(2 * vertexCount),
    bones: new Uint32Array(vertexCount),
    indices: new Uint32Array(3 * (vertexCount - 2 * faceCount)),
  };
  let vertex = 0;
  let triangle = 0;
  for (const { bone, faces } of byBone) {
    for (let index = 0; index < faces.length; index++) {
      const corners = faces[index].length / Corner.Size;
      writeFace(surface, faces[index], bone, vertex, triangle);
      vertex += corners;
      triangle += corners - 2;
    }
  }
  return surface;
}

/** As a fan of triangles. `first` and `triangle` are the surface's next vertex and next triangle. */
function writeFace(surface: Surface, face: Face, bone: number, first: number, triangle: number): void {
  const { positions, normals, uvs, bones, indices } = surface;
  for (let at = 0, vertex = first; at < face.length; at += Corner.Size, vertex++) {
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * vertex + axis] = face[at + Corner.Point + axis];
      normals[3 * vertex + axis] = face[at + Corner.Normal + axis];
    }
    uvs[2 * vertex] = face[at + Corner.Uv];
    uvs[2 * vertex + 1] = face[at + Corner.Uv + 1];
    bones[vertex] = bone;
    if (vertex < first + 2) continue;
    indices[3 * triangle] = first;
    indices[3 * triangle + 1] = vertex - 1;
    indices[3 * triangle++ + 2] = vertex;
  }
}
