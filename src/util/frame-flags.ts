import type { Flags } from '../runtime/tables.js';

export const ALWAYS: Flags = Uint8Array.of(1);
export const NEVER: Flags = Uint8Array.of(0);

/** `ALWAYS` or `NEVER` for flags that do not change, so that those compare by identity. */
export function simplified(flags: Flags): Flags {
  if (!flags.includes(0)) return ALWAYS;
  return flags.includes(1) ? flags : NEVER;
}

/** Both take simplified flags and give such. */
export function both(a: Flags, b: Flags): Flags {
  if (a === NEVER || b === ALWAYS) return a;
  if (b === NEVER || a === ALWAYS) return b;
  return simplified(a.map((flag, frame) => flag & b[frame]));
}

export function either(a: Flags, b: Flags): Flags {
  if (a === ALWAYS || b === NEVER) return a;
  if (b === ALWAYS || a === NEVER) return b;
  return simplified(a.map((flag, frame) => flag | b[frame]));
}

/** Frame 0, and each frame whose flag differs from the one before. */
export function changes(flags: Flags): number[] {
  const frames = [0];
  for (let frame = 1; frame < flags.length; frame++)
    if (flags[frame] !== flags[frame - 1]) frames.push(frame);
  return frames;
}
