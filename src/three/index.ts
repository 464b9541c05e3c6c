// `bonebake/three`: draws a baked glb in three.js, moved by a live entity or by a cache's pose.
export type * from './api.js';
export { loadModel } from './model.js';
