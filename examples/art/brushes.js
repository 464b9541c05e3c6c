/** Paints a box-UV texture texel by texel. A brush gets each texel's place on the model and returns a colour. */

/** Where a face lies in the box layout, and which point of the cube (from its origin) a texel covers. */
function facesOf([w, h, d]) {
  return [
    { face: 'up', at: [d, 0], size: [w, d], point: (u, v) => [u, h, d - v] },
    { face: 'down', at: [d + w, 0], size: [w, d], point: (u, v) => [u, 0, d - v] },
    { face: 'right', at: [0, d], size: [d, h], point: (u, v) => [0, h - v, d - u] },
    { face: 'front', at: [d, d], size: [w, h], point: (u, v) => [u, h - v, 0] },
    { face: 'left', at: [d + w, d], size: [d, h], point: (u, v) => [w, h - v, u] },
    { face: 'back', at: [2 * d + w, d], size: [w, h], point: (u, v) => [w - u, h - v, d] },
  ];
}

function* texelsOf(cube) {
  for (const { face, at, size, point } of facesOf(cube.size)) {
    const [columns, rows] = size;
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const [x, y, z] = point(column + 0.5, row + 0.5).map((value, axis) => value + cube.origin[axis]);
        const pixel = [cube.uv[0] + at[0] + column, cube.uv[1] + at[1] + row];
        yield { face, side: face !== 'up' && face !== 'down', column, row, columns, rows, x, y, z, pixel };
      }
    }
  }
}

/** `brushes` maps a pattern over bone names to one brush, or to one for each of the bone's cubes. */
export function paintModel({ description, bones }, brushes) {
  const { texture_width: width, texture_height: height } = description;
  const data = new Uint8Array(width * height * 4);
  for (const bone of bones) {
    const pattern = Object.keys(brushes).find((key) => new RegExp(`^(${key})$`).test(bone.name));
    bone.cubes?.forEach((cube, index) => {
      const brush = Array.isArray(brushes[pattern]) ? brushes[pattern][index] : brushes[pattern];
      for (const texel of texelsOf(cube)) {
        const colour = brush(texel);
        if (colour) data.set(rgba(colour), (texel.pixel[1] * width + texel.pixel[0]) * 4);
      }
    });
  }
  return { width, height, data };
}

export function rgba(colour) {
  return [...Buffer.from(colour.slice(1), 'hex'), 255];
}

/** A repeatable number from 0 to 1 for the patch, `grain` texels wide, that holds the point. */
export function noise({ x, y, z }, grain = 1) {
  let hash = 0x9e3779b9;
  for (const value of [x, y, z]) {
    hash = Math.imul(hash ^ Math.floor(value / grain + 64.01), 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return (Math.imul(hash, 0xc2b2ae35) >>> 0) / 2 ** 32;
}

/** One of a ramp's colours, which run from dark to light, with a little dither at the changes. */
export function tone(ramp, level, texel, dither = 0.25) {
  const jitter = (noise(texel) * 0.5 + noise(texel, 2) * 0.5 - 0.5) * 2 * dither;
  return ramp[Math.max(0, Math.min(ramp.length - 1, Math.floor((level + jitter) * ramp.length)))];
}

/** A ramp laid over a cube so that it is light on top and darker towards the ground. */
export function shaded(ramp, dither) {
  return (texel) => {
    const level = texel.side
      ? 0.75 - (0.45 * (texel.row + 0.5)) / texel.rows
      : texel.face === 'up'
        ? 0.75
        : 0.2;
    return tone(ramp, level, texel, dither);
  };
}

/** Looks a texel up in a picture drawn with letters. What the palette lacks is left unpainted. */
export function picture(rows, palette, column, row) {
  return palette[rows[row]?.[column]];
}

/** Draws a picture on a cube's front, over another brush. */
export function withFace(rows, palette, under) {
  return (texel) =>
    (texel.face === 'front' && picture(rows, palette, texel.column, texel.row)) || under(texel);
}

/** Cuts a flat cube to a picture's shape, so that its two sides match. */
export function cutOut(rows, palette) {
  return ({ face, column, columns, row }) =>
    picture(rows, palette, face === 'back' || face === 'right' ? columns - 1 - column : column, row);
}
