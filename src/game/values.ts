// Facts about the values that the game supplies. No rule of the planner names an entity or a state.

/** Molang for each input, by canonical name. In a name, `*` stands for any text. */
export type Values = Readonly<Record<string, string>>;

const valuesOf = (molang: string, variables: string): Values =>
  Object.fromEntries(
    variables
      .trim()
      .split(/\s+/)
      .map((name) => [`variable.${name}`, molang]),
  );

/** The values that the game's behaviour pack allows for its string properties, the default first. */
export const STRING_PROPERTIES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    armadillo_state: 'unrolled rolled_up rolled_up_peeking rolled_up_relaxing rolled_up_unrolling',
    chest_interaction: 'none take take_fail put put_fail',
    climate_variant: 'temperate warm cold',
    creaking_state: 'neutral hostile_observed hostile_unobserved twitching crumbling',
    oxidation_level: 'unoxidized exposed weathered oxidized',
    // The others all look alike.
    sulfur_cube_archetype: 'none regular',
  }).map(([name, values]) => [`minecraft:${name}`, values.split(' ')]),
);

/** The values of an entity at rest. A query that is not listed reads 0; a variable that is not listed is unset. */
export const RESTING: Values = {
  'query.is_alive': '1',
  'query.is_on_ground': '1',
  'query.is_on_screen': '1',
  'query.base_swing_duration': '0.3',
  'query.health': '20',
  'query.max_health': '20',
  'query.structural_integrity': '40',
  'query.fuse_time': '-1',
  'query.time_since_last_vibration_detection': '-1',
  'query.ticks_since_last_kinetic_weapon_hit': '-1',
  'context.owning_entity->query.ticks_since_last_kinetic_weapon_hit': '-1',
  'query.armor_texture_slot(*)': '-1',
  'query.armor_color_slot(*)': '1',
  // A wolf that sits is tame, and a tame one holds its tail up.
  'query.tail_angle': 'query.is_sitting || query.is_tamed ? 1.7 : 0.63',
  'query.time_stamp': 'math.floor(query.life_time * 20)',
  'query.frame_alpha': 'math.mod(query.life_time * 20, 1)',
  'query.kinetic_weapon_delay': '15',
  'query.kinetic_weapon_dismount_duration': '100',
  'query.kinetic_weapon_knockback_duration': '200',
  'query.kinetic_weapon_damage_duration': '300',
  "query.property('minecraft:can_move')": '1',
  'context.item_slot': "'main_hand'",

  'variable.gliding_speed_value': '1',
  'variable.goat_has_left_horn': '1',
  'variable.goat_has_right_horn': '1',
  'variable.bob_animation': '1',
  'variable.player_arm_height': '1',
  'context.player_offhand_arm_height': '1',
  'variable.tp_melee_spear_base_arm_rotation_x': '-30',
  'variable.agent.movespeedscalar': '1',
  // A swing counts down its ticks. Half a second for one is our choice.
  'variable.agent.swinganimationduration': '10',
  'variable.agent.swinganimationtick': '10 - math.mod(math.floor(query.life_time * 20), 10)',
  'variable.animationamount': 'math.floor(query.life_time * 20) + 1',
  'variable.animationamountprev': 'math.floor(query.life_time * 20)',
  ...valuesOf(
    '0',
    `
    attack_time glow_alpha wing_flap jump_rotation swim_amount left_arm_swim_amount right_arm_swim_amount
    leftarmswim_amount rightarmswim_amount has_target charge_amount damage_nearby_mobs is_brandishing_spear
    is_holding_left is_holding_right is_holding_spyglass use_item_interval_progress use_item_startup_progress
    attack_state crossbow_charge raise_arms isholdingitem is_first_person is_paperdoll is_sneaking is_using_vr
    is_using_brush is_tooting_goat_horn is_horizontal_splitscreen is_vertical_splitscreen map_face_icon
    player_x_rotation short_arm_offset_* first_person_item_rotation_factor
    *melee_spear_* stand_anim shake_tail open_mouth liedownamount liedownamounttail lieonplayer should_bow_head
    attack_animation_tick offer_flower_tick ischarging isflashing decortextureindex last_dash_cooldown has_trim
    is_enchanted trim_path rail_offset.* rail_rotation.* shulker.* squid.* tropicalfish.* armor_stand.* agent.*
    historical_frame_*`,
  ),
};

const SQUID_STROKE = '(1 - math.cos(query.life_time * 180)) * 22.5';
/** In m/s: up, over and down again, in the time of one stride so that the two loop together. */
const LEAPING = 'math.cos(query.life_time * 305.36) * 6';
/** The game raises a player's spear in code. These are the angles at which its zombies' script arrives. */
const spearRaised = (share: string): Values => ({
  'variable.tp_melee_spear_use_arm_rotation_x': `${share} * -30`,
  'variable.tp_melee_spear_use_item_rotation_x': `${share} * 60`,
  'variable.tp_melee_spear_use_attachable_rotation_z': `${share} * 90`,
});
/** GeckoLib's own queries that are not 0 at rest. */
export const RESTING_IN_MODS: Values = { 'query.scale': '1', 'query.controller_speed': '1' };

