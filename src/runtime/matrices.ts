// Model space is right-handed, in metres, with Y up and the model facing +Z. Matrices are 4 x 4, by columns.
import type { LocalPose } from './local-pose.js';
import type { Bone, Vector3 } from './tables.js';

export const UNITS_PER_METRE = 16;
export const RADIANS_PER_DEGREE = Math.PI / 180;
export const MATRIX_SIZE = 16;

/** A node's values in the files' own axes and units: an offset, angles and a scale. */
const node = new Float64Array(9);
const root = new Float64Array(MATRIX_SIZE);

/** A skeleton as flat arrays, which turns poses into matrices. */
export class Rig {
  private readonly parents: Int32Array;
  /** For each bone, its offset from its parent's pivot and then its rest angles. */
  private readonly rest: Float64Array;
  /** The last `compose`'s result. It stays in double precision, so that long chains gather no error. */
  readonly matrices: Float64Array;

  constructor(bones: readonly Bone[]) {
    this.parents = Int32Array.from(bones, (bone) => bone.parent);
    this.rest = new Float64Array(bones.length * 6);
    this.matrices = new Float64Array(bones.length * MATRIX_SIZE);
    bones.forEach(({ parent, pivot, rotation }, index) => {
      for (let axis = 0; axis < 3; axis++) {
        this.rest[index * 6 + axis] = pivot[axis] - (parent < 0 ? 0 : bones[parent].pivot[axis]);
        this.rest[index * 6 + 3 + axis] = rotation[axis];
      }
    });
  }

  compose({ position, rotation, scale, modelScale }: LocalPose): Float64Array {
    const { parents, rest, matrices } = this;
    // The model's own scale, then the half turn about Y that makes it face +Z.
    root[0] = -modelScale[0];
    root[5] = modelScale[1];
    root[10] = -modelScale[2];
    for (let bone = 0; bone < parents.length; bone++) {
      for (let axis = 0; axis < 3; axis++) {
        node[axis] = rest[bone * 6 + axis] + position[bone * 3 + axis];
        node[3 + axis] = rest[bone * 6 + 3 + axis] + rotation[bone * 3 + axis];
        node[6 + axis] = scale[bone * 3 + axis];
      }
      const parent = parents[bone];
      if (parent < 0) placeNode(matrices, bone * MATRIX_SIZE, root, 0);
      else placeNode(matrices, bone * MATRIX_SIZE, matrices, parent * MATRIX_SIZE);
    }
    return matrices;
  }
}

/** The matrix of something that sits on a bone at `offset` from its pivot, turned by `rotation`. */
export function fixedMatrix(offset: Vector3, rotation: Vector3): Float64Array {
  node.set([...offset, ...rotation, 1, 1, 1]);
  const identity = new Float64Array(MATRIX_SIZE);
  identity[0] = identity[5] = identity[10] = 1;
  const matrix = new Float64Array(MATRIX_SIZE);
  placeNode(matrix, 0, identity, 0);
  return matrix;
}

/** Writes `parent * T * Rz(z) * Ry(-y) * Rx(-x) * S` for `node`. The files' X axis is mirrored. */
function placeNode(out: Float64Array, at: number, parents: Float64Array, parent: number): void {
  let sinX = 0, sinY = 0, sinZ = 0, cosX = 1, cosY = 1, cosZ = 1; // prettier-ignore
  // Most bones turn about one axis or none.
  if (node[3] !== 0) {
    sinX = -Math.sin(node[3] * RADIANS_PER_DEGREE);
    cosX = Math.cos(node[3] * RADIANS_PER_DEGREE);
  }
  if (node[4] !== 0) {
    sinY = -Math.sin(node[4] * RADIANS_PER_DEGREE);
    cosY = Math.cos(node[4] * RADIANS_PER_DEGREE);
  }
  if (node[5] !== 0) {
    sinZ = Math.sin(node[5] * RADIANS_PER_DEGREE);
    cosZ = Math.cos(node[5] * RADIANS_PER_DEGREE);
  }
  for (let row = 0; row < 3; row++) {
    const x = parents[parent + row];
    const y = parents[parent + 4 + row];
    const z = parents[parent + 8 + row];
    const xAfterZ = x * cosZ + y * sinZ;
    const yAfterZ = y * cosZ - x * sinZ;
    const zAfterY = xAfterZ * sinY + z * cosY;
    out[at + row] = (xAfterZ * cosY - z * sinY) * node[6];
    out[at + 4 + row] = (yAfterZ * cosX + zAfterY * sinX) * node[7];
    out[at + 8 + row] = (zAfterY * cosX - yAfterZ * sinX) * node[8];
    out[at + 12 + row] =
      parents[parent + 12 + row] + (y * node[1] + z * node[2] - x * node[0]) / UNITS_PER_METRE;
  }
  out[at + 15] = 1;
}

/** `point - origin`. */
export function offsetFrom(origin: Vector3, point: Vector3): Vector3 {
  return [point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]];
}
