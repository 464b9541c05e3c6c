import { isObject } from '../../pack/json/parse.js';
import { molang, molangOrCommand, ownName, particleEffect, script, soundEffect, time } from './common.js';
import {
  either,
  fields,
  flag,
  geckolib,
  listOf,
  number,
  oneOf,
  tableOf,
  text,
  type Schema,
} from './schema.js';

/** An object format that is chosen only where one of these keys is present. */
function holding(keys: readonly string[], format: Schema): Schema {
  return { ...format, fits: (value) => isObject(value) && keys.some((key) => key in value) };
}

// The schemas ask for three values in a key, but the game's guide shows one for all three as well.
const value = either(molang, listOf(molang, 1, 3));

const EASING = { easing: geckolib(text), easingArgs: geckolib(listOf(number)) };
const wrapped = holding(['vector'], fields({ vector: geckolib(value), ...EASING }));
const side = either(value, { ...wrapped, expected: '' });

const keyframe = fields({
  pre: side,
  post: side,
  lerp_mode: either(oneOf('linear', 'catmullrom'), geckolib(oneOf('step'), 'the lerp_mode "step"')),
  vector: geckolib(value),
  ...EASING,
});

const keyframes = tableOf(time, either(value, keyframe));
const untimedKey = geckolib(holding(['pre', 'post'], keyframe), 'a key without a time');
const channel = either(value, wrapped, untimedKey, keyframes);

const turns: Schema = {
  ...listOf(either(molang, fields({ x: molang, y: molang, z: molang }))),
  expected: '',
  fits: (list) => Array.isArray(list) && list.some(isObject),
};

const bone = fields({
  relative_to: fields({ rotation: oneOf('entity') }),
  position: channel,
  rotation: either(turns, channel),
  scale: channel,
});
const bones = tableOf(ownName(), bone);

const timed = (event: Schema) => tableOf(time, either(event, listOf(event)));

export const ANIMATION = fields({
  loop: either(
    flag,
    oneOf('hold_on_last_frame'),
    geckolib(oneOf('loop', 'play_once', 'true', 'false'), 'this spelling of "loop"'),
  ),
  animation_length: number,
  start_delay: molang,
  loop_delay: molang,
  anim_time_update: molang,
  blend_weight: molang,
  override_previous_animation: flag,
  bones: either(bones, listOf(bones)),
  particle_effects: timed(particleEffect),
  sound_effects: timed(soundEffect),
  timeline: tableOf(time, either(molangOrCommand, script({ takesCommands: true }))),
});
