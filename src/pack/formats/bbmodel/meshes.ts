import { add, cross, dot, normalized, subtract } from '../../../util/vectors.js';
import { ZERO } from '../../definitions/reader.js';
import { asList, asObject } from '../../json/parse.js';
import type { FaceMaterial, PolyMesh, Vector3 } from '../../model.js';
import { childPlace } from '../../place.js';
import { toPoint, type Entry, type Project } from './project.js';
import type { Textures } from './textures.js';

interface Corner {
  readonly key: string;
  /** In Blockbench's axes. */
  readonly point: Vector3;
  /** Its index among the positions. */
  readonly position: number;
}

/** All the mesh elements of one bone, as one mesh. */
export class MeshBuilder implements PolyMesh {
  readonly normalizedUvs = true;
  readonly positions: Vector3[] = [];
  readonly normals: Vector3[] = [];
  readonly uvs: [number, number][] = [];
  readonly polygons: Vector3[][] = [];
  readonly materials: (FaceMaterial | undefined)[] = [];

  add(project: Project, textures: Textures, element: Entry): void {
    const { reader } = project;
    const vertices = this.addVertices(project, element);
    const facesPlace = childPlace(element.place, 'faces');
    const faces = reader.object(element.json.faces, facesPlace);
    // With smooth shading, the index of each vertex's normal.
    const shared = element.json.shading === 'smooth' ? new Map<Corner, number>() : undefined;
    let firstBroken: string | undefined;

    for (const name in faces) {
      const face = asObject(faces[name]);
      const finish = textures.finishOf(face.texture);
      const keys = asList(face.vertices);
      // An edge is a face of two vertices.
      if (!finish || keys.length < 3) continue;
      const written = keys.map((key) => vertices.get(key));
      if (written.length > 4 || !written.every((corner) => corner !== undefined)) {
        firstBroken ??= name;
        continue;
      }
      const corners = untangled(written);
      const normal = normalOf(corners);
      if (!normal) continue;

      const uvPlace = childPlace(childPlace(facesPlace, name), 'uv');
      const uvs = asObject(face.uv);
      const flat = shared ? -1 : this.normals.push(normal) - 1;
      const polygon = corners.map((corner): Vector3 => {
        const uv = reader.pair(uvs[corner.key], uvPlace, corner.key) ?? [0, 0];
        this.uvs.push([uv[0] / finish.uvSize[0], 1 - uv[1] / finish.uvSize[1]]);
        return [corner.position, shared ? this.lean(shared, corner, normal) : flat, this.uvs.length - 1];
      });
      this.polygons.push(polygon);
      this.materials.push(finish.material);
    }
    if (firstBroken === undefined) return;
    const message =
      'a face needs three or four of the vertices of its mesh; those that have others are not drawn';
    reader.warn('invalid-value', message, childPlace(facesPlace, firstBroken));
  }

  private addVertices({ reader }: Project, { json, place }: Entry): Map<unknown, Corner> {
    const origin = reader.vector(json.origin, place, 'origin') ?? ZERO;
    const turn = turnBy(reader.vector(json.rotation, place, 'rotation') ?? ZERO);
    const at = childPlace(place, 'vertices');
    const written = reader.object(json.vertices, at);
    const vertices = new Map<unknown, Corner>();
    for (const key in written) {
      const point = add(origin, turn(reader.vector(written[key], at, key) ?? ZERO));
      vertices.set(key, { key, point, position: this.positions.push(toPoint(point)) - 1 });
    }
    return vertices;
  }

  /** Adds a face's normal to that of one of its vertices. */
  private lean(shared: Map<Corner, number>, corner: Corner, normal: Vector3): number {
    const index = shared.get(corner) ?? this.normals.push(ZERO) - 1;
    shared.set(corner, index);
    this.normals[index] = add(this.normals[index], normal);
    return index;
  }
}

/** Unlike all else in Blockbench, a mesh turns about z first, then y, then x. */
function turnBy(degrees: Vector3): (point: Vector3) => Vector3 {
  const [sx, sy, sz] = degrees.map((angle) => Math.sin((angle * Math.PI) / 180));
  const [cx, cy, cz] = degrees.map((angle) => Math.cos((angle * Math.PI) / 180));
  return (point) => {
    const x = cz * point[0] - sz * point[1];
    const y = sz * point[0] + cz * point[1];
    const z = cy * point[2] - sy * x;
    return [cy * x + sy * point[2], cx * y - sx * z, sx * y + cx * z];
  };
}

/** A quad's corners are stored in any order. The fourth belongs on whichever edge of the first three it lies beyond. */
function untangled(corners: readonly Corner[]): readonly Corner[] {
  if (corners.length < 4) return corners;
  const [a, b, c, d] = corners;
  if (isBeyond(d, b, c, a)) return [c, a, b, d];
  return isBeyond(d, a, b, c) ? [a, c, b, d] : corners;
}

/** Whether the line through `start` and `end` has `corner` on one side and `opposite` on the other. */
function isBeyond(corner: Corner, start: Corner, end: Corner, opposite: Corner): boolean {
  const edge = subtract(end.point, start.point);
  const sideOf = ({ point }: Corner) => cross(edge, subtract(point, start.point));
  return dot(sideOf(corner), sideOf(opposite)) < 0;
}

/** In Bedrock's axes. Nothing for a face without area. */
function normalOf(corners: readonly Corner[]): Vector3 | undefined {
  const [a, b, c, d = a] = corners.map(({ point }) => point);
  const normal = normalized(cross(subtract(c, a), subtract(d, b)));
  return normal && toPoint(normal);
}
