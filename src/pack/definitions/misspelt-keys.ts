import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { gameWordHint } from '../../util/did-you-mean.js';
import { isObject, type JsonObject } from '../json/parse.js';
import type { Place } from '../model.js';
import { childPlace, locateKey } from '../place.js';
import { plainNumber, type Reader } from './reader.js';

// A reader never meets a key that is misspelt, so what stands under it would be lost without a word.
// `bonebake check` knows every key of every format. A bake looks only for those that it would have used.

/** The keys that one kind of object may have. */
export class Keys {
  private readonly used: readonly string[];
  private readonly known: ReadonlySet<string>;

  /** `others` are valid, and of no use to a bake. `otherNames` gives the key for a word that people use instead. */
  constructor(
    used: string,
    others = '',
    private readonly otherNames: Readonly<Record<string, string>> = {},
  ) {
    this.used = used.split(/\s+/);
    this.known = new Set([...this.used, ...others.split(/\s+/)]);
  }

  /** It makes no place for an object that is sound. */
  check(reader: Pick<Reader, 'diagnostics'>, json: unknown, parent: Place, key?: string | number): void {
    if (!isObject(json)) return;
    for (const name in json) {
      if (this.known.has(name)) continue;
      const found = this.diagnose(
        name,
        json,
        childPlace(key === undefined ? parent : childPlace(parent, key), name),
      );
      if (found) reader.diagnostics.push(found);
    }
  }

  /** Nothing, for a key that is like none which the object lacks. Authors leave notes under such keys. */
  private diagnose(name: string, json: JsonObject, place: Place): Diagnostic | undefined {
    if (this.known.has(name) || plainNumber(name) !== undefined) return undefined;
    const absent = this.used.filter((key) => json[key] === undefined);
    const word = name.toLowerCase();
    const meant = Object.hasOwn(this.otherNames, word) ? this.otherNames[word] : undefined;
    const hint = meant && absent.includes(meant) ? `; did you mean "${meant}"?` : gameWordHint(name, absent);
    if (!hint) return undefined;
    return warning(
      'unknown-key',
      `there is no key "${name}" here, so it is ignored${hint}`,
      locateKey(place),
    );
  }
}

export const DOCUMENT_KEYS = new Keys(
  `animations animation_controllers render_controllers minecraft:client_entity minecraft:attachable
  minecraft:geometry`,
  'format_version minecraft:entity',
  { client_entity: 'minecraft:client_entity', attachable: 'minecraft:attachable' },
);
export const KEYFRAME_KEYS = new Keys('pre post lerp_mode vector easing easingArgs', '', {
  interpolation: 'lerp_mode',
});

const ANIMATION = new Keys(
  `bones loop animation_length anim_time_update blend_weight start_delay loop_delay override_previous_animation
  timeline sound_effects particle_effects`,
  '',
  { duration: 'animation_length', looping: 'loop' },
);
const ANIMATED_BONE = new Keys('position rotation scale relative_to', '', {
  pos: 'position',
  translation: 'position',
  translate: 'position',
  location: 'position',
  rot: 'rotation',
  scaling: 'scale',
  size: 'scale',
});
const CONTROLLER = new Keys('states initial_state');
const STATE = new Keys(
  `animations transitions variables blend_transition blend_via_shortest_path on_entry on_exit sound_effects
  particle_effects`,
  'parameters',
);
const DESCRIPTION = new Keys(
  'geometry textures materials animations animation_controllers render_controllers scripts',
  'identifier min_engine_version sound_effects particle_effects particle_emitters queryable_geometry',
  // These belong under `scripts`.
  { animate: 'scripts', pre_animation: 'scripts' },
);
const SCRIPTS = new Keys(
  'animate initialize pre_animation parent_setup scale',
  'variables scaleX scaleY scaleZ scalex scaley scalez',
  { animations: 'animate' },
);
const RENDER_CONTROLLER = new Keys('geometry textures materials arrays part_visibility');
const GEOMETRY = new Keys('bones');
const MODEL_BONE = new Keys('name parent pivot rotation cubes locators', 'bind_pose_rotation');

export function warnOfMisspeltKeys(
  reader: Reader,
  kind: 'animation' | 'controller' | 'geometry' | 'renderController' | 'entity' | 'attachable',
  json: JsonObject,
  place: Place,
): void {
  const checkEach = (keys: Keys, section: string) => {
    const members = json[section];
    if (typeof members !== 'object' || members === null) return;
    const at = childPlace(place, section);
    if (!Array.isArray(members))
      for (const name in members) keys.check(reader, (members as JsonObject)[name], at, name);
    else for (let index = 0; index < members.length; index++) keys.check(reader, members[index], at, index);
  };
  switch (kind) {
    case 'animation':
      ANIMATION.check(reader, json, place);
      if (!Array.isArray(json.bones)) checkEach(ANIMATED_BONE, 'bones');
      return;
    case 'controller':
      CONTROLLER.check(reader, json, place);
      return checkEach(STATE, 'states');
    case 'geometry':
      GEOMETRY.check(reader, json, place);
      return checkEach(MODEL_BONE, 'bones');
    case 'renderController':
      return RENDER_CONTROLLER.check(reader, json, place);
    case 'entity':
    case 'attachable':
      DESCRIPTION.check(reader, json.description, place, 'description');
      if (isObject(json.description))
        SCRIPTS.check(reader, json.description.scripts, childPlace(place, 'description'), 'scripts');
  }
}
