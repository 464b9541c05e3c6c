import { DRAW_TABLES } from '../runtime/format.js';
import type { Table } from '../runtime/read-tables.js';
import type { BakedEntity, Bone, Clip, Draw, Pose } from '../runtime/tables.js';
import type { Exported, ExportOptions, ExportSource } from './exporter.js';
import { JsonWriter } from './json/json-writer.js';

/** Listed, so that the output has a fixed order and gains no field by accident. */
const CLIP_FIELDS = [
  'name',
  'aliases',
  'duration',
  'frameCount',
  'loop',
  'timing',
  'seamless',
  'seam',
  'warmup',
  'inputs',
  'reached',
  'unreachedBecause',
] as const;
const TRACK_TABLES = ['position', 'rotation', 'scale', 'visible'] as const;
const { stringify } = JSON;

/** The `json` format, as docs/output.md describes it. It is always lossless, with one clip on each line. */
export function exportJson({ baked }: ExportSource, { stem }: ExportOptions): Exported {
  return { files: [{ path: `${stem}.json`, bytes: writeJson(baked) }], diagnostics: [] };
}

function writeJson({ id, kind, skeletons, clips }: BakedEntity): Uint8Array {
  const out = new JsonWriter();
  const plainSkeletons = Object.fromEntries(
    [...skeletons].map(([name, bones]) => [name, bones.map(plainBone)]),
  );
  out.raw(`${unclosed({ id, kind })},\n"skeletons":${stringify(plainSkeletons)},\n"clips":`);
  out.list(clips, (clip) => writeClip(out, clip, skeletons));
  out.raw('}\n');
  return out.bytes;
}

function plainBone({ name, parent, pivot, rotation, locators }: Bone): Bone {
  return { name, parent, pivot, rotation, locators: locators?.length ? locators : undefined };
}

function writeClip(out: JsonWriter, clip: Clip, skeletons: BakedEntity['skeletons']): void {
  const fields = Object.fromEntries(CLIP_FIELDS.map((name) => [name, clip[name]]));
  out.raw(`\n${unclosed(fields)},"scale":`);
  out.table(clip.scale);
  out.raw(',"poses":');
  out.list(clip.poses, (pose) => writePose(out, pose, skeletons.get(pose.geometry) ?? []));
  out.raw(`,"events":${stringify(clip.events)}}`);
}

function writePose(out: JsonWriter, { geometry, tracks, draws }: Pose, bones: readonly Bone[]): void {
  out.raw(`${unclosed({ geometry })},"tracks":`);
  out.list(
    tracks,
    (track) => {
      out.raw(`${stringify(bones[track.bone].name)}:{`);
      writeTables(out, track, TRACK_TABLES, '');
    },
    '{}',
  );
  out.raw(',"draws":');
  out.list(draws, (draw) => writeDraw(out, draw, bones));
  out.raw('}');
}

function writeDraw(out: JsonWriter, draw: Draw, bones: readonly Bone[]): void {
  const { controller, textures, materials } = draw;
  // By name, as the tracks are.
  const hiddenBones = draw.hiddenBones?.map((bone) => bones[bone].name);
  out.raw(unclosed({ controller, textures, materials, hiddenBones }));
  writeTables(out, draw, ['active', ...DRAW_TABLES.map(([name]) => name)], ',');
}

/** Writes those of the named tables that `owner` has, and closes its object. */
function writeTables<Name extends string>(
  out: JsonWriter,
  owner: Partial<Record<Name, Table>>,
  names: readonly Name[],
  separator: string,
): void {
  for (const name of names) {
    const table = owner[name];
    if (!table) continue;
    out.raw(`${separator}"${name}":`);
    out.table(table);
    separator = ',';
  }
  out.raw('}');
}

/** An object's text without its closing brace, so that tables can follow. */
function unclosed(fields: object): string {
  return stringify(fields).slice(0, -1);
}
