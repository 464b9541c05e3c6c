import { CHANNEL_KINDS, type Clip, type Flags } from '../../runtime/tables.js';
import { ALWAYS, NEVER } from '../../util/frame-flags.js';
import { remembered } from '../../util/lists.js';
import { constant, VANISHED, type Curve } from '../keys/curve.js';
import { flagCurve, type SceneAnimation } from '../scene/animations.js';
import { shownIn } from '../scene/parts.js';
import type { Scene } from '../scene/scene.js';
import type { AccessorForm } from './binary.js';
import type { GltfDocument } from './document.js';
import { HIDDEN, SHOWN, type Armature, type Group, type RigNodes, type Switch } from './nodes.js';

const TIMES: AccessorForm = { width: 1, use: 'keys', bounded: true };
const VECTORS: AccessorForm = { width: 3, use: 'keys' };
const QUATERNIONS: AccessorForm = { width: 4, use: 'keys' };
const SHORT_QUATERNIONS: AccessorForm = { width: 4, use: 'keys', normalized: true };
const PATHS = { position: 'translation', rotation: 'rotation', scale: 'scale' } as const;

const ALWAYS_SHOWN = constant(SHOWN);
const NEVER_SHOWN = constant(HIDDEN);

/** A channel of a bone that some clip moves. */
interface BoneChannel {
  readonly bone: number;
  readonly kind: keyof typeof PATHS;
  /** As JSON. */
  readonly target: string;
  readonly rest: Curve;
}

/**
 * In a rig that it draws, a clip keys all that any clip moves, since many players leave the rest as the last
 * clip left it. What lies beneath a node that the clip hides cannot be seen, and is not keyed.
 */
export class AnimationWriter {
  private readonly boneChannels: readonly BoneChannel[][];
  /** As JSON. Curves with equal keys give equal text. */
  private readonly samplers = new Map<Curve, string>();
  /** The curves that hold each key until the next. */
  private readonly stepped = new Set<Curve>();

  constructor(
    private readonly document: GltfDocument,
    private readonly scene: Scene,
    private readonly armature: Armature,
  ) {
    this.boneChannels = armature.rigs.map((nodes) => this.channelsOf(nodes));
  }

  write(loopSuffix = false): void {
    const clips = this.scene.animations.map(({ clip }) => clip);
    const names = loopSuffix ? withLoopSuffixes(clips) : clips.map(({ name }) => name);
    this.scene.animations.forEach((animation, clip) => {
      const { targets, curves } = this.keysOf(animation, clip);
      // A glTF animation has no length but that of its keys.
      const end = Math.fround(animation.timing.duration);
      if (!curves.some(({ times }) => times[times.length - 1] >= end))
        curves[0] = heldUntil(curves[0].values, end);

      const samplers = new Map<string, number>();
      const channels = curves.map((curve, at) => {
        const sampler = this.samplers.get(curve) ?? this.addSampler(curve);
        let index = samplers.get(sampler);
        if (index === undefined) samplers.set(sampler, (index = samplers.size));
        return `{"sampler":${index},"target":${targets[at]}}`;
      });
      const head = JSON.stringify({ name: names[clip], extras: extrasOf(animation.clip, names[clip]) }).slice(
        0,
        -1,
      );
      this.document.animations.push(`${head},"samplers":[${[...samplers.keys()]}],"channels":[${channels}]}`);
    });
  }

  private channelsOf({ rig, bones, shown }: RigNodes): BoneChannel[] {
    const { rigs, animations } = this.scene;
    const moved = { position: new Set<number>(), rotation: new Set<number>(), scale: new Set<number>() };
    for (const clip of shown.keys()) {
      animations[clip].rigs[rig]!.forEach(({ position, rotation, scale }, bone) => {
        if (position) moved.position.add(bone);
        if (rotation) moved.rotation.add(bone);
        if (scale) moved.scale.add(bone);
      });
    }
    return rigs[rig].joints.flatMap(({ local }, bone) =>
      CHANNEL_KINDS.filter((kind) => moved[kind].has(bone)).map((kind) => ({
        bone,
        kind,
        target: targetOf(bones[bone], kind),
        rest: kind === 'scale' ? ALWAYS_SHOWN : constant(local[PATHS[kind]]),
      })),
    );
  }

  private keysOf(animation: SceneAnimation, clip: number): { targets: string[]; curves: Curve[] } {
    const [targets, curves]: [string[], Curve[]] = [[], []];
    const switchCurves = new Map<Flags, Curve>().set(ALWAYS, ALWAYS_SHOWN).set(NEVER, NEVER_SHOWN);
    const visit = (item: Switch | RigNodes | Group<Switch>): void => {
      const flags = shownIn(item, clip);
      const keys = 'rig' in item && animation.rigs[item.rig];
      targets.push(targetOf(item.node, 'scale'));
      curves.push(
        keys ? animation.scale : remembered(switchCurves, flags, () => this.switchCurve(flags, animation)),
      );
      if (keys) {
        for (const { bone, kind, target, rest } of this.boneChannels[item.rig]) {
          targets.push(target);
          curves.push(keys.get(bone)?.[kind] ?? rest);
        }
        item.switches.forEach(visit);
      } else if ('members' in item && flags !== NEVER) {
        item.members.forEach(visit);
      }
    };
    this.armature.groupedRigs.forEach(visit);
    return { targets, curves };
  }

  private switchCurve(flags: Flags, { timing }: SceneAnimation): Curve {
    const { times, values } = flagCurve(flags, timing);
    const scales = Float32Array.from(
      { length: 3 * values.length },
      (_, at) => values[(at / 3) | 0] || VANISHED,
    );
    const curve: Curve = { times, values: scales, width: 3 };
    this.stepped.add(curve);
    return curve;
  }

  private addSampler(curve: Curve): string {
    const { binary } = this.document;
    const input = binary.shared(curve.times, TIMES);
    const output = curve.fitsShorts
      ? binary.accessor(toShorts(curve.values), SHORT_QUATERNIONS)
      : binary.shared(curve.values, curve.width === 4 ? QUATERNIONS : VECTORS);
    const sampler = `{"input":${input},"output":${output}${this.stepped.has(curve) ? ',"interpolation":"STEP"' : ''}}`;
    this.samplers.set(curve, sampler);
    return sampler;
  }
}

/** The first channel of a clip is a root's or a group's scale, which is constant if it ends early. */
function heldUntil(scale: Float32Array, end: number): Curve {
  return { times: Float32Array.of(0, end), values: Float32Array.of(...scale, ...scale), width: 3 };
}

function toShorts(values: Float32Array): Int16Array {
  const shorts = new Int16Array(values.length);
  for (let at = 0; at < values.length; at++) shorts[at] = Math.round(values[at] * 32767);
  return shorts;
}

function targetOf(node: number, kind: keyof typeof PATHS): string {
  return `{"node":${node},"path":"${PATHS[kind]}"}`;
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
