import { play } from '../bake/rig.js';

export { BONES, expectNear, ramp, turning } from '../bake/rig.js';

/** Bakes one clip at 30 fps, leaving its length and warm-up to the planner. */
export const planned = (spec, clip, options) =>
  play(spec, { clip, fps: 30, duration: undefined, warmup: undefined, ...options });

/** A controller that goes to `two` while a condition holds, and back when it doesn't. */
export const toggle = (condition, two = {}) => ({
  states: {
    default: { transitions: [{ two: condition }] },
    two: { transitions: [{ default: `!(${condition})` }], ...two },
  },
});

export const wave = (degreesPerSecond, swing = 10, clock = 'q.anim_time') =>
  `math.sin(${clock} * ${degreesPerSecond}) * ${swing}`;
