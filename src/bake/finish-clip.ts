import type { Geometry } from '../pack/model.js';
import type { ClipPlan } from '../plan/clip-plan.js';
import type { Clip, Draw, Track } from '../runtime/tables.js';
import type { Tables } from './poses.js';
import { findSeam } from './seams.js';

/** Frames further apart than this, in seconds, may all fall on one phase of a wave. */
const COARSEST_TELLING_STEP = 0.1;

/** Joins a plan and its tables. What the plan predicted about a loop is checked against the baked values. */
export function finishClip(plan: ClipPlan, tables: Tables, geometries: ReadonlyMap<string, Geometry>): Clip {
  const { loop, warmup, settings } = plan;
  const { request, arrival, length } = plan.choice;
  let { duration, frameCount, timing } = plan;
  let seam: Clip['seam'];
  if (loop === true && frameCount > 1) {
    const keepsLength =
      timing === 'given' || Boolean(settings.alone && settings.subject?.animation?.definition.length);
    if (
      !keepsLength &&
      settings.step <= COARSEST_TELLING_STEP &&
      isStill(tables) &&
      tables.events.every(({ time, type }) => time === 0 && type === 'state')
    )
      [duration, frameCount, timing] = [0, 1, 'still'];
    seam = findSeam(tables, geometries);
    // What looked like a second motion may have been too slight to show.
    if (timing === 'main-period' && length.waves && !seam) timing = 'period';
  }
  // A motion that never repeats is no clean loop, even where its ends happen to meet.
  const seamless = loop === true ? !seam && timing !== 'open' : undefined;
  const { scale, poses, events } = tables;
  const inputs: Record<string, string> = {};
  settings.inputs.forEach((molang, name) => (inputs[name] = molang));
  return {
    name: request.name,
    duration,
    frameCount,
    loop,
    timing,
    seamless,
    seam,
    warmup,
    inputs,
    reached: arrival && arrival.enteredAt !== undefined,
    unreachedBecause: arrival?.failure,
    scale,
    poses,
    events,
  };
}

export function isStill({ scale, poses }: Tables): boolean {
  return (
    scale.length === 3 &&
    poses.every(({ tracks, draws }) => tracks.every(isStillTrack) && draws.every(isStillDraw))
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
