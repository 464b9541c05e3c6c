import type { Vector3 } from '../model.js';
import type { BoneDraft } from './geometry-layer.js';

/** A bone in lower case, the rotation that it lost, and the origin and size of a cube that it is known by. */
type LostPose = readonly [bone: string, rotation: Vector3, origin: Vector3, size: Vector3];

const CAT: readonly LostPose[] = [
  ['body', [90, 0, 0], [-2, -1, -2], [4, 16, 6]],
  ['tail1', [90, 0, 0], [-0.5, 1, 8], [1, 8, 1]],
  ['tail2', [90, 0, 0], [-0.5, 1, 16], [1, 8, 1]],
];

/**
 * Mojang's sample pack lacks these `bind_pose_rotation`s. The game takes them from older built-in files of
 * the same id, and without them the mobs stand on their heads or come apart.
 */
const LOST_POSES = new Map<string, readonly LostPose[]>([
  ['geometry.cat', CAT],
  ['geometry.ocelot.v1.8', CAT],
  ['geometry.polarbear', [['body', [90, 0, 0], [-7, 14, 5], [14, 14, 11]]]],
  ['geometry.llama.v1.8', [['body', [90, 0, 0], [-6, 11, -5], [12, 18, 10]]]],
  [
    'geometry.fox',
    [
      ['body', [90, 0, 0], [-3, 0, -3], [6, 11, 6]],
      ['tail', [80, 0, 0], [-2, -2, 4.75], [4, 9, 5]],
    ],
  ],
  [
    'geometry.parrot',
    [
      ['body', [28.287, 0, 0], [-1.5, 1.5, -4.5], [3, 6, 3]],
      ['feather', [-12.685, 0, 0], [0, 9.1, -4.9], [0, 5, 4]],
    ],
  ],
  [
    'geometry.snowgolem.v1.8',
    [
      ['arm1', [0, 0, 57.3], [1, 20, -1], [12, 2, 2]],
      ['arm2', [0, 180, -57.3], [1, 20, -1], [12, 2, 2]],
    ],
  ],
  ['geometry.villager_v2', [['brim', [-90, 0, 0], [-8, 16, -6], [16, 16, 1]]]],
  [
    'geometry.rabbit.v1.8',
    [
      ['body', [-20, 0, 0], [-3, 2, -2], [6, 5, 10]],
      ['tail', [-20, 0, 0], [-1.5, 2.5, 7], [3, 3, 2]],
      ['haunchleft', [-20, 0, 0], [2, 2.5, 3.7], [2, 4, 5]],
      ['haunchright', [-20, 0, 0], [-4, 2.5, 3.7], [2, 4, 5]],
      ['frontlegleft', [-10, 0, 0], [2, 0, -2], [2, 7, 2]],
      ['frontlegright', [-10, 0, 0], [-4, 0, -2], [2, 7, 2]],
      ['earright', [0, -15, 0], [-2.5, 12, -2], [2, 5, 1]],
      ['earleft', [0, 15, 0], [0.5, 12, -2], [2, 5, 1]],
    ],
  ],
]);

export const lostBindPoses = (id: string): boolean => LOST_POSES.has(id.toLowerCase());

/** Mends a bone only if it still has the sample pack's cube and nothing turns that cube already. */
export function restoreBindPoses(id: string, bones: ReadonlyMap<string, BoneDraft>): void {
  for (const [name, rotation, origin, size] of LOST_POSES.get(id.toLowerCase()) ?? []) {
    const bone = bones.get(name);
    if (!bone || bone.bindPoseRotation || isTurned(bone)) continue;
    const cube = bone.cubes.find((each) => equal(each.origin, origin) && equal(each.size, size));
    if (cube && !turns(cube.rotation)) bone.bindPoseRotation = rotation;
  }
}

function isTurned(bone: BoneDraft): boolean {
  for (let each: BoneDraft | undefined = bone; each; each = each.parent)
    if (turns(each.rotation)) return true;
  return false;
}

const turns = (rotation?: Vector3): boolean => rotation?.some((angle) => angle !== 0) ?? false;
const equal = (a: Vector3, b: Vector3): boolean => a.every((value, axis) => Math.abs(value - b[axis]) < 1e-3);
