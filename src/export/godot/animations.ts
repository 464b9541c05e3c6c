import type { ClipEvent, Vector3 } from '../../runtime/tables.js';
import { floatText } from '../float-text.js';
import { constant, mergedTimes, sampleCurve, type Curve } from '../keys/curve.js';
import { flagCurve, type JointKeys } from '../scene/animations.js';
import { shownIn } from '../scene/parts.js';
import type { Scene } from '../scene/scene.js';
import { compose, HALF_TURN, IN_PLACE, invert, type Placement } from '../space.js';
import type { RigPaths } from './rigs.js';
import { call, dictionary, list, nodePath, quoted, type SceneText } from './text.js';

interface Track {
  readonly type: 'transform' | 'value' | 'method';
  readonly path: string;
  readonly keys: string;
}

/** The node that clips' events are sent to, and its script. */
export const EVENTS_NODE = 'Events';
export const EVENTS_SCRIPT =
  'extends Node\n\n# warning-ignore:unused_signal\nsignal fired(type, name, locator)\n';

const NEAREST = 0;
const LINEAR = 1;
const CONTINUOUS = 0;
const ONES: Vector3 = [1, 1, 1];

/** Godot leaves alone what a clip has no track for, so every clip keys all that any clip changes. */
export function addAnimations(text: SceneText, scene: Scene, paths: readonly RigPaths[]): string[] {
  const { rigs, animations } = scene;
  const moving = rigs.map(({ joints }, rig) =>
    [...joints.keys()].filter((bone) => animations.some((animation) => animation.rigs[rig]?.has(bone))),
  );

  return animations.map(({ clip, timing, scale, rigs: keys }, index) => {
    const tracks = rigs.flatMap(({ joints, parts }, rig) => {
      const { skeleton, bones, parts: meshes } = paths[rig];
      return [
        transformTrack(skeleton, { rotation: constant(HALF_TURN.rotation), scale }, IN_PLACE),
        ...moving[rig].map((bone) =>
          transformTrack(`${skeleton}:${bones[bone]}`, keys[rig]?.get(bone) ?? {}, joints[bone].local),
        ),
        ...parts.map((part, at) => visibilityTrack(meshes[at], flagCurve(shownIn(part, index), timing))),
      ];
    });
    const meta = { clip: quoted(clip.name), loop: JSON.stringify(clip.loop) };
    return text.resource('Animation', [
      ['length', floatText(clip.duration)],
      ['loop', clip.loop === true],
      ['step', floatText(timing.times[1] ?? 0)],
      ...[...tracks, ...eventTracks(clip.events)].flatMap(trackProperties),
      ['__meta__', dictionary(Object.entries(meta))],
    ]);
  });
}

function trackProperties({ type, path, keys }: Track, index: number): [string, string | number | boolean][] {
  return [
    [`tracks/${index}/type`, quoted(type)],
    [`tracks/${index}/path`, nodePath(path)],
    [`tracks/${index}/interp`, type === 'transform' ? LINEAR : NEAREST],
    // A loop's last key is written out, so Godot must not blend from it into the first.
    [`tracks/${index}/loop_wrap`, false],
    [`tracks/${index}/keys`, keys],
  ];
}

/** A key holds all three channels, and is relative to the bone's rest. */
function transformTrack(path: string, keys: JointKeys, rest: Placement): Track {
  const {
    position = constant(rest.translation),
    rotation = constant(rest.rotation),
    scale = constant(ONES),
  } = keys;
  const times = mergedTimes([position, rotation, scale]);
  const translations = sampleCurve(position, times);
  const rotations = sampleCurve(rotation, times);
  const scales = sampleCurve(scale, times);

  const unrest = invert(rest);
  const numbers = [...times].flatMap((time, key) => {
    const pose = compose(unrest, {
      translation: [translations[3 * key], translations[3 * key + 1], translations[3 * key + 2]],
      rotation: [rotations[4 * key], rotations[4 * key + 1], rotations[4 * key + 2], rotations[4 * key + 3]],
    });
    return [
      time,
      1,
      ...[...pose.translation, ...pose.rotation].map(withoutNoise),
      ...scales.subarray(3 * key, 3 * key + 3),
    ];
  });
  return { type: 'transform', path, keys: call('PoolRealArray', numbers) };
}

/** Taking the rest pose out again leaves 1e-8 where 0 is meant, which is long to write. */
const withoutNoise = (value: number): number => (Math.abs(value) < 1e-7 ? 0 : value);

function visibilityTrack(mesh: string, { times, values }: Curve): Track {
  // A discrete track would be applied only as a key passes, and so miss a clip that starts halfway.
  return {
    type: 'value',
    path: `${mesh}:visible`,
    keys: keyTable(
      [...times],
      Array.from(values, (on) => String(on === 1)),
      CONTINUOUS,
    ),
  };
}

/** A track holds one key for each time, so events that coincide go to further tracks. */
function eventTracks(events: readonly ClipEvent[]): Track[] {
  const lanes: ClipEvent[][] = [];
  for (const event of events) {
    const free = lanes.find(
      (lane) => event.time - lane[lane.length - 1].time > 1e-4 * Math.max(event.time, 1),
    );
    if (free) free.push(event);
    else lanes.push([event]);
  }
  return lanes.map((lane) => {
    const calls = lane.map(({ type, name, locator = '' }) =>
      dictionary(
        Object.entries({ method: '"emit_signal"', args: list(['fired', type, name, locator].map(quoted)) }),
      ),
    );
    return {
      type: 'method',
      path: EVENTS_NODE,
      keys: keyTable(
        lane.map((event) => event.time),
        calls,
      ),
    };
  });
}

function keyTable(times: readonly number[], values: readonly string[], update?: number): string {
  const uneased = times.map(() => 1);
  return dictionary([
    ['times', call('PoolRealArray', times)],
    ['transitions', call('PoolRealArray', uneased)],
    ['update', update],
    ['values', list(values)],
  ]);
}
