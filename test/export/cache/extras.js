import { bone, channel, clip, entity, floats } from './entities.js';

/** Needs every section that older readers skip. A frozen fixture holds it, so it must never change. */
export function signal() {
  const lamp = { name: 'lamp', offset: [0, 24, 0], rotation: [0, 0, 0] };
  const bones = [
    bone('post', -1, [0, 0, 0]),
    bone('arm', 0, [0, 16, 0], { locators: [lamp, { ...lamp, name: 'glow', ignoreInheritedScale: true }] }),
  ];
  const tracks = [
    { bone: 0, position: channel(21, (frame) => [frame + (frame > 4 ? 32 : 0), frame / 2, 0]) },
    { bone: 1, rotation: channel(21, (frame) => [0, 0, frame < 10 ? 0 : 90]), scale: floats(2, 2, 2) },
  ];
  const scale = channel(21, (frame) => Array(3).fill(frame < 15 ? 1 : 3));
  return entity(bones, [clip('animation/drop', 21, tracks, { scale, aliases: ['scenario/idle', 'drop'] })]);
}
