import { hasShape, type Geometry } from '../pack/model.js';
import { CHANNEL_KINDS, type Channel, type Pose } from '../runtime/tables.js';
import type { Tables } from './poses.js';
import { UNSEEN } from './seams.js';

/** Whether two recordings of the same frames look different: a bone with no shape on it or under it doesn't show. */
export function lookDifferent(a: Tables, b: Tables, geometries: ReadonlyMap<string, Geometry>): boolean {
  return (
    differ(a.scale, b.scale, 'scale') ||
    a.poses.length !== b.poses.length ||
    a.poses.some((pose, index) => posesDiffer(pose, b.poses[index], geometries.get(pose.geometry)!))
  );
}

function posesDiffer(a: Pose, b: Pose, geometry: Geometry): boolean {
  if (a.geometry !== b.geometry || !equalTables(a.draws, b.draws)) return true;
  const [first, second] = [a, b].map(({ tracks }) => new Map(tracks.map((track) => [track.bone, track])));
  return showingBones(geometry).some((shows, bone) => {
    const [one, other] = [first.get(bone), second.get(bone)];
    const moves = CHANNEL_KINDS.some((kind) => differ(one?.[kind], other?.[kind], kind));
    return shows && (moves || !equalTables(one?.visible, other?.visible));
  });
}

/** In a skeleton with no shape at all, every bone counts. */
function showingBones({ bones }: Geometry): boolean[] {
  const shows = bones.map(hasShape);
  if (!shows.includes(true)) return shows.fill(true);
  for (let bone = bones.length - 1; bone >= 0; bone--)
    if (shows[bone] && bones[bone].parent >= 0) shows[bones[bone].parent] = true;
  return shows;
}

function differ(a: Channel | undefined, b: Channel | undefined, kind: keyof typeof UNSEEN): boolean {
  const neutral = kind === 'scale' ? 1 : 0;
  const valueOf = (values: Channel | undefined, at: number): number =>
    values?.[at % values.length] ?? neutral;
  for (let at = 0; at < Math.max(a?.length ?? 0, b?.length ?? 0); at++)
    if (Math.abs(valueOf(a, at) - valueOf(b, at)) > UNSEEN[kind]) return true;
  return false;
}

/** For tables: numbers, texts, and lists and records of them. What is `undefined` counts as missing. */
export function equalTables(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) return bytesOf(a).equals(bytesOf(b));
  const [first, second] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...first, ...second }).every((key) => equalTables(first[key], second[key]));
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
