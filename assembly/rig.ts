import { RigBone } from './generated';

// The rest pose of the geometry being posed, which `this` and `relative_to` need.

let bones: usize = 0;
export let rigSize = 0;

/** At `address` lie `size` records of `RigBone`, and then the rest value of each pose column. */
export function useRig(address: usize, size: i32): void {
  bones = address;
  rigSize = size;
}

export function rigBone(index: i32): RigBone {
  return changetype<RigBone>(bones + index * offsetof<RigBone>());
}

export function restValue(column: i32): f32 {
  return load<f32>(changetype<usize>(rigBone(rigSize)) + (column << 2));
}
