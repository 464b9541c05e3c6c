import type { Vector3 } from '../model.js';
import type { BoneDraft } from './geometry-layer.js';
import { ZERO } from './reader.js';

/**
 * The game assembles the ender dragon in code; its file is a kit of parts. Each limb is drawn as if its
 * parent's pivot stood at (0, 24, 0), both wings point to one side, and one `neck` serves for the whole spine.
 */
const KIT_ORIGIN: Vector3 = [0, 24, 0];
const KIT_WING_TIP: Vector3 = [-56, 24, 0];
const LIMBS = [
  ['wing', 'wingtip'],
  ['frontleg', 'frontlegtip', 'frontfoot'],
  ['rearleg', 'rearlegtip', 'rearfoot'],
];
const SPINE = { neck: 5, tail: 12 };

export const isDragon = (id: string): boolean => id.toLowerCase() === 'geometry.dragon';

/** Assembles the kit. A model that has been assembled already, or is another one, is left alone. */
export function restoreDragonRig(id: string, bones: Map<string, BoneDraft>): void {
  const [root, neck, tip] = ['root', 'neck', 'wingtip'].map((name) => bones.get(name));
  if (!isDragon(id) || !root || !neck || bones.has('neck1')) return;
  if (!tip?.pivot?.every((value, axis) => value === KIT_WING_TIP[axis]) || tip.parentName) return;

  bones.delete('neck');
  for (const [part, count] of Object.entries(SPINE)) {
    for (let number = 1; number <= count; number++) {
      bones.set(part + number, {
        ...neck,
        name: part + number,
        cubes: neck.cubes.map((cube) => ({ ...cube })),
      });
    }
  }
  for (const side of ['', '1']) {
    for (const names of LIMBS) {
      const limb = names.flatMap((name) => bones.get(name + side) ?? []);
      for (let index = 1; index < limb.length; index++) attach(limb[index], limb[index - 1]);
      if (side === '1' && names[0] === 'wing')
        for (const bone of limb) mirror(bone, (limb[0].pivot ?? ZERO)[0]);
    }
  }
  for (const bone of bones.values()) if (bone !== root && !bone.parentName) attach(bone, root);
}

function attach(bone: BoneDraft, parent: BoneDraft): void {
  const to = parent.pivot ?? ZERO;
  const move = ([x, y, z]: Vector3): Vector3 => [
    x + to[0] - KIT_ORIGIN[0],
    y + to[1] - KIT_ORIGIN[1],
    z + to[2] - KIT_ORIGIN[2],
  ];
  bone.parentName = { value: parent.name, place: bone.layer.place };
  bone.pivot = move(bone.pivot ?? ZERO);
  bone.cubes = bone.cubes.map((cube) => ({ ...cube, origin: move(cube.origin), pivot: move(cube.pivot) }));
}

function mirror(bone: BoneDraft, aboutX: number): void {
  const flip = ([x, y, z]: Vector3, width = 0): Vector3 => [2 * aboutX - x - width, y, z];
  bone.pivot = flip(bone.pivot ?? ZERO);
  bone.cubes = bone.cubes.map((cube) => ({
    ...cube,
    origin: flip(cube.origin, cube.size[0]),
    pivot: flip(cube.pivot),
    mirror: !(cube.mirror ?? bone.mirror),
  }));
}
