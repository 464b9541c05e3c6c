import { Entity, RelativeBone, RelativeStatus, RigBone } from './generated';

// The rest pose of the geometry being posed, which `this` and `relative_to` need.

let bones: usize = 0;
export let rigSize = 0;
let relativesAt = 0;

/** At `address` lie `size` records of `RigBone`, and then the rest value of each pose column. */
export function useRig(address: usize, size: i32, relativeStatusesAt: i32): void {
  relativesAt = relativeStatusesAt;
  bones = address;
  rigSize = size;
}

export function rigBone(index: i32): RigBone {
  return changetype<RigBone>(bones + index * offsetof<RigBone>());
}

export function relativeStatus(entity: Entity, bone: RelativeBone): RelativeStatus {
  return changetype<RelativeStatus>(
    changetype<usize>(entity) + relativesAt + bone.index * offsetof<RelativeStatus>(),
  );
}

export function restValue(column: i32): f32 {
  return load<f32>(changetype<usize>(rigBone(rigSize)) + (column << 2));
}
