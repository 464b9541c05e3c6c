import type { Reader } from '../../definitions/reader.js';
import { asObject, isObject, type JsonObject } from '../../json/parse.js';
import type { Place, Vector3, Version } from '../../model.js';
import { childPlace } from '../../place.js';
import { readVersion } from '../../version.js';
import type { ProjectFile } from '../input-format.js';

/** How one of Blockbench's model formats differs from the plainest. */
export interface Traits {
  /** All faces have the texture that is selected, whichever they name. */
  readonly hasOneTexture?: boolean;
  /** Each texture has a UV size of its own, in place of the project's. */
  readonly hasUvSizes?: boolean;
  readonly hasOnlyBoxUv?: boolean;
  /** Box UV does not round a cube's size down. */
  readonly hasFractionalBoxUv?: boolean;
  readonly hasNoFlipBooks?: boolean;
  readonly hasQuaternions?: boolean;
  readonly hasEasings?: boolean;
  /** Groups are folders that move nothing, and back faces are not drawn. */
  readonly isJavaBlock?: boolean;
}

/** The generic format, which is also how Blockbench opens one that it doesn't know. */
const FREE: Traits = { hasUvSizes: true, hasQuaternions: true };
const GECKOLIB: Traits = { hasOneTexture: true, hasEasings: true };
const SKINNED: Traits = { hasOneTexture: true, hasNoFlipBooks: true };

const TRAITS = new Map<unknown, Traits>([
  ['bedrock', { hasOneTexture: true }],
  ['bedrock_old', { hasOneTexture: true, hasOnlyBoxUv: true }],
  ['bedrock_block', {}],
  ['geckolib_model', GECKOLIB],
  ['animated_entity_model', GECKOLIB],
  ['azure_model', GECKOLIB],
  ['modded_entity', { ...SKINNED, hasOnlyBoxUv: true, hasFractionalBoxUv: true }],
  ['optifine_entity', SKINNED],
  ['optifine_part', SKINNED],
  ['skin', SKINNED],
  ['java_block', { isJavaBlock: true }],
]);

/** The versions of the file format at which a meaning changed. */
export const SINCE = {
  groupsTurnAsNow: 3_002_000,
  mirrorHasItsOwnKey: 4_005_000,
  pathsStartAtTheFolder: 4_010_000,
  keysInEditorAxes: 5_000_000,
};
const NEWEST_KNOWN = 5_000_000;
const DEFAULT_UV_SIZE = 16;

/** An object of the file, and where it stands. */
export interface Entry {
  readonly json: JsonObject;
  readonly place: Place;
}

/** What all parts of the reader need to know about the file. */
export interface Project extends ProjectFile {
  readonly reader: Reader;
  readonly version: Version;
  readonly traits: Traits;
  readonly usesBoxUv: boolean;
  readonly uvSize: readonly [number, number];
}

export function openProject(reader: Reader, file: ProjectFile): Project {
  const { json, place } = file;
  const meta = asObject(json.meta);
  const written = meta.format_version ?? meta.format;
  const version = readVersion(typeof written === 'number' ? written.toFixed(1) : written);
  if (version === undefined) {
    const message = 'a Blockbench project states its "format_version" under "meta"; this one is read as 5.0';
    reader.warn('invalid-value', message, childPlace(place, 'meta'));
  } else if (version > NEWEST_KNOWN) {
    const message = `this project is of version ${String(written)}, and is read as 5.0, the newest that bonebake knows`;
    reader.warn('unsupported-feature', message, childPlace(childPlace(place, 'meta'), 'format_version'));
  }
  const format = meta.model_format ?? (meta.bone_rig ? 'bedrock_old' : version && 'java_block');
  const traits = TRAITS.get(format) ?? FREE;
  const at = childPlace(place, 'resolution');
  const resolution = { json: reader.object(json.resolution, at), place: at };
  return {
    ...file,
    reader,
    version: version ?? NEWEST_KNOWN,
    traits,
    usesBoxUv: traits.hasOnlyBoxUv === true || meta.box_uv === true,
    uvSize: [
      positive(reader, resolution, 'width') ?? DEFAULT_UV_SIZE,
      positive(reader, resolution, 'height') ?? DEFAULT_UV_SIZE,
    ],
  };
}

/** The objects of the list under `key`. */
export function entriesOf(reader: Reader, { json, place }: Entry, key: string): Entry[] {
  const list = json[key];
  const listPlace = childPlace(place, key);
  if (!Array.isArray(list)) return reader.reject('a list', list, listPlace) ?? [];
  const entries: Entry[] = [];
  for (let index = 0; index < list.length; index++) {
    const value: unknown = list[index];
    if (isObject(value)) entries.push({ json: value, place: childPlace(listPlace, index) });
    else reader.reject('an object', value, childPlace(listPlace, index));
  }
  return entries;
}

/** A size in texels. Blockbench writes 0 for one that it doesn't know, and less than one texel is no size. */
export function positive(reader: Reader, { json, place }: Entry, key: string): number | undefined {
  const size = reader.number(json[key], place, key);
  return size !== undefined && size >= 1 ? size : undefined;
}

/** Blockbench writes an empty string for one that is not set. */
export function textOf(value: unknown): string | undefined {
  return typeof value === 'number' ? String(value) : typeof value === 'string' && value ? value : undefined;
}

// Bedrock's axes are Blockbench's, mirrored in x. Subtracting from 0 keeps -0 out of the output.
export const toPoint = (point: Vector3): Vector3 => [0 - point[0], point[1], point[2]];
export const toAngles = (angles: Vector3): Vector3 => [0 - angles[0], 0 - angles[1], angles[2]];
