import { CHANNEL_KINDS, type Clip, type Flags } from '../../runtime/tables.js';
import { ALWAYS, NEVER } from '../../util/frame-flags.js';
import { remembered } from '../../util/lists.js';
import { constant, VANISHED, type Curve } from '../keys/curve.js';
import { flagCurve, type SceneAnimation } from '../scene/animations.js';
import { shownIn } from '../scene/parts.js';
import type { Scene } from '../scene/scene.js';
import type { GltfDocument } from './document.js';
import { HIDDEN, SHOWN, type Armature, type Group, type RigNodes, type Switch } from './nodes.js';
import { Samplers, type Sampler } from './samplers.js';

const PATHS = { position: 'translation', rotation: 'rotation', scale: 'scale' } as const;
const ALWAYS_SHOWN = constant(SHOWN);
const NEVER_SHOWN = constant(HIDDEN);
/** More than a channel or an accessor can gain by numbers that have more digits. */
const SPARE_BYTES = 8;

/** A channel of a bone that some clip moves. */
interface BoneChannel {
  readonly bone: number;
  readonly kind: keyof typeof PATHS;
  readonly target: string;
  readonly rest: Curve;
}

/** One clip's channels. */
interface Channels {
  readonly targets: string[];
  readonly samplers: Sampler[];
  /** Whether one of them has a key at the clip's end. */
  reachEnd: boolean;
}

/**
 * In a rig that it draws, a clip keys all that any clip moves, since many players leave the rest as the last
 * clip left it. What lies beneath a node that the clip hides cannot be seen, and is not keyed.
 */
export class AnimationWriter {
  private readonly boneChannels: readonly BoneChannel[][];
  private readonly samplers: Samplers;
  private channelCount = 0;

  constructor(
    private readonly document: GltfDocument,
    private readonly scene: Scene,
    private readonly armature: Armature,
  ) {
    this.samplers = new Samplers(document.binary);
    this.boneChannels = armature.rigs.map((nodes) => this.boneChannelsOf(nodes));
  }

  /** Thinned keys need times of their own, and more accessors have longer numbers, so a file could grow. */
  get mayHaveGrown(): boolean {
    const { savedBytes, thinnedCount } = this.samplers;
    return (
      thinnedCount > 0 &&
      savedBytes < SPARE_BYTES * (this.channelCount + this.document.binary.accessors.length)
    );
  }

  write(loopSuffix = false): void {
    const clips = this.scene.animations.map(({ clip }) => clip);
    const names = loopSuffix ? withLoopSuffixes(clips) : clips.map(({ name }) => name);
    this.scene.animations.forEach((animation, clip) => {
      const { targets, samplers } = this.channelsOf(animation, clip);
      let [samplerList, channelList, samplerCount] = ['', '', 0];
      for (let at = 0; at < targets.length; at++) {
        const sampler = samplers[at];
        if (sampler.animation !== clip) {
          sampler.animation = clip;
          sampler.index = samplerCount++;
          samplerList += at === 0 ? sampler.json : `,${sampler.json}`;
        }
        channelList += (at === 0 ? '{"sampler":' : ',{"sampler":') + sampler.index + targets[at];
      }
      this.channelCount += targets.length;
      const head = JSON.stringify({ name: names[clip], extras: extrasOf(animation.clip, names[clip]) });
      this.document.animations.push(
        `${head.slice(0, -1)},"samplers":[${samplerList}],"channels":[${channelList}]}`,
      );
    });
  }