const SWIMMING: Values = { 'query.is_in_water': '1', 'query.is_on_ground': '0' };

/** Where some of the game's own entities rest otherwise. */
export const RESTING_BY_ENTITY: readonly (readonly [ids: RegExp, values: Values])[] = [
  [
    /^minecraft:(cod|salmon|pufferfish|tropicalfish|(glow_)?squid|dolphin|(elder_)?guardian|tadpole|(zombie_)?nautilus)$/,
    SWIMMING,
  ],
  [/^minecraft:(cat|ocelot)$/, { 'variable.state': '3' }],
  [/^minecraft:(slime|magma_cube)$/, { 'query.variant': '1' }],
  // A squid spins freely, and its animation adds a half turn: this much more shows its face.
  [
    /^minecraft:(glow_)?squid$/,
    { 'variable.squid.swim_rotation': '180', 'variable.squid.tentacle_angle': SQUID_STROKE },
  ],
  [/^minecraft:fireworks_rocket$/, { 'query.target_x_rotation': '90' }],
  [/^minecraft:elder_guardian$/, { 'query.is_elder': '1' }],
  [/^minecraft:zombie_nautilus$/, { "query.property('minecraft:variant')": "'default'" }],
  [/^minecraft:fox$/, { 'query.vertical_speed': `query.is_on_ground ? 0 : ${LEAPING}` }],
  [
    /^minecraft:player$/,
    {
      'variable.swim_amount': 'query.is_crawling',
      ...spearRaised('(query.main_hand_item_use_duration > 0)'),
      'variable.tp_melee_spear_attack_arm_rotation_x': 'math.sin(variable.attack_time * 180) * -40',
    },
  ],
  [/^minecraft:iron_golem$/, { 'query.health': '100', 'query.max_health': '100' }],
  [/^minecraft:ender_dragon$/, { 'query.wing_flap_position': 'query.life_time' }],
  [
    /^minecraft:parrot$/,
    {
      'query.wing_flap_speed': '!query.is_on_ground',
      'query.wing_flap_position': 'query.is_on_ground ? 0 : query.life_time * 20',
    },
  ],
  [/^minecraft:shulker$/, { 'query.variant': '16' }],
  [/^minecraft:trader_llama$/, { 'query.mark_variant': '1' }],
  // Half way through its life, in ticks, for ever: at either end the fang is under the ground.
  [/^minecraft:evocation_fang$/, { 'query.life_span': '12 + query.life_time * 20' }],
];

/** What `query.model_scale` is for an entity of scale 1. */
export const MODEL_SCALE = 0.0625;

/** What the game itself swings for the mobs that move without legs, or by hops. */
const STROKES: Values = {
  'variable.squid.tentacle_angle': SQUID_STROKE,
  'variable.jump_rotation': 'math.abs(math.sin(query.life_time * 360))',
  'query.current_squish_value': 'math.sin(query.life_time * 360) * 0.5',
  'query.previous_squish_value': 'math.sin(query.life_time * 360) * 0.5',
};

/** A mob on the move. The game reports a fifth of its speed, and four times the distance. */
export function gaitAt(metresPerSecond: number): Values {
  const times = (factor: number): number => Number((metresPerSecond * factor).toPrecision(6));
  return {
    'query.is_moving': '1',
    'query.ground_speed': `${times(1)}`,
    'query.modified_move_speed': `${times(0.2)}`,
    'query.modified_distance_moved': `query.life_time * ${times(4)}`,
    // GeckoLib's names for those two.
    'query.limb_swing_amount': `${times(0.2)}`,
    'query.limb_swing': `query.life_time * ${times(4)}`,
    'query.walk_distance': `query.life_time * ${times(1)}`,
    'query.position_delta(2)': `${times(0.05)}`,
    ...STROKES,
  };
}

export const WALKING_SPEED = 2;
export const WALKING = gaitAt(WALKING_SPEED);
export const RUNNING = gaitAt(5);

/** Inputs that are either 0 or 1. */
export const FLAG_NAMES = /\.(is|has|can)_/;

/** More of them, for listing an entity's inputs: properties named like flags, and queries that are not. */
export const OTHER_FLAG_NAMES =
  /:(is|has|can)_|\.(blocking|item_is_charged|facing_target_\w+|timer_flag_\d|equipped_item_\w+|show_bottom)\b/;

/** Flags for the ways in which the game shows players themselves: their hands, the paper doll, a map's icon. */
export const VIEWS = /\.(is_first_person|is_paperdoll|map_face_icon)$/;

const PLAYERS_ONLY = /\.(is_sneaking|is_gliding|is_crawling|damage_nearby_mobs|use_item_\w+_progress)$/;
const DROWNED_TOO = /\.(is_swimming|is_brandishing_spear)$/;

/** The game's mobs share the player's animations, and with them inputs that the game never gives to a mob. */
export function isNeverGiven(name: string, entityId: string): boolean {
  if (!entityId.startsWith('minecraft:') || entityId === 'minecraft:player') return false;
  return PLAYERS_ONLY.test(name) || (entityId !== 'minecraft:drowned' && DROWNED_TOO.test(name));
}

