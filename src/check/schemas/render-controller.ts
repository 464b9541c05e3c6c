import { declares, molang, molangText } from './common.js';
import { fields, flag, listOf, tableOf, text } from './schema.js';

const arrays = tableOf(declares('array', 'array.'), listOf(molangText));
const byBone = listOf(tableOf(text, molang));
const color = fields({ r: molang, g: molang, b: molang, a: molang });

export const RENDER_CONTROLLER = fields({
  arrays: fields({ geometries: arrays, materials: arrays, textures: arrays }),
  'geometry!': molangText,
  textures: listOf(molangText),
  materials: byBone,
  part_visibility: byBone,
  color,
  overlay_color: color,
  on_fire_color: color,
  is_hurt_color: color,
  uv_anim: fields({ 'offset!': listOf(molang, 2), 'scale!': listOf(molang, 2) }),
  light_color_multiplier: molang,
  ignore_lighting: flag,
  filter_lighting: flag,
  rebuild_animation_matrices: flag,
});
