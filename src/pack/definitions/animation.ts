import { isObject, type JsonObject } from '../json/parse.js';
import type {
  Animation,
  BoneAnimation,
  Channel,
  Effect,
  Expression,
  LoopMode,
  Place,
  TimedEvent,
} from '../model.js';
import { childPlace, keysInFileOrder } from '../place.js';
import { readChannel } from './channel.js';
import { isMolang, plainNumber, type Reader } from './reader.js';

/** `loop` and `play_once` are GeckoLib's spellings. */
const LOOP_NAMES = new Map<string, LoopMode>([
  ['hold_on_last_frame', 'hold_on_last_frame'],
  ['true', true],
  ['loop', true],
  ['false', false],
  ['play_once', false],
]);

export function readAnimation(
  reader: Reader,
  id: string,
  json: JsonObject,
  place: Place,
  bones = readBones(reader, json.bones, childPlace(place, 'bones')),
): Animation {
  const events = readEvents(reader, json, place);
  const loop = readLoop(reader, json.loop, place);
  const length = readLength(reader, json.animation_length, place) ?? latestTime(bones, events);
  // GeckoLib never ends an animation that has no length.
  const runsOn = length === 0 && place.file.dialect === 'mod';
  if (loop === false && length === 0 && bones.length > 0 && !runsOn) {
    const message = `${id} has no length and does not loop, so in the game it is over at once; set "loop" to true to keep its pose`;
    reader.warn('zero-length-animation', message, place);
  }
  return {
    kind: 'animation',
    id,
    place,
    loop: runsOn || loop,
    length,
    overridePrevious:
      reader.boolean(json.override_previous_animation, place, 'override_previous_animation') ?? false,
    timeUpdate: reader.molang(json.anim_time_update, place, 'anim_time_update'),
    blendWeight: reader.molang(json.blend_weight, place, 'blend_weight'),
    startDelay: reader.molang(json.start_delay, place, 'start_delay'),
    loopDelay: reader.molang(json.loop_delay, place, 'loop_delay'),
    bones,
    events,
  };
}

function readLoop(reader: Reader, value: unknown, place: Place): LoopMode {
  if (typeof value === 'boolean') return value;
  const mode = typeof value === 'string' ? LOOP_NAMES.get(value.toLowerCase()) : undefined;
  const expected = 'true, false or "hold_on_last_frame"';
  return mode ?? reader.reject(expected, value, childPlace(place, 'loop'), 'it plays once') ?? false;
}

function readLength(reader: Reader, value: unknown, place: Place): number | undefined {
  const length = reader.number(value, place, 'animation_length');
  if (length === undefined || length >= 0) return length;
  return reader.reject('a length of 0 or more', length, childPlace(place, 'animation_length'));
}

function latestTime(bones: readonly BoneAnimation[], events: readonly TimedEvent[]): number {
  const end = (channel?: Channel) =>
    channel?.form === 'keys' ? channel.keys[channel.keys.length - 1].time : 0;
  let latest = Math.max(0, events.at(-1)?.time ?? 0);
  for (const { position, rotation, scale } of bones)
    latest = Math.max(latest, end(position), end(rotation), end(scale));
  return latest;
}

/** One object of bones by name, or a list of such objects as Mojang's guide shows. */
function readBones(reader: Reader, value: unknown, place: Place): BoneAnimation[] {
  const readGroup = (group: unknown, at: Place) => {
    const json = reader.object(group, at);
    return keysInFileOrder(json, at).map((name) => readBone(reader, name, json[name], childPlace(at, name)));
  };
  if (!Array.isArray(value)) return readGroup(value, place);
  return value.flatMap((group, index) => readGroup(group, childPlace(place, index)));
}

function readBone(reader: Reader, name: string, value: unknown, place: Place): BoneAnimation {
  const json = reader.object(value, place);
  for (const key in json) {
    if (key === 'rotation' || key === 'position' || plainNumber(key) === undefined) continue;
    const message = 'a key must stand inside "position", "rotation" or "scale"; it is ignored';
    reader.warn('invalid-value', message, childPlace(place, key));
  }
  return {
    name,
    place,
    relativeToEntity: json.relative_to !== undefined && isRelativeToEntity(reader, json.relative_to, place),
    position: readChannel(reader, json.position, place, 'position'),
    rotation: readChannel(reader, json.rotation, place, 'rotation'),
    scale: readChannel(reader, json.scale, place, 'scale'),
  };
}

function isRelativeToEntity(reader: Reader, value: unknown, bone: Place): boolean {
  const place = childPlace(bone, 'relative_to');
  const { rotation } = reader.object(value, place);
  return (
    rotation === 'entity' || (reader.reject('"entity"', rotation, childPlace(place, 'rotation')) ?? false)
  );
}

function readEvents(reader: Reader, json: JsonObject, place: Place): TimedEvent[] {
  const events: TimedEvent[] = [];
  for (const type of ['timeline', 'sound', 'particle'] as const) {
    const key = type === 'timeline' ? type : `${type}_effects`;
    if (json[key] === undefined) continue;
    const section = childPlace(place, key);
    for (const { time, name, value } of reader.timed(json[key], section)) {
      if (type !== 'timeline') {
        for (const effect of readEffects(reader, type, value, section, name))
          events.push({ time, ...effect });
        continue;
      }
      for (const event of timelineEvents(time, reader.strings(value, section, name))) events.push(event);
    }
  }
  return events.sort((a, b) => a.time - b.time);
}

const ASSIGNMENT = /(?<![\w.])(v|variable|t|temp)\.[\w.]+\s*=(?!=)/i;

/** Mods hand an entry to their own code as free text, so there it runs only if it sets a variable. */
export function timelineEvents(time: number, entries: readonly Expression[]): TimedEvent[] {
  return groupBlocks(entries).map((lines) => {
    const name = lines.map(({ text }) => text).join(' ');
    const runs = lines[0].place.file.dialect !== 'mod' || ASSIGNMENT.test(name);
    return { time, type: 'timeline', name, script: runs ? lines.filter(isMolang) : [] };
  });
}

/** Each string is an entry of its own, but for those over which one `{ }` block is spread. */
function groupBlocks(entries: readonly Expression[]): Expression[][] {
  const groups: Expression[][] = [];
  let depth = 0;
  for (const entry of entries) {
    if (depth > 0) groups[groups.length - 1].push(entry);
    else groups.push([entry]);
    if (!isMolang(entry)) continue;
    const code = entry.text.replace(/'[^']*'/g, '');
    depth = Math.max(0, depth + code.split('{').length - code.split('}').length);
  }
  return groups;
}

/** One effect or a list of them, each an object or a bare name. */
export function readEffects(
  reader: Reader,
  type: Effect['type'],
  value: unknown,
  parent: Place,
  key: string,
): Effect[] {
  return reader.items(value, parent, key).flatMap((item) => {
    const json = isObject(item.value) ? item.value : { effect: item.value };
    const name = reader.string(json.effect, item.place, 'effect');
    const locator = reader.string(json.locator, item.place, 'locator');
    if ((json.effect ?? null) === null)
      reader.warn('invalid-value', 'this entry names no "effect"; it is ignored', item.place);
    if (!name) return [];
    return locator ? { type, name, locator } : { type, name };
  });
}
