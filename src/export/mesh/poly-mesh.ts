import type { PolyMesh } from '../../pack/model.js';
import { UNITS_PER_METRE } from '../../runtime/matrices.js';
import { add, dot, normalized, place, rotate, scaled, toScene } from '../space.js';
import type { CubeSettings } from './cube.js';
import { faceOf, facing, type Face, type Uv } from './face.js';

export function polyMeshFaces(mesh: PolyMesh, { placement, textureSize, lift }: CubeSettings): Face[] {
  const [width, height] = mesh.normalizedUvs ? [1, 1] : textureSize;
  const positions = mesh.positions.map((position) => place(placement, toScene(position)));
  // One normal for the whole mesh is a placeholder: each face then has its own, from its winding.
  const stated = mesh.normals.length > 1 ? mesh.normals : [];
  const normals = stated.map((normal) => normalized(rotate(placement.rotation, toScene(normal))));
  // Unlike a cube's, a mesh's v runs upwards.
  const uvs = mesh.uvs.map(([u, v]): Uv => [u / width, 1 - v / height]);

  const faces: Face[] = [];
  for (const polygon of mesh.polygons) {
    const corners = polygon.filter(([position], at) => polygon.findIndex(([p]) => p === position) === at);
    const wound = corners.length < 3 ? undefined : facing(corners.map(([position]) => positions[position]));
    if (!wound) continue;

    // Exporters disagree on winding, so the normals say which side is the front.
    const first = normals[corners[0][1]];
    const backwards = first !== undefined && dot(first, wound) < 0;
    if (backwards) corners.reverse();
    const front = backwards ? scaled(wound, -1) : wound;
    const offset = scaled(front, lift / UNITS_PER_METRE);
    const face = faceOf(
      corners.map(([position]) => add(positions[position], offset)),
      corners.map(([, normal]) => normals[normal] ?? front),
      corners.map(([, , uv]) => uvs[uv] ?? [0, 0]),
    );
    faces.push(face);
  }
  return faces;
}
