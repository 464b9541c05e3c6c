import { LINEAR, readEasing } from '../../definitions/curve.js';
import { ZERO } from '../../definitions/reader.js';
import { isObject } from '../../json/parse.js';
import type {
  BezierHandle,
  Channel,
  ChannelKind,
  Curve,
  Keyframe,
  Molang,
  MolangVector,
  Place,
  Vector3,
} from '../../model.js';
import { childPlace } from '../../place.js';
import type { Placeholders } from './placeholders.js';
import { SINCE, type Entry, type Project } from './project.js';

/** What the keys of one channel depend on, beyond themselves. */
export interface Track {
  readonly kind: ChannelKind;
  readonly place: Place;
  readonly loops: boolean;
  /** The bone's rest rotation, if the keys are to be joined as quaternions. */
  readonly slerpsFrom?: Vector3;
}

interface Key {
  readonly time: number;
  pre: MolangVector;
  post: MolangVector;
  readonly interpolation: unknown;
  readonly source: Entry;
}

const INTERPOLATIONS = new Set<unknown>(['linear', 'step', 'catmullrom', 'bezier']);
const HOLD: Curve = { kind: 'step', steps: 1 };
/** The editor's plugin takes this many stairs where a key names no number. The mod takes 2. */
const PLUGIN_STAIRS: Curve = { kind: 'step', steps: 5 };
const HANDLE_SECONDS = 0.1;

const SAME_AXES: Vector3 = [1, 1, 1];
/** From the editor's axes to Bedrock's. */
const SIGNS: Readonly<Record<ChannelKind, Vector3>> = {
  position: [-1, 1, 1],
  rotation: [-1, -1, 1],
  scale: SAME_AXES,
};

/** Reads one channel's keys, and joins them by Blockbench's rules. */
export class ChannelReader {
  private readonly signs: Vector3;

  constructor(
    private readonly project: Project,
    private readonly placeholders: Placeholders,
    private readonly track: Track,
  ) {
    this.signs = project.version < SINCE.keysInEditorAxes ? SAME_AXES : SIGNS[track.kind];
  }

  read(entries: readonly Entry[]): Channel | undefined {
    if (entries.length === 0) return undefined;
    const keys = this.inOrder(entries.map((entry) => this.readKey(entry)));
    const { place } = this.track;
    if (keys.length === 1 && keys[0].pre === keys[0].post)
      return { place, form: 'value', value: keys[0].post };
    if (this.track.slerpsFrom) unwind(keys, this.track.slerpsFrom);
    const joined = keys.map(({ time, pre, post }, index): Keyframe => {
      return { time, pre, post, curve: index + 1 < keys.length ? this.curveAfter(keys, index) : LINEAR };
    });
    const jumps = joined.some(({ pre, post, curve }) => curve.kind === 'step' || pre !== post);
    return { place, form: 'keys', keys: joined, snapsToKeys: jumps };
  }

  private readKey(source: Entry): Key {
    const { reader } = this.project;
    const { json, place } = source;
    let interpolation = json.interpolation ?? 'linear';
    if (!INTERPOLATIONS.has(interpolation)) {
      const message = `${JSON.stringify(interpolation)} is not a known interpolation; linear is used`;
      reader.warn('unknown-curve', message, childPlace(place, 'interpolation'));
      interpolation = 'linear';
    }
    const points = dataPoints(source);
    const pre = this.readVector(points[0]);
    const post = points.length > 1 ? this.readVector(points[1]) : pre;
    return {
      time: reader.number(json.time, place, 'time') ?? 0,
      pre,
      post,
      interpolation,
      source,
    };
  }

  private readVector(point: Entry): MolangVector {
    const { signs } = this;
    return [
      this.readValue(point, 'x', signs[0]),
      this.readValue(point, 'y', signs[1]),
      this.readValue(point, 'z', signs[2]),
    ];
  }

  private readValue({ json, place }: Entry, axis: string, sign: number): Molang {
    const written = json[axis];
    if (written === undefined || written === null) return this.track.kind === 'scale' ? 1 : 0;
    // Nearly all are numbers in strings, and an empty string is 0.
    const number = typeof written === 'string' || typeof written === 'number' ? +written : NaN;
    if (Math.abs(number) < 1e38) return 0 + sign * number;
    const value = this.placeholders.molang(written, place, axis) ?? 0;
    if (typeof value === 'number') return 0 + sign * value;
    return sign < 0 ? { text: value.text, place: value.place, isNegated: true } : value;
  }

