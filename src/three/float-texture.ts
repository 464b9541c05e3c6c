import { DataTexture, FloatType, RGBAFormat } from 'three';

export const TEXEL_SIZE = 4;
/** A row holds 256 matrices, and a program's array is a whole number of such rows. */
const ROW_TEXELS = 1024;
const FEWEST_TEXELS = 64;

/** A long list of numbers for a shader to read, four to a texel. */
export class FloatTexture extends DataTexture {
  floats: Float32Array = new Float32Array(0);
  /** How many numbers `append` has handed out. */
  length = 0;

  constructor() {
    super(null, 0, 0, RGBAFormat, FloatType);
  }

  /** Makes room for `count` more numbers, and gives the index in `floats` at which they start. */
  append(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.floats.length) {
      const texels = Math.max(2 ** Math.ceil(Math.log2(this.length / TEXEL_SIZE)), FEWEST_TEXELS);
      const larger = new Float32Array(texels * TEXEL_SIZE);
      larger.set(this.floats);
      this.use(larger);
    }
    return start;
  }

  /** Holds `floats` from now on, without a copy. */
  use(floats: Float32Array): void {
    if (floats === this.floats) return;
    const width = Math.min(floats.length / TEXEL_SIZE, ROW_TEXELS);
    const height = floats.length / TEXEL_SIZE / width;
    // The GPU's copy has a fixed size.
    if (width !== this.image.width || height !== this.image.height) this.dispose();
    this.floats = floats;
    this.image = { data: floats, width, height };
  }
}
