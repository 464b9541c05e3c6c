import { LocalPose, readPose } from '../../runtime/local-pose.js';
import { FlatSkeleton, RADIANS_PER_DEGREE } from '../../runtime/matrices.js';
import { Playhead } from '../../runtime/playhead.js';
import type { Clip, Pose } from '../../runtime/tables.js';
import type { ExportSource } from '../exporter.js';
import { ErrorGauge } from '../model-error.js';
import type { BoneKeys } from './listed-curve.js';
import { sampleCurve, STRAIGHT } from './listed-curve.js';
import type { FrameTimes } from './frame-times.js';
import { thinned } from './thin.js';
import type { TurnForm } from './turns.js';

type Keys<Turn> = Map<number, BoneKeys<Turn>>;

/** Model units. A bone without cubes is there for something to hang on, so its turn still counts. */
const SHORTEST_LEVER = 4;
/** Leaves room for rounding the keys to 32 bits. */
const MARGIN = 0.99;
const TIGHTENING = 0.6;
const ROUNDS = 12;

/**
 * Drops keys while no corner of the model, on any frame, is further than `tolerance` from where the tables
 * put it. Each bone first gets the whole allowance. Errors add up along a limb, so the result is measured,
 * and a bone that is too far out has its share cut, with those of its ancestors.
 */
export function withinTolerance<Turn>(
  exact: Keys<Turn>,
  subject: PoseInClip,
  form: TurnForm<Turn>,
  tolerance: number,
): Keys<Turn> {
  const { source, clip, pose, timing } = subject;
  if (timing.times.length === 1 || exact.size === 0) return exact;
  const bones = source.baked.skeletons.get(pose.geometry)!;
  const gauge = new ErrorGauge(bones, source.geometries.get(pose.geometry));
  const leverage = gauge.leverage(pose, clip.scale);

  const thin = (bone: number, allowed: number): BoneKeys<Turn> => {
    const { position, rotation, scale } = exact.get(bone)!;
    const lever = Math.max(leverage.rotation[bone] / RADIANS_PER_DEGREE, SHORTEST_LEVER);
    return {
      position: position && thinned(position, STRAIGHT, allowed / leverage.position[bone]),
      rotation: rotation && thinned(rotation, form.blend, allowed / (lever * form.radians)),
      scale: scale && thinned(scale, STRAIGHT, allowed / Math.max(leverage.scale[bone], SHORTEST_LEVER)),
    };
  };

  const keys = new Map(exact);
  const allowances = bones.map(() => tolerance * MARGIN);
  let suspects = new Set(exact.keys());
  for (let round = 0; round < ROUNDS; round++) {
    for (const bone of suspects) {
      if (exact.has(bone)) keys.set(bone, thin(bone, allowances[bone]));
      allowances[bone] *= TIGHTENING;
    }
    suspects = bonesTooFarOut(keys, subject, form, gauge, tolerance * MARGIN);
    if (suspects.size === 0) return keys;
    // A set's loop also visits what is added to it, so this climbs to the roots.
    for (const bone of suspects) if (bones[bone].parent >= 0) suspects.add(bones[bone].parent);
  }
  return exact;
}

function bonesTooFarOut<Turn>(
  keys: Keys<Turn>,
  { clip, pose, timing: { times } }: PoseInClip,
  form: TurnForm<Turn>,
  gauge: ErrorGauge,
  limit: number,
): Set<number> {
  const { bones } = gauge;
  const played = [...keys].map(([bone, { position, rotation, scale }]) => ({
    at: 3 * bone,
    position: position && sampleCurve(position, STRAIGHT, times),
    rotation:
      rotation &&
      sampleCurve(rotation, form.blend, times).map((turn) => form.toTable(turn, bones[bone].rotation)),
    scale: scale && sampleCurve(scale, STRAIGHT, times),
  }));

  const [exactRig, playedRig] = [new FlatSkeleton(bones), new FlatSkeleton(bones)];
  const local = new LocalPose(bones.length);
  const head = new Playhead();
  const tooFar = new Set<number>();
  for (; head.frame < times.length; head.frame++) {
    readPose(local, pose, clip.scale, head);
    exactRig.compose(local);
    for (const { at, position, rotation, scale } of played) {
      if (position) local.position.set(position[head.frame], at);
      if (rotation) local.rotation.set(rotation[head.frame], at);
      if (scale) local.scale.set(scale[head.frame], at);
    }
    playedRig.compose(local);
    for (let bone = 0; bone < bones.length; bone++) {
      if (gauge.distance(bone, exactRig.matrices, playedRig.matrices, limit) > limit) tooFar.add(bone);
    }
  }
  return tooFar;
}

/** One geometry's tables in one clip. */
export interface PoseInClip {
  readonly source: ExportSource;
  readonly clip: Clip;
  readonly pose: Pose;
  readonly timing: FrameTimes;
}
