import { isObject, type JsonObject } from '../json/parse.js';
import type { Channel, ChannelKind, Curve, Molang, MolangVector, Place } from '../model.js';
import { childPlace, keysInFileOrder } from '../place.js';
import { LINEAR, readEasing, readLerpMode } from './curve.js';
import { KEYFRAME_KEYS } from './misspelt-keys.js';
import { ONE, plainNumber, ZERO, type Reader } from './reader.js';

/** A keyframe, with what must wait until its neighbours are known. */
export interface Key {
  readonly time: number;
  pre: MolangVector;
  readonly post: MolangVector;
  curve: Curve;
  readonly name: string;
  readonly easing: Curve | undefined;
  readonly postOnly: boolean;
  /** It wraps its values in `vector`, as only GeckoLib's own exporter does. */
  readonly isWrapped: boolean;
}

const AXES = ['x', 'y', 'z'];

export const neutralOf = (kind: ChannelKind): MolangVector => (kind === 'scale' ? ONE : ZERO);

export function readChannel(
  reader: Reader,
  json: unknown,
  bone: Place,
  kind: ChannelKind,
): Channel | undefined {
  if (json === undefined || json === null) return undefined;
  const place = childPlace(bone, kind);
  const neutral = neutralOf(kind);
  if (kind === 'rotation' && Array.isArray(json) && json.some(isObject))
    return readTerms(reader, json, place);
  if (!isObject(json) || json.vector !== undefined) {
    return { place, form: 'value', value: readVector(reader, json, bone, kind, neutral) };
  }
  // Blockbench writes a lone smooth key without its time.
  if (json.post !== undefined || json.pre !== undefined) {
    const side = json.post === undefined ? 'pre' : 'post';
    return { place, form: 'value', value: readVector(reader, json[side], place, side, neutral) };
  }
  return keyedChannel(reader, readKeys(reader, json, place, neutral), place, neutral);
}

/** `keys` are sorted by time. */
export function keyedChannel(
  reader: Reader,
  keys: readonly Key[],
  place: Place,
  neutral: MolangVector,
): Channel | undefined {
  if (keys.length === 0) return undefined;
  if (place.file.dialect === 'mod') linkModKeys(keys);
  else linkKeys(reader, keys, place, neutral);
  return { place, form: 'keys', keys };
}

function readTerms(reader: Reader, list: readonly unknown[], place: Place): Channel {
  const terms = list.flatMap((element, index) => {
    const members = isObject(element)
      ? reader.members(element, childPlace(place, index))
      : [{ name: AXES[index] ?? '', value: element, place: childPlace(place, index) }];
    return members.flatMap((member) => {
      const axis = AXES.indexOf(member.name.toLowerCase());
      if (axis < 0) return reader.reject('"x", "y" or "z"', member.name, member.place) ?? [];
      return { axis: axis as 0 | 1 | 2, value: reader.molangOf(member) ?? 0 };
    });
  });
  return { place, form: 'terms', terms };
}

/** Three values, one for all three, or either inside GeckoLib's `{ "vector": ... }`. */
function readVector(
  reader: Reader,
  json: unknown,
  parent: Place,
  key: string,
  neutral: MolangVector,
): MolangVector {
  if (!Array.isArray(json)) {
    if (isWrapped(json)) return readVector(reader, json.vector, childPlace(parent, key), 'vector', neutral);
    const value = reader.molang(json, parent, key) ?? neutral[0];
    return [value, value, value];
  }
  if (json.length === 3 && isSmall(json[0]) && isSmall(json[1]) && isSmall(json[2]))
    return json as unknown as MolangVector;

  const place = childPlace(parent, key);
  const x: Molang = reader.molang(json[0], place, 0) ?? neutral[0];
  if (json.length === 1) return [x, x, x];
  if (json.length !== 3) reader.rejectLength(3, json, place, 'neutral');
  return [x, reader.molang(json[1], place, 1) ?? neutral[1], reader.molang(json[2], place, 2) ?? neutral[2]];
}

const isSmall = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) < 1e38;
const isAll = (vector: MolangVector, value: Molang): boolean => vector.every((each) => each === value);
const isWrapped = (value: unknown): value is JsonObject => isObject(value) && value.vector !== undefined;

/** Sorted by time. Of two keys at one time the later in the file stays. */
function readKeys(reader: Reader, json: JsonObject, place: Place, neutral: MolangVector): Key[] {
  const keys: Key[] = [];
  let isSorted = true;
  for (const name in json) {
    const time =
      plainNumber(name) ?? reader.reject('a time in seconds as the key', name, childPlace(place, name));
    const key = time === undefined ? undefined : readKeyAt(reader, json[name], place, name, time, neutral);
    if (!key) continue;
    if (keys.length > 0 && key.time <= keys[keys.length - 1].time) isSorted = false;
    keys.push(key);
  }
  return isSorted ? keys : sortKeys(reader, keys, json, place);
}

