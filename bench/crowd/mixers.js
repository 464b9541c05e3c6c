// The same crowd in three.js, at its cheapest: bones alone, one clip with only the tracks that move, and no skinning.
import { AnimationClip, AnimationMixer, Object3D } from 'three';

const moves = (track) => track.values.some((value, at) => value !== track.values[at % track.getValueSize()]);
const holdsBone = (node) => node.userData.bone !== undefined || node.children.some(holdsBone);

function copyBones(node, bones) {
  const copy = new Object3D().copy(node, false);
  if (node.userData.bone !== undefined) bones.push(copy);
  for (const child of node.children.filter(holdsBone)) copy.add(copyBones(child, bones));
  return copy;
}

/** A model is `{ scene, clip }`. `counts` says how many entities each gets. */
export function mixerCrowd(models, counts, tick) {
  const members = models.flatMap(({ scene, clip }, index) => {
    // What the still tracks hold is put in place once.
    const posing = new AnimationMixer(scene);
    posing.clipAction(clip).play();
    posing.update(0);
    const names = new Set();
    copyBones(scene, []).traverse(({ name }) => names.add(name));
    const tracks = clip.tracks.filter((track) => moves(track) && names.has(track.name.split('.')[0]));
    const moving = new AnimationClip(clip.name, clip.duration, tracks);
    return Array.from({ length: counts[index] }, (_, member) => {
      const bones = [];
      const root = copyBones(scene, bones);
      const mixer = new AnimationMixer(root);
      mixer.clipAction(moving).play().time = (member / counts[index]) * clip.duration;
      return { root, mixer, bones };
    });
  });
  const matrices = new Float32Array(members.reduce((sum, { bones }) => sum + bones.length * 16, 0));

  function step() {
    let at = 0;
    for (const { root, mixer, bones } of members) {
      mixer.update(tick);
      root.updateMatrixWorld();
      for (let bone = 0; bone < bones.length; bone++, at += 16) bones[bone].matrixWorld.toArray(matrices, at);
    }
  }
  return { matrices, step };
}
