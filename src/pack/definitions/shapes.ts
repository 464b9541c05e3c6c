import { FACE_NAMES } from '../box-uv.js';
import { asList, isObject } from '../json/parse.js';
import type { Cube, FaceName, FaceUv, Locator, Place, PolyMesh, TextureMesh, Vector3 } from '../model.js';
import { childPlace } from '../place.js';
import { ONE, ZERO, type Item, type Member, type Reader } from './reader.js';

/** A cube whose bone has yet to supply what it leaves out. */
export type CubeDraft = Omit<Cube, 'inflate' | 'mirror'> & {
  inflate: number | undefined;
  mirror: boolean | undefined;
};

const UV_ORIGIN = [0, 0] as const;
const UP: Vector3 = [0, 1, 0];

export function readCube(reader: Reader, { value, place }: Item): CubeDraft {
  const json = reader.object(value, place);
  const origin = reader.vector(json.origin, place, 'origin') ?? ZERO;
  const size = reader.vector(json.size, place, 'size') ?? ZERO;
  return {
    origin,
    size,
    rotation: reader.vector(json.rotation, place, 'rotation') ?? ZERO,
    pivot: reader.vector(json.pivot, place, 'pivot') ?? [
      origin[0] + size[0] / 2,
      origin[1] + size[1] / 2,
      origin[2] + size[2] / 2,
    ],
    inflate: reader.number(json.inflate, place, 'inflate'),
    mirror: reader.boolean(json.mirror, place, 'mirror'),
    uv: readUv(reader, json.uv, place),
  };
}

function readUv(reader: Reader, json: unknown, cube: Place): Cube['uv'] {
  if (!isObject(json)) return { form: 'box', offset: reader.pair(json, cube, 'uv') ?? UV_ORIGIN };
  const uvPlace = childPlace(cube, 'uv');
  const faces: Partial<Record<FaceName, FaceUv>> = {};
  for (const name of FACE_NAMES) {
    if (json[name] === undefined || json[name] === null) continue;
    const place = childPlace(uvPlace, name);
    const face = reader.object(json[name], place);
    const degrees = reader.number(face.uv_rotation, place, 'uv_rotation') ?? 0;
    if (degrees % 90 !== 0) {
      reader.reject('0, 90, 180 or 270', degrees, childPlace(place, 'uv_rotation'), 'the nearest is used');
    }
    faces[name] = {
      uv: reader.pair(face.uv, place, 'uv') ?? UV_ORIGIN,
      size: reader.pair(face.uv_size, place, 'uv_size'),
      rotation: (Math.round(degrees / 90) & 3) * 90,
    };
  }
  return { form: 'faces', faces };
}

export function readLocator(reader: Reader, { name, value, place }: Member): Locator {
  if (!isObject(value))
    return { name, offset: reader.vector(value, place.parent ?? place, name) ?? ZERO, rotation: ZERO };
  return {
    name,
    offset: reader.vector(value.offset, place, 'offset') ?? ZERO,
    rotation: reader.vector(value.rotation, place, 'rotation') ?? ZERO,
    ...(reader.boolean(value.ignore_inherited_scale, place, 'ignore_inherited_scale') && {
      ignoreInheritedScale: true,
    }),
  };
}

export function readTextureMesh(reader: Reader, { value, place }: Item): TextureMesh {
  const json = reader.object(value, place);
  return {
    texture: (reader.string(json.texture, place, 'texture') ?? 'default').toLowerCase(),
    position: reader.vector(json.position, place, 'position') ?? ZERO,
    localPivot: reader.vector(json.local_pivot, place, 'local_pivot') ?? ZERO,
    rotation: reader.vector(json.rotation, place, 'rotation') ?? ZERO,
    scale: reader.vector(json.scale, place, 'scale') ?? ONE,
  };
}

export function readPolyMesh(reader: Reader, value: unknown, place: Place): PolyMesh {
  const json = reader.object(value, place);
  const vectors = (key: string) => {
    const list = childPlace(place, key);
    return asList(json[key]).map((each, index) => reader.vector(each, list, index) ?? ZERO);
  };
  const positions = vectors('positions');
  const normals = vectors('normals');
  const uvPlace = childPlace(place, 'uvs');
  const uvs = asList(json.uvs).map((each, index) => reader.pair(each, uvPlace, index) ?? UV_ORIGIN);

  // A mesh may do without normals or UVs; every corner then gets the same one.
  const [hasNormals, hasUvs] = [normals.length > 0, uvs.length > 0];
  const isIndex = (index: unknown, list: readonly unknown[]) =>
    Number.isInteger(index) && list[index as number] !== undefined;
  const readCorner = (corner: unknown): Vector3 | undefined => {
    const [position, normal, uv] = asList(corner);
    const isGood =
      isIndex(position, positions) &&
      (!hasNormals || isIndex(normal, normals)) &&
      (!hasUvs || isIndex(uv, uvs));
    return isGood ? ([position, hasNormals ? normal : 0, hasUvs ? uv : 0] as Vector3) : undefined;
  };

  const polysPlace = childPlace(place, 'polys');
  const polygons: Vector3[][] = [];
  let firstBad: number | undefined;
  for (const [index, polygon] of listPolygons(reader, json.polys, polysPlace, positions.length).entries()) {
    const corners = asList(polygon).map(readCorner);
    if (corners.length >= 3 && corners.every((corner) => corner !== undefined)) polygons.push(corners);
    else firstBad ??= index;
  }
  if (firstBad !== undefined) {
    const message =
      'a polygon needs three or more corners that index the positions, normals and uvs; those that lack them are not drawn';
    reader.warn('invalid-value', message, childPlace(polysPlace, firstBad));
  }
  return {
    normalizedUvs: reader.boolean(json.normalized_uvs, place, 'normalized_uvs') ?? false,
    positions,
    normals: hasNormals ? normals : [UP],
    uvs: hasUvs ? uvs : [UV_ORIGIN],
    polygons,
  };
}

function listPolygons(
  reader: Reader,
  polys: unknown,
  place: Place,
  positionCount: number,
): readonly unknown[] {
  if (Array.isArray(polys)) return polys;
  const sides = polys === 'tri_list' ? 3 : polys === 'quad_list' ? 4 : undefined;
  if (!sides) return reader.reject('a list, "tri_list" or "quad_list"', polys, place) ?? [];
  return Array.from({ length: Math.floor(positionCount / sides) }, (_, polygon) =>
    Array.from({ length: sides }, (_, corner) => new Array(3).fill(polygon * sides + corner)),
  );
}
