import type { Geometry } from '../pack/model.js';
import type { Member } from './link/cast.js';
import type { Fields, RecordWriter } from './records.js';

/** The height that `this` measures a root bone's position from. */
const ROOT_HEIGHT = 24;

const slotsByGeometry = new WeakMap<Member, Map<Geometry, Int32Array>>();

/** For each bone of a member's geometry, its number in the pose, or -1 if nothing moves it. */
export function slotsOf(member: Member, geometry: Geometry): Int32Array {
  let known = slotsByGeometry.get(member);
  if (!known) slotsByGeometry.set(member, (known = new Map()));
  let slots = known.get(geometry);
  if (!slots) {
    slots = Int32Array.from(geometry.bones, ({ name }) => member.boneSlots.get(name.toLowerCase()) ?? -1);
    known.set(geometry, slots);
  }
  return slots;
}

/** Writes the rest pose that `this` and `relative_to` need, for one geometry of each member. */
export function writeRig(
  extras: RecordWriter,
  cast: readonly Member[],
  geometries: readonly Geometry[],
  boneCount: number,
): Fields<'Run'> {
  const restValues = new Float32Array(boneCount * 9);
  const rig = extras.end;
  let rigSize = 0;
  cast.forEach((member, index) => {
    const { bones } = geometries[index];
    const slots = slotsOf(member, geometries[index]);
    bones.forEach(({ parent, pivot, rotation }, bone) => {
      const slot = slots[bone];
      extras.append('RigBone', {
        parent: parent < 0 ? -1 : rigSize + parent,
        slot,
        restX: rotation[0],
        restY: rotation[1],
        restZ: rotation[2],
      });
      if (slot < 0) return;
      const origin = parent < 0 ? [0, ROOT_HEIGHT, 0] : bones[parent].pivot;
      for (let axis = 0; axis < 3; axis++) {
        restValues[slot * 9 + axis] = pivot[axis] - origin[axis];
        restValues[slot * 9 + 3 + axis] = rotation[axis];
      }
    });
    rigSize += bones.length;
  });
  return { rig, rigSize, restValues: extras.floats(restValues) };
}