/** Inputs that say what an entity is, not what it does. They change only where a condition asks for it. */
export const TRAITS = /\.(is_baby|variant|mark_variant|skin_id|model_scale)$/;

/** Inputs that change how an entity looks for a while, and choose no coat. */
export const PASSING_LOOKS =
  /\.(is_invisible|is_alive|is_ghost|is_spectator|is_first_person|is_paperdoll|map_face_icon|is_blinking|isflashing|swelling_dir|invulnerable_ticks|get_animation_frame|is_enchanted|has_trim|time_since_\w+)$/;

/** From 0 to 1. It starts a hair above 0, so that conditions such as `attack_time > 0` hold from frame 0. */
const progress = (seconds: number): string => `math.clamp(query.clip_time / ${seconds}, 0.001, 1)`;
/** Whole ticks, since packs smooth these with `query.frame_alpha` themselves. */
const ticks = (count: number): string => `math.clamp(math.floor(query.clip_time * 20), 0.001, ${count})`;
/** It ends a hair above 0, so that conditions such as `hurt_time > 0` hold to the last frame. */
const countdown = (count: number): string =>
  `${count}.001 - math.min(math.floor(query.clip_time * 20), ${count})`;

const SWING = progress(0.3);
const ITEM_USE_TICKS = 25;
const RAISING_SPEAR = spearRaised(progress(0.75));
const SPEAR_ARM = 'variable.tp_melee_spear_use_arm_rotation_x';

/** Inputs that tell how far along an action is, as they run through it once. */
export const ACTIONS: Values = {
  'variable.attack_time': SWING,
  'query.swell_amount': progress(1.5),
  'variable.crossbow_charge': progress(1.25),
  'variable.charge_amount': progress(1),
  'variable.use_item_startup_progress': progress(0.25),
  'variable.player_arm_height': `math.abs(1 - 2 * ${progress(0.3)})`,
  [SPEAR_ARM]: RAISING_SPEAR[SPEAR_ARM],
  'query.sneeze_counter': `${progress(1)} * 20`,
  'query.roll_counter': `${progress(1.6)} * 32`,
  'query.time_since_last_vibration_detection': `${progress(0.5)} * 0.49`,
  'query.life_span': `2 + (query.life_time + 1 - ${progress(1)}) * 20`,
  'query.shake_angle': `${ticks(40)} * 0.05`,
  'variable.attack_animation_tick': countdown(10),
  'variable.armor_stand.hurt_time': countdown(6),
  'query.hurt_time': countdown(10),
  'query.death_ticks': ticks(20),
  'query.fuse_time': countdown(30),
  'query.main_hand_item_use_duration': countdown(ITEM_USE_TICKS),
};

/** What the game changes along with an action, and without which the action would not show. */
export const COMPANIONS: Readonly<Record<string, Values>> = {
  'variable.attack_time': {
    'variable.first_person_item_rotation_factor': `math.sin(${SWING} * 180)`,
  },
  [SPEAR_ARM]: RAISING_SPEAR,
  'query.hurt_time': { 'query.hurt_direction': '1', 'query.structural_integrity': '30' },
  'query.main_hand_item_use_duration': {
    'query.main_hand_item_max_duration': String(ITEM_USE_TICKS),
    // Frame 0 is the idle bow, and 1 to 3 are the stages of its pull.
    'query.get_animation_frame': `1 + math.floor(${progress(1)} * 2)`,
  },
};

/** Inputs that tell how far a pose is taken, with their values when it is taken in full. */
export const AMOUNTS: Values = {
  ...valuesOf(
    '1',
    `swim_amount left_arm_swim_amount right_arm_swim_amount leftarmswim_amount rightarmswim_amount stand_anim
    liedownamount liedownamounttail raise_arms shulker.peekamount`,
  ),
  'query.swim_amount': '1',
  'query.standing_scale': '1',
  'query.sit_amount': '1',
  'query.lie_amount': '1',
  'query.head_roll_angle': '0.47',
};

const NODDING = 'math.sin(query.life_time * 180) * 10';
const TURNING = 'math.sin(query.life_time * 90) * 35';

/** Inputs that the game keeps changing, with a motion that shows what an animation does with them. */
export const SWEEPS: Values = {
  'query.target_x_rotation': NODDING,
  'query.target_y_rotation': TURNING,
  'query.head_x_rotation': NODDING,
  'query.head_y_rotation': TURNING,
  // The guardian moves its eye by these, in model units.
  'query.eye_target_x_rotation': 'math.sin(query.life_time * 90) * 2',
  'query.eye_target_y_rotation': 'math.sin(query.life_time * 180) * 0.5',
  'query.body_x_rotation': 'math.sin(query.life_time * 90) * 30',
  'query.vertical_speed': LEAPING,
  'variable.squid.swim_rotation': `180 + ${TURNING}`,
  'query.cape_flap_amount': '(1 - math.cos(query.life_time * 180)) * 0.25',
  'variable.wing_flap': '(1 - math.cos(query.life_time * 1440)) * 35',
};
