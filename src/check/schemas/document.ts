import type { DefinitionRecord } from '../../pack/catalog/catalog.js';
import { isObject } from '../../pack/json/parse.js';
import { ANIMATION } from './animation.js';
import { ownName, V1_12 } from './common.js';
import { CONTROLLER } from './controller.js';
import { ATTACHABLE, ENTITY } from './entity.js';
import { GEOMETRY, OLD_GEOMETRY } from './geometry.js';
import { RENDER_CONTROLLER } from './render-controller.js';
import type { Schema } from './schema.js';
import { anything, before, fields, flag, geckolib, listOf, since, tableOf, version } from './schema.js';

/** A definition is walked on its own, since a base's are too, and only some of a file's may be selected. */
const definition: Schema = { expected: 'an object', fits: isObject };
const oldGeometry = before(V1_12, definition, 'a model under its id');

/** A whole file, down to its definitions. */
export const DOCUMENT = fields(
  {
    'format_version!': version,
    animations: tableOf(ownName('animation.'), definition),
    animation_controllers: tableOf(ownName('controller.animation.'), definition),
    render_controllers: tableOf(ownName('controller.render.'), definition),
    'minecraft:client_entity': definition,
    'minecraft:attachable': definition,
    'minecraft:geometry': since(V1_12, listOf(definition)),
    debug: flag,
    $schema: anything,
    geckolib_format_version: geckolib(anything),
  },
  (key) => (/^geometry\./i.test(key) ? oldGeometry : undefined),
);

const BY_KIND = {
  entity: ENTITY,
  attachable: ATTACHABLE,
  animation: ANIMATION,
  controller: CONTROLLER,
  renderController: RENDER_CONTROLLER,
  geometry: GEOMETRY,
  // A behaviour pack only lends its properties and its scale.
  behavior: anything,
  // Its editor keeps much else in it, so its reader alone judges it.
  project: anything,
};

export function formatOf({ kind, section }: DefinitionRecord): Schema {
  return kind === 'geometry' && section !== 'minecraft:geometry' ? OLD_GEOMETRY : BY_KIND[kind];
}
