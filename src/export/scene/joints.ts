import type { Bone } from '../../runtime/tables.js';
import { compose, fromEuler, HALF_TURN, ORIGIN, subtract, toScene, type Placement } from '../space.js';

/** A bone at rest, in the scene's space. */
export interface Joint {
  readonly name: string;
  /** The index of an earlier joint, or -1. */
  readonly parent: number;
  /** In its parent. */
  readonly local: Placement;
  /** In the model, which faces +Z. */
  readonly world: Placement;
  readonly locators: readonly { readonly name: string; readonly local: Placement }[];
}

export function jointsOf(bones: readonly Bone[]): Joint[] {
  const joints: Joint[] = [];
  for (const { name, parent, pivot, rotation, locators = [] } of bones) {
    const translation = toScene(subtract(pivot, parent < 0 ? ORIGIN : bones[parent].pivot));
    const local = { translation, rotation: fromEuler(rotation) };
    joints.push({
      name,
      parent,
      local,
      world: compose(parent < 0 ? HALF_TURN : joints[parent].world, local),
      locators: locators.map((locator) => ({
        name: locator.name,
        local: {
          translation: toScene(subtract(locator.offset, pivot)),
          rotation: fromEuler(locator.rotation),
        },
      })),
    });
  }
  return joints;
}
