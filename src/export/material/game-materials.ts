/** What the game's materials do with a texture. Packs name them but do not hold them, so they are data here. */

import { colorOf, type Color } from '../../game/dyes.js';

export interface GameMaterial {
  /**
   * What a texel's alpha means:
   * - `cutout`: under a half, a hole;
   * - `opaque`: nothing;
   * - `tint`: how much the draw's colour dyes it, with a hole at 0;
   * - `glow`: how much it is lit and not glowing, with a hole where all four channels are 0;
   * - `glow-only`: the same, but only glowing texels are drawn;
   * - `blend`: opacity;
   * - `blend-glow`: opacity, and what is see-through glows;
   * - `add`: a hole at 0; the rest adds its light to what lies behind.
   */
  readonly alpha: 'cutout' | 'opaque' | 'tint' | 'glow' | 'glow-only' | 'blend' | 'blend-glow' | 'add';
  /**
   * What further textures do: lie `over` the first, go `unused` (a glint), replace it wherever they are not
   * `masked` (coloured but not opaque), or lie over it with the third being `dyed` as by `tint`.
   */
  readonly layers: 'over' | 'unused' | 'masked' | 'dyed';
  readonly doubleSided: boolean;
  /** Multiplied by the draw's colour, and by its opacity if blended. */
  readonly colored?: boolean;
  /** Glows all over. */
  readonly unlit?: boolean;
  /** The colour that the game supplies where a render controller gives none. White if absent. */
  readonly dye?: Color;
  /** The game dyes only a texture that has a mask, as a tame wolf's has for its collar and a wild one's has not. */
  readonly needsMask?: boolean;
}

const CUTOUT: GameMaterial = { alpha: 'cutout', layers: 'over', doubleSided: true };
const BLEND: GameMaterial = { ...CUTOUT, alpha: 'blend', doubleSided: false };
const LEATHER: GameMaterial = { ...CUTOUT, alpha: 'tint', dye: [0.63, 0.4, 0.25, 1] };

/** A controller that sets a colour for a material of its own pack most likely means it to show. */
const UNKNOWN: GameMaterial = { ...CUTOUT, colored: true };

const FAMILIES: readonly (readonly [GameMaterial, string])[] = [
  [{ ...CUTOUT, alpha: 'opaque', doubleSided: false }, 'entity entity_static llama_spit'],
  [{ ...CUTOUT, alpha: 'opaque' }, 'entity_nocull'],
  [CUTOUT, 'entity_alphatest'],
  [{ ...CUTOUT, doubleSided: false }, 'entity_alphatest_one_sided'],
  [{ ...CUTOUT, layers: 'unused' }, 'villager_v2 zombie_villager_v2'],
  [
    { ...CUTOUT, layers: 'masked' },
    'entity_multitexture_masked villager_v2_masked zombie_villager_v2_masked',
  ],
  [{ ...CUTOUT, layers: 'dyed' }, 'entity_multitexture_color_mask entity_multitexture_alpha_test_color_mask'],
  [{ ...CUTOUT, layers: 'dyed', dye: LEATHER.dye, needsMask: true }, 'horse horse_leather_armor'],
  [
    { ...CUTOUT, alpha: 'tint' },
    'entity_change_color entity_alphatest_change_color entity_multitexture_multiplicative_blend sheep',
  ],
  [{ ...CUTOUT, alpha: 'tint', dye: colorOf('red'), needsMask: true }, 'cat wolf'],
  [{ ...CUTOUT, alpha: 'tint', dye: colorOf('orange') }, 'tropicalfish'],
  [LEATHER, 'armor_leather'],
  [{ ...LEATHER, layers: 'unused' }, 'armor_leather_enchanted'],
  [
    { ...CUTOUT, alpha: 'glow' },
    'entity_emissive entity_emissive_alpha blaze_body blaze_head drowned enderman ghast glow_squid ' +
      'magma_cube phantom spider',
  ],
  [{ ...CUTOUT, alpha: 'glow', doubleSided: false }, 'entity_emissive_alpha_one_sided ender_dragon'],
  [{ ...CUTOUT, alpha: 'glow-only' }, 'enderman_invisible phantom_invisible spider_invisible'],
  [{ ...CUTOUT, unlit: true }, 'breeze_eyes copper_golem_eyes creaking_eyes'],
  [BLEND, 'entity_alphablend entity_alphablend_nocolor slime_outer sulfur_cube_outer'],
  [{ ...BLEND, doubleSided: true }, 'breeze_wind entity_alphablend_nocull'],
  [{ ...BLEND, colored: true }, 'guardian_ghost player_spectator'],
  [{ ...BLEND, colored: true, unlit: true, doubleSided: true }, 'warden_bioluminescent_layer'],
  [{ ...CUTOUT, alpha: 'add', unlit: true }, 'entity_beam_additive charged_creeper wither_boss_armor'],
];

const KNOWN = new Map(
  FAMILIES.flatMap(([material, names]) => names.split(' ').map((name) => [name, material] as const)),
);

/** A pack's own materials are mostly named after the one that they extend. The first match counts. */
const HINTS: readonly (readonly [RegExp, GameMaterial])[] = [
  [/change_color.*glint/, { ...CUTOUT, alpha: 'tint', layers: 'unused' }],
  [/glint|enchanted/, { ...CUTOUT, layers: 'unused' }],
  [/change_color/, { ...CUTOUT, alpha: 'tint' }],
  [/emissive/, { ...CUTOUT, alpha: 'glow' }],
  [/alphablend/, BLEND],
];

export function gameMaterial(name: string): GameMaterial {
  // What follows a dot picks a variant of the same material, such as `.skinning`.
  const base = name.toLowerCase().split('.')[0];
  return KNOWN.get(base) ?? HINTS.find(([pattern]) => pattern.test(base))?.[1] ?? UNKNOWN;
}