  /** Of the keys at one time, the first in the file is the one that Blockbench plays. */
  private inOrder(keys: Key[]): Key[] {
    keys.sort((a, b) => a.time - b.time);
    return keys.filter(({ time, source }, index) => {
      if (index === 0 || time !== keys[index - 1].time) return true;
      this.project.reader.warn(
        'duplicate-keyframe',
        `there are two keys at ${time} s; the earlier one is used`,
        source.place,
      );
      return false;
    });
  }

  /** Unlike the game, Blockbench lets either end of a segment make it smooth. */
  private curveAfter(keys: readonly Key[], index: number): Curve {
    const left = keys[index];
    const right = keys[index + 1];
    if (left.interpolation === 'step') return HOLD;
    if (this.track.slerpsFrom) return { kind: 'slerp', rest: this.track.slerpsFrom };
    if (left.interpolation === 'catmullrom' || right.interpolation === 'catmullrom')
      return this.spline(keys, index);
    if (left.interpolation === 'bezier' || right.interpolation === 'bezier') {
      const seconds = right.time - left.time;
      return {
        kind: 'bezier',
        leaving: this.handle(left, 'right', seconds),
        arriving: this.handle(right, 'left', -seconds),
      };
    }
    if (!this.project.traits.hasEasings) return LINEAR;
    const { json, place } = right.source;
    const easing = readEasing(this.project.reader, json, place) ?? LINEAR;
    const hasArgument = Array.isArray(json.easingArgs) && json.easingArgs.length > 0;
    return easing.kind === 'step' && !hasArgument ? PLUGIN_STAIRS : easing;
  }

  /** A loop's first and last keys are taken to be one. Where a key jumps, the spline does not look past it. */
  private spline(keys: readonly Key[], index: number): Curve {
    const last = keys.length - 1;
    const wraps = this.track.loops && keys.length >= 3;
    const before = index > 0 ? index - 1 : wraps ? last - 1 : index;
    const after = index + 1 < last ? index + 2 : wraps ? 1 : last;
    const jumpsAt = (at: number) => keys[at].pre !== keys[at].post;
    return {
      kind: 'spline',
      before: jumpsAt(index) ? index : before,
      after: jumpsAt(index + 1) ? index + 1 : after,
    };
  }

  /** `seconds` is the way from the key to the other end of its segment. */
  private handle({ source: { json, place } }: Key, side: 'left' | 'right', seconds: number): BezierHandle {
    const read = (key: string) => this.project.reader.vector(json[key], place, key);
    const times = read(`bezier_${side}_time`);
    const value = read(`bezier_${side}_value`) ?? ZERO;
    const share = (axis: number) =>
      Math.min(Math.max(times ? times[axis] / seconds : HANDLE_SECONDS / Math.abs(seconds), 0), 1);
    const { signs } = this;
    return {
      share: [share(0), share(1), share(2)],
      value: [signs[0] * value[0], signs[1] * value[1], signs[2] * value[2]],
    };
  }
}

/** At least one. Before Blockbench 3.7 a key held its values itself. */
export function dataPoints(key: Entry): Entry[] {
  const list = key.json.data_points;
  const points: Entry[] = [];
  if (Array.isArray(list)) {
    const place = childPlace(key.place, 'data_points');
    for (let index = 0; index < list.length; index++) {
      const json: unknown = list[index];
      if (isObject(json)) points.push({ json, place: childPlace(place, index) });
    }
  }
  return points.length > 0 ? points : [key];
}

/**
 * Writes each orientation with the angles nearest to those before it. The short way from 0 to 350 degrees ends at
 * -10, and a table that leapt from there to 350 would spin the bone between two frames.
 */
function unwind(keys: readonly Key[], rest: Vector3): void {
  let previous: MolangVector | undefined;
  const next = (angles: MolangVector): MolangVector =>
    (previous =
      previous && isNumbers(previous) && isNumbers(angles) ? nearestEqual(angles, previous, rest) : angles);
  for (const key of keys) {
    const jumps = key.pre !== key.post;
    key.pre = next(key.pre);
    key.post = jumps ? next(key.post) : key.pre;
  }
}

const isNumbers = (vector: MolangVector): vector is Vector3 =>
  vector.every((value) => typeof value === 'number');

function nearestEqual(angles: Vector3, near: Vector3, rest: Vector3): Vector3 {
  const towards = (wanted: Vector3): Vector3 => {
    const turned = (axis: number) => wanted[axis] + 360 * Math.round((near[axis] - wanted[axis]) / 360);
    return [turned(0), turned(1), turned(2)];
  };
  const distance = (from: Vector3) => Math.hypot(from[0] - near[0], from[1] - near[1], from[2] - near[2]);
  const same = towards(angles);
  const overThePole = towards([angles[0] + 180, 180 - angles[1] - 2 * rest[1], angles[2] + 180]);
  return distance(overThePole) < distance(same) ? overThePole : same;
}
