import { mentions, molang, V1_12, vector2, vector3 } from './common.js';
import type { Schema } from './schema.js';
import {
  before,
  count,
  either,
  fields,
  flag,
  listOf,
  number,
  oneOf,
  since,
  tableOf,
  text,
} from './schema.js';

const V1_16 = 1_016_000;
const V1_21 = 1_021_000;

const each = (keys: string, format: Schema) =>
  Object.fromEntries(keys.split(' ').map((key) => [key, format]));

const face = fields({
  'uv!': vector2,
  uv_size: vector2,
  uv_rotation: since(V1_21, oneOf(0, 90, 180, 270)),
  material_instance: text,
});

const cube = fields({
  ...each('origin size', vector3),
  ...each('pivot rotation', since(V1_12, vector3)),
  uv: either(vector2, since(V1_12, fields(each('north south east west up down', face)), 'per-face UV')),
  inflate: number,
  mirror: flag,
});

const locator = fields({ ...each('offset rotation', vector3), ignore_inherited_scale: flag });

const polyMesh = fields({
  normalized_uvs: flag,
  ...each('positions normals', listOf(vector3)),
  uvs: listOf(vector2),
  'polys!': either(listOf(listOf(vector3, 3, 4)), oneOf('tri_list', 'quad_list')),
});

const textureMesh = fields({
  'texture!': mentions('texture'),
  ...each('position local_pivot rotation scale', vector3),
  use_pixel_depth: flag,
});

const bone = fields({
  'name!': text,
  parent: text,
  ...each('pivot rotation', vector3),
  ...each('mirror debug', flag),
  inflate: number,
  render_group_id: count,
  cubes: listOf(cube),
  locators: tableOf(text, either(vector3, since(V1_12, locator, 'a locator that is an object'))),
  poly_mesh: polyMesh,
  texture_meshes: listOf(textureMesh),
  binding: since(V1_16, molang),
  bind_pose_rotation: before(V1_12, vector3),
  ...each('reset neverRender', before(V1_12, flag)),
});

const BOUNDS = {
  ...each('visible_bounds_width visible_bounds_height', number),
  visible_bounds_offset: vector3,
};
const TRANSFORM = each('translation rotation scale rotation_pivot scale_pivot', vector3);

const displayTransforms = fields({
  gui: fields({ ...TRANSFORM, fit_to_frame: flag }),
  ...each('firstperson_righthand firstperson_lefthand', fields(TRANSFORM)),
  ...each('thirdperson_righthand thirdperson_lefthand', fields(TRANSFORM)),
  ...each('ground fixed head embedded shelf', fields(TRANSFORM)),
});

/** An element of `minecraft:geometry`. */
export const GEOMETRY = fields({
  'description!': fields({ 'identifier!': text, ...each('texture_width texture_height', count), ...BOUNDS }),
  bones: listOf(bone),
  cape: text,
  item_display_transforms: since(V1_21, displayTransforms),
});

/** The layout of 1.8, in which the id is a key of the document. */
export const OLD_GEOMETRY = fields({
  ...each('texturewidth textureheight', count),
  ...BOUNDS,
  bones: listOf(bone),
  cape: text,
  debug: flag,
});
