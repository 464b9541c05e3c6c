import type { Channel, Clip, Flags, Jump, LoopMode } from './tables.js';

/** A time that rounding has put this close to a frame, in frames, is on it. */
const FRAME_SLACK = 1e-4;

/**
 * A place between two frames of a clip, and the values there. The fraction lives in a field because
 * V8 allocates a box for a fractional argument of any call that it does not inline.
 */
export class Playhead {
  frame = 0;
  /** From 0 up to 1, towards the next frame. It is 0 on the last frame. */
  fraction = 0;
  /** The time is past the end of a clip that plays once. */
  finished = false;

  seek(clip: Clip, time: number, loop: LoopMode): void {
    const last = clip.frameCount - 1;
    let place = clip.duration > 0 ? (time / clip.duration) * last : 0;
    const nearest = Math.round(place);
    if (Math.abs(place - nearest) < FRAME_SLACK) place = nearest;

    this.finished = loop === false && place > last;
    if (loop === true && (place > last || place < 0)) place -= Math.floor(place / last) * last;
    place = place > 0 ? Math.min(place, last) : 0;
    this.frame = Math.floor(place) | 0;
    this.fraction = place - this.frame;
  }

  flag(flags: Flags): number {
    return flags[flags.length === 1 ? 0 : this.frame];
  }

  /** Writes x, y, z to `out` from `at` on. */
  vector(channel: Channel, out: Float32Array, at: number): void {
    const moves = channel.length > 3;
    const from = moves ? this.frame * 3 : 0;
    const between = moves && this.fraction > 0;
    for (let axis = 0; axis < 3; axis++) {
      const value = channel[from + axis];
      out[at + axis] = between ? value + (channel[from + axis + 3] - value) * this.fraction : value;
    }
  }

  /** As `vector`, but a jump by whole turns, where a spin starts over, is not played backwards. */
  angles(channel: Channel, out: Float32Array, at: number): void {
    if (channel.length === 3 || this.fraction === 0) return this.vector(channel, out, at);
    for (let axis = 0; axis < 3; axis++) {
      const from = this.frame * 3 + axis;
      let step = channel[from + 3] - channel[from];
      if (step > 180 || step < -180) step -= 360 * turnsJumped(channel, from);
      out[at + axis] = channel[from] + step * this.fraction;
    }
  }

  /** Mends what `vector` or `angles` wrote, where an axis is about to jump and must not slide there. */
  hold(channel: Channel, jumps: readonly Jump[] | undefined, out: Float32Array, at: number): void {
    if (!jumps || this.fraction === 0) return;
    let first = 0;
    for (let end = jumps.length; first < end;) {
      const middle = (first + end) >> 1;
      if (jumps[middle].frame < this.frame) first = middle + 1;
      else end = middle;
    }
    for (let index = first; index < jumps.length && jumps[index].frame === this.frame; index++) {
      const { axis, drift } = jumps[index];
      out[at + axis] = channel[this.frame * 3 + axis] + drift * this.fraction;
    }
  }
}

/**
 * How many whole turns of the step after `channel[from]` are a wrap and not motion. A fast spin takes
 * wide steps on every frame and a wrap stands alone, so the median of three steps tells them apart.
 */
function turnsJumped(channel: Channel, from: number): number {
  const hasBefore = from >= 3;
  const hasAfter = from + 6 < channel.length;
  if (!hasBefore && !hasAfter) return 0;
  const earlier = hasBefore ? from - 3 : from + 3;
  const later = hasAfter ? from + 3 : from - 3;
  const before = channel[earlier + 3] - channel[earlier];
  const after = channel[later + 3] - channel[later];
  const step = channel[from + 3] - channel[from];
  const median = Math.max(Math.min(before, after), Math.min(Math.max(before, after), step));
  return Math.round((step - median) / 360) | 0;
}
