import { timelineEvents } from '../../definitions/animation.js';
import { baseName } from '../../files/tree.js';
import type {
  Animation,
  Bone,
  BoneAnimation,
  ChannelKind,
  Effect,
  LoopMode,
  TimedEvent,
} from '../../model.js';
import { childPlace } from '../../place.js';
import type { Skeleton } from './geometry.js';
import { ChannelReader, dataPoints } from './keys.js';
import type { Placeholders } from './placeholders.js';
import { entriesOf, textOf, type Entry, type Project } from './project.js';

const LOOP_MODES = new Map<unknown, LoopMode>([
  ['once', false],
  ['loop', true],
  ['hold', 'hold_on_last_frame'],
  [false, false],
  [true, true],
]);

export class AnimationReader {
  constructor(
    private readonly project: Project,
    private readonly skeleton: Skeleton,
    private readonly placeholders: Placeholders,
  ) {}

  read(id: string, { json, place }: Entry): Animation {
    const { reader } = this.project;
    const loop =
      LOOP_MODES.get(json.loop) ??
      reader.reject('"once", "loop" or "hold"', json.loop, childPlace(place, 'loop'), 'it plays once') ??
      false;
    const length = Math.max(0, reader.number(json.length, place, 'length') ?? 0);

    const section = json.animators === undefined ? 'bones' : 'animators';
    const animators = {
      json: reader.object(json[section], childPlace(place, section)),
      place: childPlace(place, section),
    };
    const bones: BoneAnimation[] = [];
    let events: TimedEvent[] = [];
    for (const key in animators.json) {
      // Before Blockbench 3.7 an animator was only its list of keys.
      const isList = Array.isArray(animators.json[key]);
      const at = childPlace(animators.place, key);
      const animator = { json: isList ? {} : reader.object(animators.json[key], at), place: at };
      const keys = isList ? entriesOf(reader, animators, key) : entriesOf(reader, animator, 'keyframes');
      if (key === 'effects' || animator.json.type === 'effect') events = events.concat(this.readEvents(keys));
      else if (keys.length > 0 || animator.json.rotation_global === true)
        bones.push(this.readBone(key, animator, keys, loop === true));
    }

    const molang = (key: string) => this.placeholders.molang(json[key], place, key);
    return {
      kind: 'animation',
      id,
      place,
      // Without a length time runs on, where the game would end the animation at once.
      loop: length === 0 || loop,
      length,
      overridePrevious: reader.boolean(json.override, place, 'override') ?? false,
      timeUpdate: molang('anim_time_update'),
      // The editor never waits out `start_delay` or `loop_delay`, so they are not read.
      blendWeight: molang('blend_weight'),
      bones,
      events: events.sort((a, b) => a.time - b.time),
    };
  }

  private readBone(
    key: string,
    { json, place }: Entry,
    keys: readonly Entry[],
    loops: boolean,
  ): BoneAnimation {
    const { project } = this;
    const bone: Bone | undefined = this.skeleton.boneOf(key, textOf(json.name));
    const byChannel: Record<ChannelKind, Entry[]> = { position: [], rotation: [], scale: [] };
    let stray: Entry | undefined;
    for (const entry of keys) {
      const { channel } = entry.json;
      if (channel === 'rotation' || channel === 'position' || channel === 'scale')
        byChannel[channel].push(entry);
      else stray ??= entry;
    }
    if (stray) {
      const message = `a bone has no channel ${JSON.stringify(textOf(stray.json.channel) ?? '')}; keys in it are not played`;
      project.reader.warn('unsupported-feature', message, childPlace(stray.place, 'channel'));
    }

    const slerps = project.traits.hasQuaternions && json.quaternion_interpolation === true;
    const read = (kind: ChannelKind) => {
      const slerpsFrom = slerps && kind === 'rotation' ? bone?.rotation : undefined;
      const track = { kind, place: childPlace(place, kind), loops, slerpsFrom };
      return new ChannelReader(project, this.placeholders, track).read(byChannel[kind]);
    };
    return {
      name: bone?.name ?? textOf(json.name) ?? key,
      place,
      relativeToEntity: json.rotation_global === true,
      inheritsScale: true,
      position: read('position'),
      rotation: read('rotation'),
      scale: read('scale'),
    };
  }

  private readEvents(keys: readonly Entry[]): TimedEvent[] {
    return keys.flatMap((key) => {
      const { channel } = key.json;
      const time = this.project.reader.number(key.json.time, key.place, 'time') ?? 0;
      return dataPoints(key).flatMap((point): TimedEvent[] => {
        if (channel === 'sound' || channel === 'particle')
          return readEffect(channel, point).map((effect) => ({ time, ...effect }));
        const field = point.json.script === undefined ? 'instructions' : 'script';
        return timelineEvents(time, this.placeholders.lines(point, field));
      });
    });
  }
}

/** Nothing for one that was added in the editor and left blank. */
export function readEffect(type: Effect['type'], { json }: Entry): Effect[] {
  const file = textOf(json.file)?.replaceAll('\\', '/');
  const name = textOf(json.effect) ?? (file && baseName(file).split('.')[0]);
  const locator = textOf(json.locator);
  if (!name) return [];
  return [locator ? { type, name, locator } : { type, name }];
}
