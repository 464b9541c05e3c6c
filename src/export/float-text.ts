import { MAX_FLOAT_BYTES, writeFloats } from './json/decimal.js';

/** The shortest decimals that read back as the same 32-bit floats, with commas between them. */
export function floatsText(values: readonly number[]): string {
  const bytes = Buffer.allocUnsafe(values.length * MAX_FLOAT_BYTES);
  return bytes.toString('latin1', 0, writeFloats(new Float32Array(values), bytes, 0));
}

export function floatText(value: number): string {
  return floatsText([value]);
}
