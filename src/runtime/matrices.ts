// Model space is right-handed, in metres, with Y up and the model facing +Z. Matrices are 4 x 4, by columns.
import type { LocalPose } from './local-pose.js';
import type { Bone, Vector3 } from './tables.js';

export const UNITS_PER_METRE = 16;
export const RADIANS_PER_DEGREE = Math.PI / 180;
export const MATRIX_SIZE = 16;

/** Where a node's values are, x, y, z of each, in the files' own axes and units. */
const OFFSET = 0;
const ANGLE = 3;
const SINE = 6;
const COSINE = 9;
const SCALE = 12;
const NODE_SIZE = 15;

/** A skeleton as flat arrays, which turns poses into matrices. */
export class FlatSkeleton {
  private readonly parents: Int32Array;
  /** x, y, z for each bone: from its parent's pivot, and its rest angles. */
  private readonly restOffsets: Float64Array;
  private readonly restAngles: Float64Array;
  /** Kept between calls: most angles do not change, and sines are most of the cost. */
  private readonly nodes: Float64Array;
  private readonly root = new Float64Array(MATRIX_SIZE);
  /** The last `compose`'s result. It stays in double precision, so that long chains gather no error. */
  readonly matrices: Float64Array;

  constructor(bones: readonly Bone[]) {
    this.parents = new Int32Array(bones.length);
    this.restOffsets = new Float64Array(bones.length * 3);
    this.restAngles = new Float64Array(bones.length * 3);
    this.nodes = new Float64Array(bones.length * NODE_SIZE).fill(NaN);
    this.matrices = new Float64Array(bones.length * MATRIX_SIZE);
    bones.forEach(({ parent, pivot, rotation }, bone) => {
      this.parents[bone] = parent;
      this.restOffsets.set(parent < 0 ? pivot : offsetFrom(bones[parent].pivot, pivot), bone * 3);
      this.restAngles.set(rotation, bone * 3);
    });
  }

  compose({ position, rotation, scale, modelScale }: LocalPose): Float64Array {
    const { parents, restOffsets, restAngles, nodes, root, matrices } = this;
    // The model's own scale, then the half turn about Y that makes it face +Z.
    root[0] = -modelScale[0];
    root[5] = modelScale[1];
    root[10] = -modelScale[2];
    for (let bone = 0; bone < parents.length; bone++) {
      const node = bone * NODE_SIZE;
      for (let axis = 0; axis < 3; axis++) {
        const from = bone * 3 + axis;
        nodes[node + OFFSET + axis] = restOffsets[from] + position[from];
        nodes[node + SCALE + axis] = scale[from];
        const angle = restAngles[from] + rotation[from];
        if (angle === nodes[node + ANGLE + axis]) continue;
        nodes[node + ANGLE + axis] = angle;
        nodes[node + SINE + axis] = Math.sin(angle * RADIANS_PER_DEGREE);
        nodes[node + COSINE + axis] = Math.cos(angle * RADIANS_PER_DEGREE);
      }
      const parent = parents[bone];
      if (parent < 0) placeNode(matrices, bone * MATRIX_SIZE, root, 0, nodes, node);
      else placeNode(matrices, bone * MATRIX_SIZE, matrices, parent * MATRIX_SIZE, nodes, node);
    }
    return matrices;
  }
}

const IDENTITY = Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
const fixedNode = new Float64Array(NODE_SIZE).fill(1);

/** The matrix of something that sits on a bone at `offset` from its pivot, turned by `rotation`. */
export function fixedMatrix(offset: Vector3, rotation: Vector3): Float64Array {
  for (let axis = 0; axis < 3; axis++) {
    fixedNode[OFFSET + axis] = offset[axis];
    fixedNode[SINE + axis] = Math.sin(rotation[axis] * RADIANS_PER_DEGREE);
    fixedNode[COSINE + axis] = Math.cos(rotation[axis] * RADIANS_PER_DEGREE);
  }
  const matrix = new Float64Array(MATRIX_SIZE);
  placeNode(matrix, 0, IDENTITY, 0, fixedNode, 0);
  return matrix;
}

/** Writes `parent * T * Rz(z) * Ry(-y) * Rx(-x) * S` for a node. The files' X axis is mirrored. */
function placeNode(
  out: Float64Array,
  at: number,
  parents: Float64Array,
  parent: number,
  nodes: Float64Array,
  node: number,
): void {
  const moveX = -nodes[node + OFFSET] / UNITS_PER_METRE;
  const moveY = nodes[node + OFFSET + 1] / UNITS_PER_METRE;
  const moveZ = nodes[node + OFFSET + 2] / UNITS_PER_METRE;
  const sinX = -nodes[node + SINE];
  const sinY = -nodes[node + SINE + 1];
  const sinZ = nodes[node + SINE + 2];
  const cosX = nodes[node + COSINE];
  const cosY = nodes[node + COSINE + 1];
  const cosZ = nodes[node + COSINE + 2];
  const scaleX = nodes[node + SCALE];
  const scaleY = nodes[node + SCALE + 1];
  const scaleZ = nodes[node + SCALE + 2];
  for (let row = 0; row < 3; row++) {
    const x = parents[parent + row];
    const y = parents[parent + 4 + row];
    const z = parents[parent + 8 + row];
    const xAfterZ = x * cosZ + y * sinZ;
    const yAfterZ = y * cosZ - x * sinZ;
    const zAfterY = xAfterZ * sinY + z * cosY;
    out[at + row] = (xAfterZ * cosY - z * sinY) * scaleX;
    out[at + 4 + row] = (yAfterZ * cosX + zAfterY * sinX) * scaleY;
    out[at + 8 + row] = (zAfterY * cosX - yAfterZ * sinX) * scaleZ;
    out[at + 12 + row] = parents[parent + 12 + row] + x * moveX + y * moveY + z * moveZ;
  }
  out[at + 15] = 1;
}

/** `point - origin`. */
export function offsetFrom(origin: Vector3, point: Vector3): Vector3 {
  return [point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]];
}
