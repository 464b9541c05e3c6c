import { withKernels } from '../kernels.js';

/** The most bytes that a value and its comma take as text. */
export const MAX_FLOAT_BYTES = 28;

/**
 * Writes the values with commas between them, each as the shortest decimal that reads back as the same
 * f32, and returns where they end. It is many times as fast as making strings, which print a double.
 */
export function writeFloats(values: ArrayLike<number>, out: Uint8Array, at: number): number {
  return withKernels((kernels) => {
    const { call } = kernels;
    const start = call.allocate(values.length * MAX_FLOAT_BYTES);
    const end = call.printFloats(kernels.store(values), values.length, start);
    out.set(kernels.bytes.subarray(start, end), at);
    return at + end - start;
  });
}

/** The same for one value, as a string. */
export function floatText(value: number): string {
  const bytes = Buffer.allocUnsafe(MAX_FLOAT_BYTES);
  return bytes.toString('latin1', 0, writeFloats([value], bytes, 0));
}
