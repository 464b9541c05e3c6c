import type { LinkedActor } from '../link/actors.js';
import type { Geometry } from '../pack/model.js';
import type { RestPose } from '../vm/machine.js';
import { offsetsOf, wordsOf } from '../vm/records.js';

/** The height that `this` measures a root bone's position from. */
const ROOT_ORIGIN = [0, 24, 0];
const RIG_BONE = offsetsOf('RigBone');

/** The geometry that one actor is posed with. */
export interface GeometryChoice {
  readonly geometry: Geometry;
  /** For an attachable: the holder's bone that each of its bones hangs from, if any. */
  readonly hosts?: readonly (number | undefined)[];
}

/** For each bone of an actor's geometry, its number in the pose, or -1 if nothing moves it. */
export function slotsOf({ boneSlots, slotsByGeometry }: LinkedActor, geometry: Geometry): readonly number[] {
  let slots = slotsByGeometry.get(geometry);
  if (!slots)
    slotsByGeometry.set(
      geometry,
      (slots = geometry.bones.map(({ name }) => boneSlots.get(name.toLowerCase()) ?? -1)),
    );
  return slots;
}

/** The rest pose that `this` and `relative_to` need, with one geometry for each actor. */
export function buildRestPose(
  actors: readonly LinkedActor[],
  geometryChoices: readonly GeometryChoice[],
  boneCount: number,
): RestPose {
  const size = geometryChoices.reduce((sum, { geometry }) => sum + geometry.bones.length, 0);
  const restValues = size * wordsOf('RigBone');
  const words = new Int32Array(restValues + boneCount * 9);
  const floats = new Float32Array(words.buffer);
  let first = 0;
  geometryChoices.forEach(({ geometry, hosts }, actor) => {
    const { bones } = geometry;
    const slots = slotsOf(actors[actor], geometry);
    bones.forEach(({ parent, pivot, rotation }, bone) => {
      const record = (first + bone) * wordsOf('RigBone');
      const slot = (words[record + RIG_BONE.slot] = slots[bone]);
      words[record + RIG_BONE.parent] = hosts?.[bone] ?? (parent < 0 ? -1 : first + parent);
      const origin = parent < 0 ? ROOT_ORIGIN : bones[parent].pivot;
      for (let axis = 0; axis < 3; axis++) {
        floats[record + RIG_BONE.restX + axis] = rotation[axis];
        if (slot < 0) continue;
        floats[restValues + slot * 9 + axis] = pivot[axis] - origin[axis];
        floats[restValues + slot * 9 + 3 + axis] = rotation[axis];
      }
    });
    first += bones.length;
  });
  return { size, words };
}