  private boneChannelsOf({ rig, bones, shown }: RigNodes): BoneChannel[] {
    const { rigs, animations } = this.scene;
    // For each bone, a bit for each kind of channel.
    const moved = new Uint8Array(bones.length);
    for (const clip of shown.keys()) {
      animations[clip].rigs[rig]!.forEach(({ position, rotation, scale }, bone) => {
        moved[bone] |= (position ? 1 : 0) | (rotation ? 2 : 0) | (scale ? 4 : 0);
      });
    }
    const channels: BoneChannel[] = [];
    rigs[rig].joints.forEach(({ local }, bone) => {
      CHANNEL_KINDS.forEach((kind, bit) => {
        if (!(moved[bone] & (1 << bit))) return;
        const rest = kind === 'scale' ? ALWAYS_SHOWN : constant(local[PATHS[kind]]);
        channels.push({ bone, kind, target: targetOf(bones[bone], kind), rest });
      });
    });
    return channels;
  }

  private channelsOf(animation: SceneAnimation, clip: number): Channels {
    const channels: Channels = { targets: [], samplers: [], reachEnd: animation.timing.duration === 0 };
    const add = (target: string, curve: Curve): void => {
      channels.targets.push(target);
      channels.samplers.push(this.samplers.of(curve));
      if (curve.times.length > 1) channels.reachEnd = true;
    };
    const switchSamplers = new Map<Flags, Sampler>();
    const visit = (item: Switch | RigNodes | Group<Switch>): void => {
      const flags = shownIn(item, clip);
      const target = targetOf(item.node, 'scale');
      const keys = 'rig' in item && animation.rigs[item.rig];
      if (keys) {
        add(target, animation.scale);
        for (const { bone, kind, target, rest } of this.boneChannels[item.rig])
          add(target, keys.get(bone)?.[kind] ?? rest);
        item.switches.forEach(visit);
      } else if (flags === ALWAYS || flags === NEVER) {
        add(target, flags === ALWAYS ? ALWAYS_SHOWN : NEVER_SHOWN);
        if ('members' in item && flags === ALWAYS) item.members.forEach(visit);
      } else {
        channels.targets.push(target);
        channels.samplers.push(remembered(switchSamplers, flags, () => this.switchSampler(flags, animation)));
      }
    };
    this.armature.groupedRigs.forEach(visit);
    if (!channels.reachEnd) channels.samplers[0] = this.heldToTheEnd(animation, clip);
    return channels;
  }

  private switchSampler(flags: Flags, { timing }: SceneAnimation): Sampler {
    const { times, values } = flagCurve(flags, timing);
    const scales = Float32Array.from(
      { length: 3 * values.length },
      (_, at) => values[(at / 3) | 0] || VANISHED,
    );
    return this.samplers.stepped(times, scales);
  }

  /** A glTF animation has no length but that of its keys, so its first channel, a constant scale, gets two. */
  private heldToTheEnd({ timing, scale }: SceneAnimation, clip: number): Sampler {
    const [first] = this.armature.groupedRigs;
    const values = !first.shown.has(clip) ? HIDDEN : 'rig' in first ? scale.values : SHOWN;
    return this.samplers.held(values, timing.duration);
  }
}

/** A channel's JSON, from after its sampler's number. */
function targetOf(node: number, kind: keyof typeof PATHS): string {
  return `,"target":{"node":${node},"path":"${PATHS[kind]}"}}`;
}

/** Godot's importer loops an animation whose name ends so. */
const LOOP_SUFFIX = '-loop';

function withLoopSuffixes(clips: readonly Clip[]): string[] {
  const taken = new Set(clips.map(({ name }) => name));
  return clips.map(({ name, loop }) => {
    if (loop !== true || name.endsWith(LOOP_SUFFIX)) return name;
    let suffixed = name + LOOP_SUFFIX;
    for (let number = 2; taken.has(suffixed); number++) suffixed = `${name}_${number}${LOOP_SUFFIX}`;
    taken.add(suffixed);
    return suffixed;
  });
}

function extrasOf(clip: Clip, nameInFile: string): object {
  const { name, loop, duration, events, inputs, seamless, reached, aliases } = clip;
  return {
    clip: name === nameInFile ? undefined : name,
    loop,
    duration,
    events,
    inputs,
    seamless,
    reached,
    aliases,
  };
}
