/** Eight-bit RGBA, top row first. */
export interface Image {
  readonly width: number;
  readonly height: number;
  /** It may be decoded only when it is first read. */
  readonly pixels: Uint8Array;
  /** The same picture as a PNG file that any engine reads, if it came as one. */
  readonly png?: Uint8Array;
}

/** A header can ask for gigabytes in a file of a few bytes. */
export const MAX_TEXELS = 8192 * 8192;

export function checkSize(width: number, height: number): void {
  if (width * height === 0 || width * height > MAX_TEXELS) {
    throw new Error(`its size is ${width} by ${height}, and must be from 1 to ${MAX_TEXELS} texels`);
  }
}

/** One word for each texel, with red in its lowest byte. */
export function texelsOf({ pixels }: Image): Int32Array {
  const aligned = pixels.byteOffset % 4 === 0 ? pixels : new Uint8Array(pixels);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
}
