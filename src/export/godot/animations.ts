/** What the two versions' animations have in common: all but the tracks that move things. */
import { repeatsStart } from '../../runtime/events.js';
import type { Clip, ClipEvent, Flags } from '../../runtime/tables.js';
import { floatText } from '../json/decimal.js';
import type { FrameTimes } from '../keys/frame-times.js';
import { UniqueNames } from '../../util/unique-names.js';
import { flagCurve, type SceneAnimation } from '../scene/animations.js';
import type { Scene } from '../scene/scene.js';
import { animationName } from './names.js';
import { bytesOf, dictionary, list, nodePath, packed, quoted } from './text.js';
import type { Property, SceneText, Syntax, Text } from './text.js';

const EVENTS_NODE = 'Events';
const NEAREST = 0;
const CONTINUOUS = 0;

/** One thing that clips animate, such as a bone. It has a track in many of them, so its lines are kept. */
export class TrackTarget {
  private readonly headings: Uint8Array[] = [];

  constructor(
    private readonly type: string,
    private readonly path: string,
  ) {}

  /** The lines of a track at this place in its animation, up to where the keys begin. */
  heading(index: number): Uint8Array {
    return (this.headings[index] ??= Buffer.from(
      [
        `type = "${this.type}"`,
        `path = ${nodePath(this.path)}`,
        ...(this.type === 'value' ? [`interp = ${NEAREST}`] : []),
        // A loop's last key is written out, so Godot must not blend from it into the first.
        'loop_wrap = false',
        'keys = ',
      ]
        .map((line) => `tracks/${index}/${line}`)
        .join('\n'),
    ));
  }
}

export interface Track {
  readonly target: TrackTarget;
  /** They end their line. */
  readonly keys: Text;
}

/** Each clip's name in Godot. */
export function animationNames({ animations }: Scene): string[] {
  return new UniqueNames().claimAll(
    animations.map(({ clip }) => clip.name),
    animationName,
  );
}

/** A loop without a length would fire its events on every frame. It stands still, so it can play once. */
export function loops({ loop, duration, events }: Clip): boolean {
  return loop === true && (duration > 0 || events.length === 0);
}

/** Adds the clip's events to the tracks, and returns the value that refers to the animation. */
export function addAnimation(
  text: SceneText,
  { clip, timing }: SceneAnimation,
  loop: Property,
  tracks: readonly Track[],
): string {
  const lines: Text[] = [];
  [...tracks, ...eventTracks(text.syntax, clip)].forEach(({ target, keys }, index) => {
    lines.push(target.heading(index), keys);
  });
  const properties: Property[] = [
    ['length', floatText(clip.duration)],
    loop,
    ['step', floatText(timing.times[1] ?? 0)],
    ...text.syntax.metadata({
      clip: quoted(clip.name),
      loop: JSON.stringify(clip.loop),
      aliases: clip.aliases && list(clip.aliases.map(quoted)),
    }),
  ];
  return text.resource('Animation', properties, lines);
}

/** Adds the node that events are sent to, if there are any. `script` declares its signal, `fired`. */
export function addEventsNode(text: SceneText, { animations }: Scene, script: string): void {
  if (animations.every(({ clip }) => clip.events.length === 0)) return;
  text.node(EVENTS_NODE, 'Node', '.', [['script', addScript(text, script)]]);
}

/** A script is always our own constant text. What comes from a pack reaches it only as data. */
export function addScript(text: SceneText, source: string): string {
  // Line breaks stay as they are, so that the script can be read in the file.
  return text.resource('GDScript', [['script/source', `"${source.replace(/["\\]/g, '\\$&')}"`]]);
}

/** Gives the keys for a mesh's `visible`. Most never change, and those are made once. */
export function visibilityKeys(syntax: Syntax): (shown: Flags, timing: FrameTimes) => Text {
  const write = (times: ArrayLike<number>, flags: ArrayLike<number>): Text => {
    const values = Array.from(flags, (flag) => String(flag === 1));
    // A discrete track would be applied only as a key passes, and so miss a clip that starts halfway.
    return bytesOf(keyTable(syntax, times, values, CONTINUOUS));
  };
  const constants = [write([0], [0]), write([0], [1])];
  return (shown, timing) => {
    if (shown.length === 1) return constants[shown[0]];
    const { times, values } = flagCurve(shown, timing);
    return write(times, values);
  };
}

/** A track holds one key for each time, so events that coincide go to further tracks. */
function eventTracks(syntax: Syntax, clip: Clip): Track[] {
  const lanes: ClipEvent[][] = [];
  for (const event of clip.events) {
    if (loops(clip) && repeatsStart(clip, event)) continue;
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
    const times = lane.map((event) => event.time);
    return { target: new TrackTarget('method', EVENTS_NODE), keys: keyTable(syntax, times, calls) };
  });
}

function keyTable({ floatsType }: Syntax, times: ArrayLike<number>, values: Text[], update?: number): Text {
  const table = dictionary([
    ['times', packed(floatsType, times)],
    ['transitions', packed(floatsType, new Uint8Array(times.length).fill(1))],
    ['update', update],
    ['values', list(values)],
  ]);
  return [table, '\n'];
}