function sortKeys(reader: Reader, keys: Key[], json: JsonObject, place: Place): Key[] {
  keys.sort((a, b) => a.time - b.time);
  if (keys.every((key, index) => key.time !== keys[index + 1]?.time)) return keys;
  const order = new Map(keysInFileOrder(json, place).map((name, index) => [name, index]));
  keys.sort((a, b) => a.time - b.time || (order.get(a.name) ?? 0) - (order.get(b.name) ?? 0));
  return keys.filter((key, index) => {
    if (key.time !== keys[index + 1]?.time) return true;
    reader.warn(
      'duplicate-keyframe',
      `there are two keys at ${key.time} s; the later one is used`,
      childPlace(place, key.name),
    );
    return false;
  });
}

export function readKeyAt(
  reader: Reader,
  json: unknown,
  channel: Place,
  name: string,
  time: number,
  neutral: MolangVector,
): Key | undefined {
  if (json === null) return undefined;
  if (!isObject(json)) {
    const value = readVector(reader, json, channel, name, neutral);
    return {
      time,
      pre: value,
      post: value,
      curve: LINEAR,
      name,
      easing: undefined,
      postOnly: false,
      isWrapped: false,
    };
  }

  return readDetailedKey(reader, json, childPlace(channel, name), { time, name }, neutral);
}

function readDetailedKey(
  reader: Reader,
  json: JsonObject,
  place: Place,
  { time, name }: Pick<Key, 'time' | 'name'>,
  neutral: MolangVector,
): Key | undefined {
  const side = (key: string) =>
    json[key] === undefined ? undefined : readVector(reader, json[key], place, key, neutral);
  const pre = side('pre');
  const post = side('post') ?? side('vector') ?? pre;
  if (!post) return reader.reject('a key with "pre", "post" or "vector"', json, place);
  KEYFRAME_KEYS.check(reader, json, place);
  const inner = isWrapped(json.pre) ? 'pre' : 'post';
  const wrapper = json[inner];
  const easing =
    readEasing(reader, json, place) ??
    (isWrapped(wrapper) ? readEasing(reader, wrapper, childPlace(place, inner)) : undefined);
  // GeckoLib, unlike the game, takes `post` for both sides.
  const postOnly = !pre && json.post !== undefined && !isWrapped(json.post) && !easing;
  const curve = readLerpMode(reader, json, place);
  return {
    time,
    pre: pre ?? post,
    post,
    curve,
    name,
    easing,
    postOnly,
    isWrapped: isWrapped(json) || isWrapped(wrapper),
  };
}

/** To GeckoLib a `lerp_mode` is an easing, which shapes the way to its key. The way to a `pre` is straight. */
function linkModKeys(keys: readonly Key[]): void {
  const last = keys.length - 1;
  for (let index = 0; index < last; index++) {
    const left = keys[index];
    const key = keys[index + 1];
    const isSmooth = key.curve.kind === 'catmullrom' && key.pre === key.post;
    const curve = key.easing ?? (left.curve.kind === 'step' ? left.curve : isSmooth ? key.curve : LINEAR);
    // A key in GeckoLib's own form has GeckoLib's own curves: its spline looks no further back than its start,
    // and its `easeInQuint` is a fourth power.
    const before = key.isWrapped ? index : Math.max(index - 1, 0);
    const isQuint = curve.kind === 'ease' && curve.family === 'quint' && curve.side === 'in';
    if (curve.kind === 'catmullrom')
      left.curve = { kind: 'spline', before, after: Math.min(index + 2, last) };
    else left.curve = isQuint && key.isWrapped ? { ...curve, family: 'quart' } : curve;
  }
}

/** Applies the game's rules that depend on a key's neighbours. Each warns once for a channel. */
function linkKeys(reader: Reader, keys: readonly Key[], place: Place, neutral: MolangVector): void {
  let jump: Key | undefined;
  let hasSpline = false;
  for (let index = 1; index < keys.length; index++) {
    const left = keys[index - 1];
    const key = keys[index];
    if (key.easing) left.curve = key.easing;
    if (left.curve.kind === 'catmullrom') hasSpline = true;
    if (key.postOnly && left.curve.kind === 'linear' && !isAll(key.post, neutral[0])) {
      key.pre = neutral;
      jump ??= key;
    }
  }
  if (jump) {
    const message = `this key has only "post" and is reached linearly, so as in the game the bone moves to ${neutral[0]} and then jumps; add "pre"`;
    reader.warn('post-only-key', message, childPlace(place, jump.name));
  }
  if (hasSpline) warnOfMolangInSpline(reader, keys, place);
}

function warnOfMolangInSpline(reader: Reader, keys: readonly Key[], place: Place): void {
  // The spline from key i to key i + 1 reads the keys from i - 1 to i + 2.
  const isInSpline = (index: number) =>
    keys
      .slice(Math.max(0, index - 2), Math.min(index + 2, keys.length - 1))
      .some(({ curve }) => curve.kind === 'catmullrom');
  const live = keys.find((key, index) => hasExpression(key.post) && isInSpline(index));
  if (live) {
    const message =
      'the game takes only numbers in the keys around a catmullrom segment; the Molang is evaluated anyway';
    reader.warn('catmullrom-molang', message, childPlace(place, live.name));
  }
}

function hasExpression(vector: MolangVector): boolean {
  return typeof vector[0] !== 'number' || typeof vector[1] !== 'number' || typeof vector[2] !== 'number';
}
