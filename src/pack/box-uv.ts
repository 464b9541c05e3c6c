import type { FaceName, Vector3 } from './model.js';

type Pair = readonly [number, number];

export const FACE_NAMES: readonly FaceName[] = ['north', 'east', 'south', 'west', 'up', 'down'];

/** Editors save a size of 3 as 2.9999999, which must not lose a texel. */
const whole = (length: number): number => Math.floor(length + 1e-6);

/** Where a face lies in a texture that holds its cube unfolded, starting at `offset`. */
export function boxRectangle(
  face: FaceName,
  size: Vector3,
  offset: Pair,
  isMirrored: boolean,
  keepsFractions = false,
): { readonly uv: Pair; readonly size: Pair } {
  const w = keepsFractions ? size[0] : whole(size[0]);
  const h = keepsFractions ? size[1] : whole(size[1]);
  const d = keepsFractions ? size[2] : whole(size[2]);
  const isSide = face === 'east' || face === 'west';
  let left = face === 'south' ? 2 * d + w : face === 'down' ? d + w : d;
  if (isSide) left = (face === 'east') === isMirrored ? d + w : 0;
  const width = isSide ? d : w;
  const top = offset[1] + (face === 'up' ? 0 : d);
  const height = face === 'up' ? d : face === 'down' ? -d : h;
  return isMirrored
    ? { uv: [offset[0] + left + width, top], size: [-width, height] }
    : { uv: [offset[0] + left, top], size: [width, height] };
}
