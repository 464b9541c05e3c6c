import { CHANNEL_KINDS } from '../../../runtime/tables.js';
import { NEVER } from '../../../util/frame-flags.js';
import { remembered } from '../../../util/lists.js';
import type { Curve } from '../../keys/curve.js';
import { shownIn } from '../../scene/parts.js';
import type { Scene } from '../../scene/scene.js';
import { addAnimation, loops, TrackTarget, visibilityKeys, type Track } from '../animations.js';
import { numbersText, scratchNumbers } from '../numbers.js';
import type { RigPaths } from '../rigs.js';
import type { SceneText, Text } from '../text.js';

const LOOP_LINEAR = 1;
const OPENING = Buffer.from('PackedFloat32Array(');
const CLOSING = Buffer.from(')\n');

/**
 * A clip keys only what it moves and shows. The player and the tree are both `deterministic`, so they put
 * the other bones at rest and hide the other meshes.
 */
export function addAnimations(text: SceneText, scene: Scene, paths: readonly RigPaths[]): string[] {
  const visibility = visibilityKeys(text.syntax);
  const written = new Map<Curve, Text>();
  const keysOf = (curve: Curve): Text => remembered(written, curve, () => keysText(curve));
  const rigs = paths.map(({ skeleton, bones, parts }) => ({
    skeleton: new TrackTarget('scale_3d', skeleton),
    bones: bones.map((bone) => CHANNEL_KINDS.map((kind) => new TrackTarget(`${kind}_3d`, bone))),
    meshes: parts.map((mesh) => new TrackTarget('value', `${mesh}:visible`)),
  }));

  return scene.animations.map((animation, index) => {
    const tracks: Track[] = [];
    rigs.forEach(({ skeleton, bones, meshes }, rig) => {
      const moved = animation.rigs[rig];
      if (!moved) return;
      tracks.push({ target: skeleton, keys: keysOf(animation.scale) });
      moved.forEach((curves, bone) => {
        CHANNEL_KINDS.forEach((kind, channel) => {
          const curve = curves[kind];
          if (curve) tracks.push({ target: bones[bone][channel], keys: keysOf(curve) });
        });
      });
      scene.rigs[rig].parts.forEach((part, mesh) => {
        const shown = shownIn(part, index);
        if (shown === NEVER) return;
        tracks.push({ target: meshes[mesh], keys: visibility(shown, animation.timing) });
      });
    });
    const loopMode = loops(animation.clip) ? LOOP_LINEAR : undefined;
    return addAnimation(text, animation, ['loop_mode', loopMode], tracks);
  });
}

/** A key is its time, its easing and its value. */
function keysText({ times, values, width }: Curve): Text {
  const count = times.length * (2 + width);
  const rows = scratchNumbers(count);
  for (let key = 0, from = 0, at = 0; key < times.length; key++) {
    rows[at++] = times[key];
    rows[at++] = 1;
    for (let part = 0; part < width; part++) rows[at++] = values[from++];
  }
  return [OPENING, numbersText(rows, count), CLOSING];
}
