import type { Accessor, AnimationSampler, Document, GLTF, Node } from '@gltf-transform/core';
import { CHANNEL_KINDS, type Clip } from '../../runtime/tables.js';
import { constant, mapCurve, type Curve } from '../keys/curve.js';
import type { Scene } from '../scene/scene.js';
import { flagCurve, type Take } from '../scene/takes.js';
import type { Accessors } from './accessors.js';
import { HIDDEN, SHOWN, type RigNodes } from './rigs.js';

type Keys = Curve<readonly number[]>;

interface Channel {
  readonly node: Node;
  readonly path: GLTF.AnimationChannelTargetPath;
  readonly interpolation: GLTF.AnimationSamplerInterpolation;
  keysIn(take: Take, index: number): Keys;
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

  scene.takes.forEach((take, index) => {
    const animation = document.createAnimation(take.clip.name).setExtras(extrasOf(take.clip));
    const samplers = new Map<Accessor, AnimationSampler[]>();
    for (const { node, path, interpolation, keysIn } of channels) {
      const { times, values } = heldToTheEnd(keysIn(take, index), take.timing.duration);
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

function channelsOf({ takes }: Scene, rig: number, { root, bones, switches }: RigNodes): Channel[] {
  const channels: Channel[] = [
    {
      node: root,
      path: 'scale',
      interpolation: 'LINEAR',
      keysIn: (take) => (take.rigs[rig] ? take.scale : constant(HIDDEN)),
    },
  ];
  bones.forEach((node, bone) => {
    const rest = { position: node.getTranslation(), rotation: node.getRotation(), scale: node.getScale() };
    for (const kind of CHANNEL_KINDS) {
      const own = (take: Take): Keys | undefined => take.rigs[rig]?.get(bone)?.[kind];
      if (!takes.some(own)) continue;
      const path = kind === 'position' ? 'translation' : kind;
      channels.push({
        node,
        path,
        interpolation: 'LINEAR',
        keysIn: (take) => own(take) ?? constant(rest[kind]),
      });
    }
  });
  for (const { node, part } of switches) {
    channels.push({
      node,
      path: 'scale',
      interpolation: 'STEP',
      keysIn: (take, index) =>
        mapCurve(flagCurve(part.shown[index], take.timing), (on) => (on ? SHOWN : HIDDEN)),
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
