import type { Accessor, AnimationSampler, Document, GLTF, Node } from '@gltf-transform/core';
import { CHANNEL_KINDS, type Clip } from '../../runtime/tables.js';
import { constant, mapCurve, type Curve } from '../keys/curve.js';
import { flagCurve, type SceneAnimation } from '../scene/animations.js';
import type { Scene } from '../scene/scene.js';
import type { Accessors } from './accessors.js';
import { HIDDEN, SHOWN, type RigNodes } from './rigs.js';

type Keys = Curve<readonly number[]>;

interface Channel {
  readonly node: Node;
  readonly path: GLTF.AnimationChannelTargetPath;
  readonly interpolation: GLTF.AnimationSamplerInterpolation;
  keysIn(animation: SceneAnimation, index: number): Keys;
}

/** Every clip keys all that any clip moves. Many players leave the rest as the last clip left it. */
export function addAnimations(
  document: Document,
  accessors: Accessors,
  scene: Scene,
  rigs: readonly RigNodes[],
): void {
  const channels = rigs.flatMap((nodes, rig) => channelsOf(scene, rig, nodes));
  if (channels.length === 0) return;

  scene.animations.forEach((keys, index) => {
    const animation = document.createAnimation(keys.clip.name).setExtras(extrasOf(keys.clip));
    const samplers = new Map<Accessor, AnimationSampler[]>();
    for (const { node, path, interpolation, keysIn } of channels) {
      const { times, values } = heldToTheEnd(keysIn(keys, index), keys.timing.duration);
      const input = accessors.shared('SCALAR', new Float32Array(times));
      const output = accessors.shared(path === 'rotation' ? 'VEC4' : 'VEC3', flattened(values));

      const alike = samplers.get(output) ?? [];
      let sampler = alike.find(
        (other) => other.getInput() === input && other.getInterpolation() === interpolation,
      );
      if (!sampler) {
        sampler = document
          .createAnimationSampler()
          .setInput(input)
          .setOutput(output)
          .setInterpolation(interpolation);
        samplers.set(output, [...alike, sampler]);
        animation.addSampler(sampler);
      }
      animation.addChannel(
        document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler),
      );
    }
  });
}

function channelsOf({ animations }: Scene, rig: number, { root, bones, switches }: RigNodes): Channel[] {
  const channels: Channel[] = [
    {
      node: root,
      path: 'scale',
      interpolation: 'LINEAR',
      keysIn: (animation) => (animation.rigs[rig] ? animation.scale : constant(HIDDEN)),
    },
  ];
  bones.forEach((node, bone) => {
    const rest = { position: node.getTranslation(), rotation: node.getRotation(), scale: node.getScale() };
    for (const kind of CHANNEL_KINDS) {
      const own = (animation: SceneAnimation): Keys | undefined => animation.rigs[rig]?.get(bone)?.[kind];
      if (!animations.some(own)) continue;
      const path = kind === 'position' ? 'translation' : kind;
      channels.push({
        node,
        path,
        interpolation: 'LINEAR',
        keysIn: (animation) => own(animation) ?? constant(rest[kind]),
      });
    }
  });
  for (const { node, part } of switches) {
    channels.push({
      node,
      path: 'scale',
      interpolation: 'STEP',
      keysIn: (animation, index) =>
        mapCurve(flagCurve(part.shown[index], animation.timing), (on) => (on ? SHOWN : HIDDEN)),
    });
  }
  return channels;
}

/** A glTF animation has no length but that of its keys. */
function heldToTheEnd(keys: Keys, duration: number): Keys {
  const last = keys.times.length - 1;
  if (keys.times[last] >= duration) return keys;
  return { times: [...keys.times, duration], values: [...keys.values, keys.values[last]] };
}

function flattened(values: readonly (readonly number[])[]): Float32Array<ArrayBuffer> {
  const size = values[0].length;
  const floats = new Float32Array(size * values.length);
  for (let at = 0; at < floats.length; at++) floats[at] = values[(at / size) | 0][at % size];
  return floats;
}

function extrasOf({ loop, duration, events, inputs, seamless, reached }: Clip): Record<string, unknown> {
  return { loop, duration, events, inputs, seamless, reached };
}
