import type { Output } from '../link/render.js';
import type { Channel } from '../runtime/tables.js';
import type { Machine } from '../vm/machine.js';
import { offsetsOf, wordsOf } from '../vm/records.js';
import type { TableArena } from './table-arena.js';

const TRACK = offsetsOf('Track');
const TRACK_WORDS = wordsOf('Track');

/** The tables of one finished run, copied out of the VM in one piece. */
export class Recording {
  /** Pairs of a frame and an event's number. */
  readonly events: Int32Array;
  private readonly floats: Float32Array;
  private readonly ints: Int32Array;
  /** Where the copy began, in words. */
  private readonly origin: number;

  constructor(
    machine: Machine,
    readonly frameCount: number,
    arena: TableArena | undefined,
  ) {
    const { tracks, top, events, eventCount } = machine.vm;
    this.origin = tracks.value >>> 2;
    const made = machine.floats.subarray(this.origin, top.value >>> 2);
    this.floats = arena ? arena.copy(made) : made.slice();
    this.ints = new Int32Array(this.floats.buffer, this.floats.byteOffset, made.length);
    const firstEvent = (events.value >>> 2) - this.origin;
    this.events = this.ints.subarray(firstEvent, firstEvent + eventCount.value * 2);
  }

  /** Nothing if the channel stayed at `neutral` throughout. */
  channel(channel: number, neutral: number): Channel | undefined {
    const { ints, floats } = this;
    const track = channel * TRACK_WORDS;
    const address = ints[track + TRACK.values];
    if (address !== 0) {
      const first = (address >>> 2) - this.origin;
      return floats.subarray(first, first + this.frameCount * 3);
    }
    const x = track + TRACK.x;
    return floats[x] === neutral && floats[x + 1] === neutral && floats[x + 2] === neutral
      ? undefined
      : floats.subarray(x, x + 3);
  }

  /** The values of these channels as text, if none of them ever changes. */
  signature(channels: readonly number[]): string | undefined {
    const { ints } = this;
    let text = '';
    for (const channel of channels) {
      const track = channel * TRACK_WORDS;
      if (ints[track + TRACK.values] !== 0) return undefined;
      text += `${ints[track + TRACK.x]} ${ints[track + TRACK.y]} ${ints[track + TRACK.z]} `;
    }
    return text;
  }

  /** One number for each frame, or a single one if it never changes. */
  series(output: Output): ArrayLike<number> {
    if ('constant' in output) return [output.constant];
    const values = this.channel(Math.floor(output.column / 3), 0);
    if (!values) return [0];
    const axis = output.column % 3;
    if (values.length === 3) return [values[axis]];
    const series = new Float32Array(this.frameCount);
    let changes = false;
    for (let frame = 0; frame < series.length; frame++) {
      series[frame] = values[frame * 3 + axis];
      if (series[frame] !== series[0]) changes = true;
    }
    return changes ? series : [series[0]];
  }
}
