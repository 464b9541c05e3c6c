import type { ChannelKind } from '../../pack/model.js';
import type { Channel, Vector3 } from '../../runtime/tables.js';
import { withoutRepeats, type BoneKeys, type Curve } from './listed-curve.js';
import type { FrameTimes } from './frame-times.js';
import { tableCurve } from './table-curve.js';
import { withinTolerance, type PoseInClip } from './tolerance.js';
import type { TurnForm } from './turns.js';

/** Keys for each bone that leaves its rest, by bone index. Position and scale are in the table's terms. */
export function poseKeys<Turn>(
  subject: PoseInClip,
  form: TurnForm<Turn>,
  tolerance: number | undefined,
): Map<number, BoneKeys<Turn>> {
  const { source, pose, timing } = subject;
  const bones = source.baked.skeletons.get(pose.geometry)!;
  const keys = new Map<number, BoneKeys<Turn>>();
  for (const track of pose.tracks) {
    const position = curveOf(track.position, 'position', timing);
    const angles = curveOf(track.rotation, 'rotation', timing);
    const scale = curveOf(track.scale, 'scale', timing);
    const rotation = angles && form.fromTable(angles, bones[track.bone].rotation, timing);
    if (position || rotation || scale) keys.set(track.bone, { position, rotation, scale });
  }
  return tolerance ? withinTolerance(keys, subject, form, tolerance) : keys;
}

function curveOf(
  channel: Channel | undefined,
  kind: ChannelKind,
  timing: FrameTimes,
): Curve<Vector3> | undefined {
  const neutral = kind === 'scale' ? 1 : 0;
  if (!channel || channel.every((value) => value === neutral)) return undefined;
  return withoutRepeats(tableCurve(channel, kind, timing));
}
