import { OWNING_ENTITY } from '../molang/lower.js';
import type { Actor } from '../molang/scope.js';
import type { Bone, Entity, Geometry } from '../pack/model.js';

/** Who plays along with the entity being baked. */
export interface Attachments {
  /** For an attachable: the entity that it is on. */
  readonly holder?: Entity;
  /** For an entity: the attachables on it. */
  readonly worn?: readonly Entity[];
}

/** One entity of a program. */
export interface LinkedActor extends Actor {
  readonly entity: Entity;
  /** What it draws where no render controller says otherwise. */
  readonly defaultGeometry: Geometry;
  /** By lower-case name, every bone of its geometries: its number in the pose, or -1 while nothing moves it. */
  readonly boneSlots: Map<string, number>;
  /** The same in each geometry's order, filled as they are drawn. */
  readonly slotsByGeometry: Map<Geometry, readonly number[]>;
}

/** In the order in which they play: a holder comes before what it holds. */
export function actorsOf(entity: Entity, { holder, worn = [] }: Attachments): LinkedActor[] {
  // With this prefix, the holder's variables go by the same names as when the attachable is baked alone.
  const holderPrefix = `${OWNING_ENTITY}->`;
  if (holder) return [memberOf(holder, holderPrefix), memberOf(entity, '', holderPrefix)];
  return [
    memberOf(entity, ''),
    ...worn.map((attachable, index) => memberOf(attachable, `context.worn_${index + 1}->`, '')),
  ];
}

function memberOf(entity: Entity, prefix: string, owner?: string): LinkedActor {
  const geometries = entity.geometries.size > 0 ? [...entity.geometries.values()] : [standInGeometry(entity)];
  const boneSlots = new Map<string, number>();
  for (const { bones } of geometries) for (const { name } of bones) boneSlots.set(name.toLowerCase(), -1);
  return {
    entity,
    prefix,
    owner,
    defaultGeometry: entity.geometries.get('default') ?? geometries[0],
    boneSlots,
    slotsByGeometry: new Map(),
  };
}

/** The bones that the animations name, as roots at the origin. */
function standInGeometry(entity: Entity): Geometry {
  const names = new Map<string, string>();
  for (const { definition } of entity.playables.values()) {
    if (definition.kind !== 'animation') continue;
    for (const { name } of definition.bones)
      if (!names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
  }
  return { id: 'geometry.stand_in', place: entity.place, bones: [...names.values()].map(emptyBone) };
}

export function emptyBone(name: string): Bone {
  const zero = [0, 0, 0] as const;
  return {
    name,
    parent: -1,
    pivot: zero,
    rotation: zero,
    bindPoseRotation: zero,
    neverRender: false,
    cubes: [],
    textureMeshes: [],
    locators: [],
  };
}
