// The exports' bulk maths. It is a module of its own, so that the VM, which live programs carry, stays small.
// src/export/kernels.ts is the host's side.

export { printFloats, printKeyframes } from './decimal';
export { findJumps, jumpsOf } from './jumps';
export {
  countOf,
  keepFromZero,
  keysOf,
  packedValuesOf,
  timesOf,
  timingAt,
  toTranslations,
  withoutRepeats,
} from './keys';
export { allocate, mark, release } from './memory';
export { addBone, measure, newSkeleton, worstBone, worstError, worstPlace } from './model-error';
export { fillAxis, quantiseAxis } from './quantise';
export { roundToShorts, subdivided, toQuaternions } from './quaternions';
export { boundsOf, makeFinite, tableAt } from './table';
export { sampleFrames, thinned, thinnedEvenly } from './thin';
