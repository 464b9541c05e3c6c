import { warning, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import { CLIP_TIME } from '../molang/names.js';
import type { QueryNode } from '../molang/syntax.js';
import type { Version } from '../pack/model.js';
import { versionText } from '../pack/version.js';

// What the game asks of a query beyond its name, as of 1.26.

function byQuery<T>(rows: readonly (readonly [T, names: string])[]): ReadonlyMap<string, T> {
  return new Map(rows.flatMap(([fact, names]) => names.split(/\s+/).map((name) => [`query.${name}`, fact])));
}

/**
 * The fewest and the most arguments. Left out are the queries whose published bounds contradict their
 * published use (`equipped_item_any_tag`, `block_neighbor_has_any_tag`), and those that the parser checks.
 */
const ARGUMENTS = byQuery<readonly [number, number]>([
  [
    [0, 0],
    `anger_level client_max_render_distance client_memory_tier day equipment_count get_animation_frame
    get_level_seed_based_fraction has_player_rider health heartbeat_interval heartbeat_phase hurt_direction
    hurt_time is_attached is_feeling_happy is_persona_or_premium_skin is_rising is_scenting is_searching
    is_spectator max_durability max_health moon_brightness moon_phase owner_identifier player_level
    remaining_durability ride_body_x_rotation ride_body_y_rotation ride_head_x_rotation server_memory_tier
    shield_blocking_bob sleep_rotation state_time structural_integrity surface_particle_color
    surface_particle_texture_coordinate surface_particle_texture_size swim_amount time_of_day
    time_since_last_vibration_detection timer_flag_1 timer_flag_2 timer_flag_3 touch_only_affects_hotbar`,
  ],
  [
    [0, 1],
    `average_frame_time get_name is_item_equipped item_is_charged last_frame_time maximum_frame_time
    minimum_frame_time ride_head_y_rotation`,
  ],
  [[0, 2], 'cooldown_time_remaining get_equipped_item_name'],
  [
    [1, 1],
    `armor_damage_slot armor_material_slot armor_texture_slot block_property block_state bone_aabb bone_origin
    bone_rotation camera_rotation debug_output equipped_item_is_attachable get_actor_info_id get_pack_setting
    had_component_group has_armor_slot has_block_property has_block_state has_property is_pack_setting_enabled
    item_slot_to_bone_name movement_direction position position_delta property rider_body_x_rotation
    rider_body_y_rotation rider_head_x_rotation rotation_to_camera scoreboard`,
  ],
  [
    [1, 2],
    'bone_orientation_matrix bone_orientation_trs cooldown_time is_cooldown_category rider_head_y_rotation',
  ],
  [
    [1, Infinity],
    `entity_biome_has_all_tags entity_biome_has_any_identifier entity_biome_has_any_tags graphics_mode_is_any
    has_any_family head_x_rotation head_y_rotation is_name_any is_owner_identifier_any last_input_mode_is_any
    relative_block_has_all_tags relative_block_has_any_tag`,
  ],
  [[2, 2], 'armor_color_slot camera_distance_range_lerp get_root_locator_offset is_pack_setting_selected'],
  [[2, Infinity], 'is_item_name_any'],
  [[4, Infinity], 'block_has_all_tags block_has_any_tag'],
]);

/** The first version without the query, and what took its place. */
const RETIRED = byQuery<readonly [Version, string?]>([
  [[1_020_040, 'query.block_state'], 'block_property'],
  [[1_020_040, 'query.has_block_state'], 'has_block_property'],
  [[1_020_050, 'query.timer_flag_1'], 'is_scenting'],
  [[1_020_050, 'query.timer_flag_2'], 'is_rising'],
  [[1_020_050], 'is_feeling_happy dash_cooldown_progress'],
]);

/** Where the queries that no resource pack can use do work. */
const ELSEWHERE = byQuery([
  ['in world generation', 'above_top_solid has_biome_tag heightmap noise'],
  ['in behaviour packs', 'anger_level had_component_group scoreboard server_memory_tier'],
  ['in bonebake', CLIP_TIME.slice('query.'.length)],
]);

export function queryFaults({ name, args }: QueryNode, version: Version, at: () => Location): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const [fewest, most] = ARGUMENTS.get(name) ?? [0, Infinity];
  if (args.length < fewest || args.length > most) {
    const message = `${name} takes ${describeBounds(fewest, most)}, not ${args.length}`;
    faults.push(warning('query-arguments', message, at()));
  }
  const [gone = Infinity, successor] = RETIRED.get(name) ?? [];
  if (version >= gone) {
    const advice = successor ? `; use ${successor}` : '';
    const message = `${name} is gone for packs made for ${versionText(gone)} or later${advice}`;
    faults.push(warning('retired-query', message, at()));
  }
  const home = ELSEWHERE.get(name);
  if (home)
    faults.push(warning('misplaced-query', `${name} works only ${home}, not in a resource pack`, at()));
  return faults;
}

function describeBounds(fewest: number, most: number): string {
  const countOf = (count: number) => `${count || 'no'} argument${count === 1 ? '' : 's'}`;
  if (fewest === most) return countOf(most);
  if (most === Infinity) return `at least ${countOf(fewest)}`;
  return fewest === 0 ? `at most ${countOf(most)}` : `${fewest} to ${countOf(most)}`;
}
