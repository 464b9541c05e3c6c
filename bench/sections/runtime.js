// bonebake/runtime on a cache, beside three.js's AnimationMixer on the glb of the same clip.
import assert from 'node:assert/strict';
import path from 'node:path';
import { AnimationMixer, Vector3 } from 'three';
import { openModel } from '../models.js';
import { bake, cacheOf } from '../processes.js';
import { row } from '../report.js';
import { race, timed } from '../timing.js';

const SAMPLES = 5000;
const TICK = 1 / 144;

const movingChannels = ({ poses }) =>
  poses[0].tracks
    .flatMap(({ position, rotation, scale }) => [position, rotation, scale])
    .filter((values) => values?.length > 3).length;

/** The loop with the most moving channels, among the entities that have one geometry. */
function busiestClip(pack, out) {
  const candidates = bake(pack, out).entities.flatMap((entity) => {
    const { skeletons, clips } = cacheOf(out, entity);
    const loops =
      skeletons.size === 1 && entity.kind === 'entity' ? clips.filter(({ loop }) => loop === true) : [];
    return loops.map((clip) => ({ id: entity.id, name: clip.name, channels: movingChannels(clip) }));
  });
  assert(candidates.length > 0, 'no entity has a looping clip');
  return candidates.reduce((best, one) => (one.channels > best.channels ? one : best));
}

async function openInThree(file, clipName) {
  const { scene, clip } = await openModel(file, clipName);
  const mixer = new AnimationMixer(scene);
  mixer.clipAction(clip).play();
  return { scene, mixer };
}

function checkSamePose(pose, scene) {
  const matrices = pose.computeMatrices();
  const nodes = new Map();
  scene.traverse((node) => nodes.set(node.userData.bone, node));
  pose.bones.forEach(({ name }, bone) => {
    const gap = nodes
      .get(name)
      .getWorldPosition(new Vector3())
      .distanceTo(new Vector3().fromArray(matrices, bone * 16 + 12));
    assert(gap < 1e-3, `three.js puts ${name} ${gap} m from where the runtime does`);
  });
}

export async function measure({ packs: [pack], scratch, repeats }) {
  const out = scratch();
  const { id, name } = busiestClip(pack, out);
  const { entities } = bake(pack, out, ['--entity', id, '--clip', name, '--format', 'cache,glb']);
  const entity = entities.find(({ kind }) => kind === 'entity');
  const cache = cacheOf(out, entity);
  const clip = cache.clip(name);
  const pose = cache.createPose();
  const { scene, mixer } = await openInThree(path.join(out, entity.files.glb), name);

  for (const part of [0.1, 0.5, 0.8]) {
    const time = (Math.floor(part * (clip.frameCount - 1)) / (clip.frameCount - 1)) * clip.duration;
    mixer.setTime(time);
    checkSamePose(cache.sample(clip, time, pose), scene);
  }

  const perBone = (step) => () => {
    const ms = timed(() => {
      for (let tick = 0; tick < SAMPLES; tick++) step(tick * TICK);
    });
    return (ms * 1e6) / SAMPLES / pose.bones.length;
  };
  const ns = race(
    {
      local: perBone((time) => cache.sample(clip, time, pose)),
      mixer: perBone(() => mixer.update(TICK)),
      matrices: perBone((time) => cache.sample(clip, time, pose).computeMatrices()),
      mixerMatrices: perBone(() => mixer.update(TICK).getRoot().updateMatrixWorld()),
    },
    repeats * 3,
  );
  return [
    row("Runtime: one bone's sample", ns.local, 'ns', {
      detail: { threeNs: ns.mixer, clip: `${id} ${name}`, bones: pose.bones.length },
    }),
    row('Runtime: the same with its model-space matrix', ns.matrices, 'ns', {
      detail: { threeNs: ns.mixerMatrices },
    }),
  ];
}
