import { hasBehavior } from '../pack/definitions/behavior.js';
import type { Entity } from '../pack/model.js';

type Size = Entity['behaviorScale'];

/** `minecraft:scale` in the game's own behaviour pack, as of 1.26. A mob that is not listed has none. */
const SIZES: readonly (readonly [Size, string])[] = [
  [
    { adult: 1, baby: 0.5 },
    `axolotl bee chicken cow donkey drowned fox glow_squid goat hoglin horse husk llama mooshroom mule ocelot pig
    piglin polar_bear sheep skeleton_horse squid strider trader_llama villager villager_v2 wolf zoglin zombie
    zombie_horse zombie_pigman zombie_villager zombie_villager_v2`,
  ],
  [{ adult: 1, baby: 0.65 }, 'dolphin'],
  [{ adult: 1, baby: 0.6 }, 'armadillo'],
  [{ adult: 1, baby: 0.45 }, 'camel sniffer'],
  [{ adult: 1, baby: 0.4 }, 'panda'],
  [{ adult: 1, baby: 0.2375 }, 'happy_ghast'],
  [{ adult: 1, baby: 0.16 }, 'turtle'],
  [{ adult: 0.8, baby: 0.4 }, 'cat'],
  [{ adult: 0.6, baby: 0.4 }, 'rabbit'],
  [{ adult: 1.2 }, 'pufferfish wither_skeleton'],
  [{ adult: 1.3 }, 'tropicalfish'],
];

const BY_ID = new Map<string, Size>(
  SIZES.flatMap(([size, names]) => names.split(/\s+/).map((name) => [`minecraft:${name}`, size] as const)),
);

/** From the entity's behaviour pack, or else from the game's. */
export function sizeOf(entity: Entity): Size {
  const isOpen = entity.kind === 'entity' && !hasBehavior(entity);
  return (isOpen && BY_ID.get(entity.id)) || entity.behaviorScale;
}
