// The rig whose answer is worked out by hand, for the runtime, three.js and Godot alike.
import { bone, channel, clip, floats, model } from './models.js';

/**
 * In the scene the model faces +Z, so the files' (x, y, z) is (x, y, -z) / 16, and its left is +X.
 *
 * The mast stands at (0, 1, 0). The boom's pivot is 1 m above it, the hook 1 m ahead of the boom, and the
 * locator half a metre to the hook's left. At the end of `lift`:
 * - the mast has moved 8 units along x and 16 forwards, to (0.5, 1, 1), and turned by y = 90, to its right:
 *   its forwards is now -X and its left +Z;
 * - the boom is at (0.5, 2, 1). Its rest of x = -30 and the clip's -30 raise its front by 60 degrees, and it
 *   is twice as long, which puts the hook 2 cos 60 = 1 forwards and 2 sin 60 up: (-0.5, 2 + √3, 1);
 * - the locator is half a metre to the left of that: (-0.5, 2 + √3, 1.5);
 * - the whole model is doubled about the origin.
 */
export const CRANE_AT_END = {
  mast: [1, 2, 2],
  boom: [1, 4, 2],
  hook: [-1, 4 + 2 * Math.sqrt(3), 2],
  tip: [-1, 4 + 2 * Math.sqrt(3), 3],
};

/** The boom's rest alone raises the hook by 30 degrees. */
export const HOOK_AT_REST = [0, 2.5, Math.sqrt(3) / 2];

export function crane() {
  const ramp = (from, to) =>
    channel(11, (frame) => from.map((start, axis) => start + ((to[axis] - start) * frame) / 10));
  const bones = [
    bone('mast', -1, [0, 16, 0]),
    bone('boom', 0, [0, 32, 0], { rotation: [-30, 0, 0] }),
    bone('hook', 1, [0, 32, -16], {
      locators: [{ name: 'tip', offset: [8, 32, -16], rotation: [10, 20, 30] }],
    }),
  ];
  const tracks = [
    { bone: 0, position: ramp([0, 0, 0], [8, 0, -16]), rotation: ramp([0, 0, 0], [0, 90, 0]) },
    { bone: 1, rotation: ramp([0, 0, 0], [-30, 0, 0]), scale: ramp([1, 1, 1], [1, 1, 2]) },
    // The hook tumbles and comes back to rest.
    { bone: 2, rotation: channel(11, (frame) => [3, -2, 1].map((speed) => speed * frame * (10 - frame))) },
  ];
  const lift = clip('animation/lift', 11, tracks, { scale: floats(2, 2, 2) });
  return model(bones, [lift, clip('scenario/idle', 1, [])]);
}
