import type { JsonObject } from '../json/parse.js';
import type { Curve, EasingFamily, Place } from '../model.js';
import { childPlace } from '../place.js';
import type { Reader } from './reader.js';

export const LINEAR: Curve = { kind: 'linear' };
const CATMULLROM: Curve = { kind: 'catmullrom' };

const LERP_MODES = new Map<string, Curve>([
  ['linear', LINEAR],
  ['catmullrom', CATMULLROM],
  ['step', { kind: 'step', steps: 1 }],
]);

const EASING = /^ease(in|out|inout)(quad|cubic|quart|quint|sine|expo|circ|back|elastic|bounce)$/;
const GECKOLIB_DEFAULT_STEPS = 2;

/** The curve that leaves a key. */
export function readLerpMode(reader: Reader, key: JsonObject, place: Place): Curve {
  const name = reader.string(key.lerp_mode, place, 'lerp_mode');
  if (name === undefined) return LINEAR;
  return (
    LERP_MODES.get(name) ?? LERP_MODES.get(name.toLowerCase()) ?? unknown(reader, 'lerp_mode', name, place)
  );
}

/** GeckoLib's curve, which leads to a key. */
export function readEasing(reader: Reader, key: JsonObject, place: Place): Curve | undefined {
  const written = reader.string(key.easing, place, 'easing');
  if (written === undefined) return undefined;
  const name = written.toLowerCase();
  const [first] = reader.items(key.easingArgs, place, 'easingArgs');
  const argument = first && reader.number(first.value, place, 'easingArgs');

  if (name === 'step')
    return { kind: 'step', steps: Math.max(1, Math.trunc(argument ?? GECKOLIB_DEFAULT_STEPS)) };
  if (name === 'none') return LINEAR;
  const match = EASING.exec(name);
  if (!match) return LERP_MODES.get(name) ?? unknown(reader, 'easing', written, place);
  const side = match[1] === 'inout' ? 'in_out' : (match[1] as 'in' | 'out');
  return { kind: 'ease', family: match[2] as EasingFamily, side, argument };
}

function unknown(reader: Reader, field: string, name: string, place: Place): Curve {
  reader.warn(
    'unknown-curve',
    `${JSON.stringify(name)} is not a known ${field}; linear is used`,
    childPlace(place, field),
  );
  return LINEAR;
}
