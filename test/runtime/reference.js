// Model space worked out with three.js, sharing no code with the runtime.
import { Euler, Matrix4, Quaternion, Vector3 } from 'three';

const radians = (degrees) => (degrees * Math.PI) / 180;
const three = (values, index) => [...values.subarray(index * 3, index * 3 + 3)];

export const minus = (a, b) => a.map((value, axis) => value - b[axis]);
export const point = ([x, y, z]) => new Vector3(-x, y, z).divideScalar(16);

export function node(offset, [x, y, z], scale = [1, 1, 1]) {
  const turn = new Quaternion().setFromEuler(new Euler(radians(-x), radians(-y), radians(z), 'ZYX'));
  return new Matrix4().compose(point(offset), turn, new Vector3(...scale));
}

/** A Matrix4 for each bone of a sampled pose. */
export function referenceMatrices({ bones, position, rotation, scale, modelScale }) {
  const root = new Matrix4().makeRotationY(Math.PI).scale(new Vector3(...modelScale));
  const matrices = [];
  bones.forEach((bone, index) => {
    const rest = minus(bone.pivot, bones[bone.parent]?.pivot ?? [0, 0, 0]);
    const local = node(
      three(position, index).map((value, axis) => value + rest[axis]),
      three(rotation, index).map((value, axis) => value + bone.rotation[axis]),
      three(scale, index),
    );
    matrices.push((matrices[bone.parent] ?? root).clone().multiply(local));
  });
  return matrices;
}
