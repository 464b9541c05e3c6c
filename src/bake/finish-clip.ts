import type { Geometry } from '../pack/model.js';
import type { ClipPlan } from '../plan/planner.js';
import type { Clip, Draw, Track } from '../runtime/tables.js';
import type { Tables } from './poses.js';
import { closeSeams, findSeam } from './seams.js';

/** Frames further apart than this, in seconds, may all fall on one phase of a wave. */
const COARSEST_TELLING_STEP = 0.1;

/** Joins a plan and its tables. What the plan predicted about a loop is checked against the baked values. */
export function finishClip(
  plan: ClipPlan,
  tables: Tables,
  geometries: ReadonlyMap<string, Geometry>,
  closesLoops: boolean,
): Clip {
  const { name, loop, warmup, inputs, reached, unreachedBecause } = plan;
  let { duration, frameCount, timing } = plan;
  let seam: Clip['seam'];
  if (loop === true && frameCount > 1) {
    const keepsLength = timing === 'given' || Boolean(plan.settings.subject?.animation?.definition.length);
    if (!keepsLength && plan.settings.step <= COARSEST_TELLING_STEP && isStill(tables))
      [duration, frameCount, timing] = [0, 1, 'still'];
    const boneName = (geometry: string, bone: number): string => geometries.get(geometry)!.bones[bone].name;
    seam = findSeam(tables, boneName);
    // What looked like a second motion may have been too slight to show.
    if (timing === 'main-period' && plan.isRegular && !seam) timing = 'period';
    if (seam && closesLoops) {
      closeSeams(tables);
      seam = findSeam(tables, boneName);
    }
  }
  // A motion that never repeats is no clean loop, even where its ends happen to meet.
  const seamless = loop === true ? !seam && (timing !== 'open' || closesLoops) : undefined;
  const { scale, poses, events } = tables;
  return {
    name,
    duration,
    frameCount,
    loop,
    timing,
    seamless,
    seam,
    warmup,
    inputs,
    reached,
    unreachedBecause,
    scale,
    poses,
    events,
  };
}

function isStill({ scale, poses, events }: Tables): boolean {
  return (
    scale.length === 3 &&
    poses.every(({ tracks, draws }) => tracks.every(isStillTrack) && draws.every(isStillDraw)) &&
    events.every(({ time, type }) => time === 0 && type === 'state')
  );
}

const holdsOne = (values: { length: number } | undefined, width = 1): boolean =>
  !values || values.length <= width;

function isStillTrack({ position, rotation, scale, visible }: Track): boolean {
  return holdsOne(rotation, 3) && holdsOne(position, 3) && holdsOne(scale, 3) && holdsOne(visible);
}

function isStillDraw(draw: Draw): boolean {
  return (
    [draw.active, ...draw.textures, ...draw.materials.map(({ material }) => material)].every((values) =>
      holdsOne(values),
    ) &&
    [draw.color, draw.overlayColor, draw.hurtColor, draw.fireColor].every((color) => holdsOne(color, 4)) &&
    [draw.uvOffset, draw.uvScale].every((uv) => holdsOne(uv, 2))
  );
}
