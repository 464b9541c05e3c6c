import type { Clip } from '../../runtime/tables.js';

/** When a clip's keys fall. */
export interface FrameTimes {
  readonly duration: number;
  /** One for each frame. */
  readonly times: Float32Array;
  /**
   * Seconds that a jump takes. It ends this long before its frame, so that a player whose clock is a
   * rounding error behind still shows the new value there.
   */
  readonly instant: number;
}

export function frameTimesOf({ duration, frameCount }: Clip): FrameTimes {
  const intervals = duration > 0 ? frameCount - 1 : 0;
  const times = new Float32Array(intervals + 1);
  for (let frame = 1; frame < intervals; frame++) times[frame] = (duration * frame) / intervals;
  if (intervals > 0) times[intervals] = duration;
  // Late in a long clip times grow coarse: Godot takes two within a hundred-thousandth to be the same.
  const instant = Math.min(Math.max(2.5e-4, duration * 2 ** -15), duration / (intervals || 1) / 8);
  return { duration, times, instant };
}
