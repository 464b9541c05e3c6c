import { asObject } from '../../pack/json/parse.js';
import { declares, mentions, molang, molangOf, script, V1_10, weighted } from './common.js';
import {
  before,
  count,
  either,
  fields,
  flag,
  listOf,
  oneOf,
  since,
  tableOf,
  text,
  version,
  type Schema,
} from './schema.js';

// The last published schema is that of 1.14. The keys that came after it are those of the game's own pack.

const scripts = fields({
  initialize: since(V1_10, script()),
  pre_animation: script(),
  animate: since(V1_10, listOf(weighted('animation'))),
  parent_setup: either(molangOf('holder'), script({ owner: 'holder' })),
  variables: tableOf(text, oneOf('public')),
  scale: molang,
  ...Object.fromEntries([...'XYZxyz'].map((axis) => [`scale${axis}`, molang])),
  should_update_bones_and_effects_offscreen: molang,
  should_update_effects_offscreen: molang,
  hide_held_items: molang,
});

const controllerList = listOf(tableOf(text, mentions('playableId')));

const DESCRIPTION: Readonly<Record<string, Schema>> = {
  'identifier!': text,
  min_engine_version: version,
  geometry: tableOf(declares('geometry'), mentions('geometryId')),
  textures: tableOf(declares('texture'), text),
  materials: tableOf(declares('material'), text),
  animations: tableOf(declares('animation'), mentions('playableId')),
  animation_controllers: before(V1_10, controllerList),
  render_controllers: listOf(weighted('renderControllerId')),
  scripts,
  sound_effects: tableOf(declares('sound'), either(text, fields({ 'effect!': text }))),
  particle_effects: tableOf(declares('particle'), text),
  particle_emitters: tableOf(declares('particle'), text),
  spawn_egg: fields({ texture: text, texture_index: count, base_color: text, overlay_color: text }),
  queryable_geometry: text,
  enable_attachables: flag,
  hide_armor: flag,
  held_item_ignores_lighting: flag,
  held_item_scale: molang,
};

/** The game's own pack keeps the old list beside `scripts.animate`, where it does no harm. */
function describedBy(table: Readonly<Record<string, Schema>>): Schema {
  const animated: Schema = {
    ...fields({ ...table, animation_controllers: controllerList }),
    fits: (description) => asObject(asObject(description).scripts).animate !== undefined,
  };
  return fields({ 'description!': either(animated, fields(table)) });
}

export const ENTITY = describedBy(DESCRIPTION);
export const ATTACHABLE = describedBy({
  ...DESCRIPTION,
  item: either(text, tableOf(text, molangOf('holder'))),
});
