/** Godot 4 stores a mesh as the buffers that it hands to the GPU. This is their layout from 4.2 on. */
import type { Surface } from '../../mesh/surface.js';
import { clockwise, type RigForm } from '../rigs.js';
import { construct, dictionary, list, packedBytes, quoted, type Text } from '../text.js';

const TRIANGLES = 3;
/** Mesh.ArrayFormat: vertex, normal, tangent, UV, bones, weights and index, and the layout's version. */
const ARRAY_FORMAT = 1 + 2 + 4 + 16 + 1024 + 2048 + 4096 + 2 ** 35;
/** A surface of no more vertices than this has 16-bit indices. */
const MOST_FOR_SHORT_INDICES = 1 << 16;
const UNORM_ONE = 0xffff;

export const RIG_FORM: RigForm = {
  types: {
    skeleton: 'Skeleton3D',
    mesh: 'MeshInstance3D',
    attachment: 'BoneAttachment3D',
    marker: 'Marker3D',
  },
  // Not as a matrix, from which Godot could not tell a negative scale from a turn.
  placement: (_, scale) => [
    ['rotation', construct('Vector3', [0, Math.PI, 0])],
    ['scale', construct('Vector3', scale)],
  ],
  // A pose is not relative to the rest, and starts out as no transform at all.
  bone: ({ local }) => [
    ['position', construct('Vector3', local.translation)],
    ['rotation', construct('Quaternion', local.rotation)],
  ],
  mesh: (surfaces, materials) => [
    ['_surfaces', list(surfaces.map((surface) => surfaceText(surface, materials.get(surface.material)!)))],
  ],
};

function surfaceText(surface: Surface, material: string): Text {
  const count = surface.bones.length;
  const indices = clockwise(surface.indices);
  const { whole, byBone } = boundsOf(surface);
  return dictionary(
    Object.entries({
      name: quoted(surface.material.name),
      material,
      format: ARRAY_FORMAT,
      primitive: TRIANGLES,
      aabb: boxText(whole),
      bone_aabbs: list(Array.from(byBone, boxText)),
      vertex_count: count,
      vertex_data: packedBytes(vertexData(surface)),
      attribute_data: packedBytes(new Float32Array(surface.uvs)),
      skin_data: packedBytes(skinData(surface)),
      index_count: indices.length,
      index_data: packedBytes(count > MOST_FOR_SHORT_INDICES ? indices : new Uint16Array(indices)),
    }),
  );
}

/** All the positions, and then each vertex's normal and tangent. */
function vertexData({ positions, normals }: Surface): Float32Array {
  const count = positions.length / 3;
  const data = new Float32Array(5 * count);
  data.set(positions);
  const directions = new Uint16Array(data.buffer, 12 * count);
  for (let vertex = 0; vertex < count; vertex++) {
    const x = normals[3 * vertex];
    const y = normals[3 * vertex + 1];
    const z = normals[3 * vertex + 2];
    writeOctahedral(x, y, z, directions, 4 * vertex);
    // Nothing here has a normal map, so any tangent serves that lies in the surface.
    if (Math.abs(y) < 0.9) writeOctahedral(z, 0, -x, directions, 4 * vertex + 2);
    else writeOctahedral(0, -z, y, directions, 4 * vertex + 2);
    // The upper half of the last number's range says that the bitangent is not flipped.
    directions[4 * vertex + 3] = (directions[4 * vertex + 3] >> 1) | 0x8000;
  }
  return data;
}

/** A direction as two numbers: its point on an octahedron, whose far half is folded out flat. */
function writeOctahedral(x: number, y: number, z: number, out: Uint16Array, at: number): void {
  const size = Math.abs(x) + Math.abs(y) + Math.abs(z) || 1;
  const u = z >= 0 ? x / size : (1 - Math.abs(y) / size) * (x < 0 ? -1 : 1);
  const v = z >= 0 ? y / size : (1 - Math.abs(x) / size) * (y < 0 ? -1 : 1);
  out[at] = (u * 0.5 + 0.5) * UNORM_ONE + 0.5;
  out[at + 1] = (v * 0.5 + 0.5) * UNORM_ONE + 0.5;
}

/** Four bones and four weights for each vertex. */
function skinData({ bones }: Surface): Uint16Array {
  const data = new Uint16Array(8 * bones.length);
  for (let vertex = 0; vertex < bones.length; vertex++) {
    data[8 * vertex] = bones[vertex];
    data[8 * vertex + 4] = UNORM_ONE;
  }
  return data;
}

/** The least x, y and z, and then the greatest. */
type Box = number[];

const emptyBox = (): Box => [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];

/** Godot culls a skinned mesh by its bones' boxes, so it stays in view wherever a clip takes them. */
function boundsOf({ positions, bones }: Surface): { whole: Box; byBone: (Box | undefined)[] } {
  const whole = emptyBox();
  const byBone: (Box | undefined)[] = [];
  for (let vertex = 0; vertex < bones.length; vertex++) {
    const box = (byBone[bones[vertex]] ??= emptyBox());
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[3 * vertex + axis];
      if (value < box[axis]) whole[axis] = Math.min(whole[axis], (box[axis] = value));
      if (value > box[axis + 3]) whole[axis + 3] = Math.max(whole[axis + 3], (box[axis + 3] = value));
    }
  }
  return { whole, byBone };
}

/** A size of -1 marks a bone without vertices. */
function boxText(box: Box | undefined): string {
  if (!box) return 'AABB(0,0,0,-1,-1,-1)';
  return construct('AABB', [box[0], box[1], box[2], box[3] - box[0], box[4] - box[1], box[5] - box[2]]);
}
