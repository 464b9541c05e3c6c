import { boxRectangle, FACE_NAMES } from '../../box-uv.js';
import { ONE, ZERO } from '../../definitions/reader.js';
import { asObject, type JsonObject } from '../../json/parse.js';
import type { Cube, FaceName, FaceUv, Place, Vector3 } from '../../model.js';
import { childPlace } from '../../place.js';
import { SINCE, toAngles, toPoint, type Entry, type Project } from './project.js';
import type { Textures } from './textures.js';

const NO_OFFSET = [0, 0] as const;

export function readCube(project: Project, textures: Textures, element: Entry): Cube {
  const { reader } = project;
  const { json, place } = element;
  const from = reader.vector(json.from, place, 'from') ?? ZERO;
  const to = reader.vector(json.to, place, 'to') ?? ONE;
  const size: Vector3 = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
  const cube: Cube = {
    origin: [0 - to[0], from[1], from[2]],
    size,
    rotation: toAngles(reader.vector(json.rotation, place, 'rotation') ?? ZERO),
    pivot: toPoint(reader.vector(json.origin, place, 'origin') ?? ZERO),
    inflate: reader.number(json.inflate, place, 'inflate') ?? 0,
    mirror: false,
    uv: { form: 'faces', faces: readFaces(project, textures, element, size) },
  };
  const stretch = reader.vector(json.stretch, place, 'stretch');
  const stretched = stretch
    ? scaled(
        cube,
        stretch,
        byAxis((axis) => cube.origin[axis] + size[axis] / 2),
      )
    : cube;
  return json.rescale === true && project.traits.isJavaBlock
    ? scaled(stretched, rescaling(cube.rotation), cube.pivot)
    : stretched;
}

const byAxis = (valueOn: (axis: number) => number): Vector3 => [valueOn(0), valueOn(1), valueOn(2)];

function scaled(cube: Cube, factors: Vector3, centre: Vector3): Cube {
  const { origin, size, inflate } = cube;
  return {
    ...cube,
    origin: byAxis((axis) => centre[axis] + (origin[axis] - inflate - centre[axis]) * factors[axis]),
    size: byAxis((axis) => (size[axis] + 2 * inflate) * factors[axis]),
    inflate: 0,
  };
}

/** Java stretches a turned cube across the axis of the turn, so that it still spans its block. */
function rescaling(rotation: Vector3): Vector3 {
  const factors = byAxis((axis) => {
    const angle = Math.abs(rotation[axis]) % 90;
    return 1 / Math.cos((Math.min(angle, 90 - angle) * Math.PI) / 180);
  });
  return byAxis((axis) => factors[(axis + 1) % 3] * factors[(axis + 2) % 3]);
}

/** Each face gets a rectangle of its own even with box UV, since it may also have a texture of its own. */
function readFaces(
  project: Project,
  textures: Textures,
  { json, place }: Entry,
  size: Vector3,
): Partial<Record<FaceName, FaceUv>> {
  const { reader, traits, uvSize } = project;
  const isBox = traits.hasOnlyBoxUv || (typeof json.box_uv === 'boolean' ? json.box_uv : project.usesBoxUv);
  const isMirrored =
    json.mirror_uv === true || (json.shade === false && project.version < SINCE.mirrorHasItsOwnKey);
  const offset = (isBox && reader.pair(json.uv_offset, place, 'uv_offset')) || NO_OFFSET;
  const facesPlace = childPlace(place, 'faces');
  const written = reader.object(json.faces, facesPlace);

  const faces: Partial<Record<FaceName, FaceUv>> = {};
  for (const name of FACE_NAMES) {
    const face = asObject(written[name]);
    const finish = textures.finishOf(face.texture);
    if (!finish) continue;
    const { uv, size: span } = isBox
      ? boxRectangle(name, size, offset, isMirrored, traits.hasFractionalBoxUv)
      : ownRectangle(project, name, face, facesPlace);
    const across = uvSize[0] / finish.uvSize[0];
    const down = uvSize[1] / finish.uvSize[1];
    faces[name] = {
      uv: [uv[0] * across, uv[1] * down],
      size: [span[0] * across, span[1] * down],
      rotation: typeof face.rotation === 'number' ? (Math.round(face.rotation / 90) & 3) * 90 : 0,
      material: finish.material,
    };
  }
  return faces;
}

function ownRectangle(
  { reader }: Project,
  name: FaceName,
  face: JsonObject,
  faces: Place,
): ReturnType<typeof boxRectangle> {
  const uv = reader.numbers(face.uv, childPlace(faces, name), 'uv', 4) ?? [0, 0, 1, 1];
  // Bedrock starts the top and the bottom at the opposite corner.
  return name === 'up' || name === 'down'
    ? { uv: [uv[2], uv[3]], size: [uv[0] - uv[2], uv[1] - uv[3]] }
    : { uv: [uv[0], uv[1]], size: [uv[2] - uv[0], uv[3] - uv[1]] };
}
