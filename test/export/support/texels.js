import { convertIndexedToRgb, decode } from 'fast-png';

/** The texels of a PNG that we wrote, each as `[r, g, b, a]`, by another decoder than ours. */
export function texelsOfPng(bytes) {
  const png = decode(bytes, { checkCrc: true });
  const data = png.palette ? convertIndexedToRgb(png) : png.data;
  const size = data.length / (png.width * png.height);
  return Array.from({ length: png.width * png.height }, (_, at) =>
    [...data.subarray(size * at, size * (at + 1)), 255].slice(0, 4),
  );
}
