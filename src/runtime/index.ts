// `bonebake/runtime`: no dependencies and no Node API, so it runs wherever a game does.
export { CacheError } from './cache-error.js';
export { openCache, type Cache } from './open-cache.js';
export type { SampledPose } from './sampled-pose.js';
export type { Bone, Clip, ClipEvent, Draw, Locator, LoopMode, Pose, Track } from './tables.js';
