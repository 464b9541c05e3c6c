import { remembered } from '../../util/lists.js';
import type { Curve } from '../keys/curve.js';
import type { AccessorForm, BinaryChunk } from './binary.js';

const TIMES: AccessorForm = { width: 1, use: 'keys', bounded: true };
const VECTORS: AccessorForm = { width: 3, use: 'keys' };
const QUATERNIONS: AccessorForm = { width: 4, use: 'keys' };
const SHORT_QUATERNIONS: AccessorForm = { width: 4, use: 'keys', normalized: true };

/** Each animation lists its own samplers, but the accessors that they name are the whole file's. */
export interface Sampler {
  readonly json: string;
  /** The last animation that listed it, and where. */
  animation: number;
  index: number;
}

/** Stores each curve's keys once. */
export class Samplers {
  /** The values that the thinned curves would have taken without a tolerance, less all that they do take. */
  savedBytes = 0;
  thinnedCount = 0;
  private readonly byCurve = new Map<Curve, Sampler>();
  private readonly byJson = new Map<string, Sampler>();
  private readonly inputs = new Map<Float32Array, number>();

  constructor(private readonly binary: BinaryChunk) {}

  of(curve: Curve): Sampler {
    let sampler = this.byCurve.get(curve);
    if (!sampler) this.byCurve.set(curve, (sampler = this.linear(curve)));
    return sampler;
  }

  /** For scales that hold each key until the next. */
  stepped(times: Float32Array, scales: Float32Array): Sampler {
    return this.sharedSampler(times, this.binary.shared(scales, VECTORS), ',"interpolation":"STEP"');
  }

  /** One scale from start to end. A clip may need this only because its curves were thinned to constants. */
  held(scale: ArrayLike<number>, duration: number): Sampler {
    const before = this.binary.accessorBytes;
    const scales = Float32Array.from({ length: 6 }, (_, at) => scale[at % 3]);
    const sampler = this.sharedSampler(Float32Array.of(0, duration), this.binary.shared(scales, VECTORS));
    this.savedBytes -= this.binary.accessorBytes - before + sampler.json.length;
    return sampler;
  }

  private linear(curve: Curve): Sampler {
    const { binary } = this;
    const { width, exactKeyCount } = curve;
    const before = binary.accessorBytes;
    const sampler = this.stored(curve);
    if (exactKeyCount !== undefined) {
      this.thinnedCount++;
      this.savedBytes +=
        (exactKeyCount > 1 ? exactKeyCount * width * 4 : 0) - (binary.accessorBytes - before);
    }
    return sampler;
  }

  private stored({ times, values, width, fitsShorts }: Curve): Sampler {
    const { binary } = this;
    if (fitsShorts) return this.newSampler(times, binary.accessor(toShorts(values), SHORT_QUATERNIONS));
    const form = width === 4 ? QUATERNIONS : VECTORS;
    // Clips that move alike share a curve already, but constants often meet by chance.
    if (times.length === 1) return this.sharedSampler(times, binary.shared(values, form));
    return this.newSampler(times, binary.accessor(values, form));
  }

  private sharedSampler(times: Float32Array, output: number, more = ''): Sampler {
    const sampler = this.newSampler(times, output, more);
    return remembered(this.byJson, sampler.json, () => sampler);
  }

  private newSampler(times: Float32Array, output: number, more = ''): Sampler {
    const input = remembered(this.inputs, times, () => this.binary.shared(times, TIMES));
    return { json: `{"input":${input},"output":${output}${more}}`, animation: -1, index: 0 };
  }
}

function toShorts(values: Float32Array): Int16Array {
  const shorts = new Int16Array(values.length);
  // Math.round is slow, and these are all but whole.
  for (let at = 0; at < values.length; at++) shorts[at] = ((values[at] * 32767 + 32768.5) | 0) - 32768;
  return shorts;
}
