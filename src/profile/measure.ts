import type { Company } from '../bake/link/cast.js';
import { overrules } from '../bake/link/link.js';
import type { Entity } from '../pack/model.js';
import { listClips } from '../plan/clip-list.js';
import { toInputMap } from '../plan/inputs.js';
import type { ClipOptions } from '../plan/options.js';
import type { Take } from '../plan/program.js';
import type { Clip } from '../runtime/tables.js';
import { Meter, type Counts } from './meter.js';
import { workOf, type Work } from './report.js';
import type { Sites } from './sites.js';

/** One clip, counted. */
export interface Measured extends Work {
  readonly clip: Clip;
  readonly meter: Meter;
  readonly take: Take;
  readonly frames: number;
  readonly counts: Counts;
}

/** A clip in which nothing moves has one frame, but its scripts may still do more on some than on others. */
const STILL_SECONDS = 1;

/** Gives the function that counts a baked clip, played just as the bake played it. */
export function clipMeasurer(
  entity: Entity,
  options: ClipOptions,
  company: Company,
  sites: Sites,
): (clip: Clip, baked: Take) => Measured {
  const pinned = [...toInputMap(options.set).keys()];
  const meterWith = (more: readonly string[]): Meter =>
    new Meter(entity, company, { limits: options.limits, pinned: new Set([...pinned, ...more]) }, sites);
  const main = meterWith([]);
  const { program } = main.stage;
  const requests = new Map(listClips(program, options).map((request) => [request.name, request]));

  return (clip, baked) => {
    const { scenario, subject } = requests.get(clip.name)!;
    const given = [...(scenario?.inputs.keys() ?? [])];
    const meter = overrules(program, given) ? meterWith(given) : main;
    const take = { ...baked, subject };
    // The last frame of a clip is the first of its next lap.
    const frames = clip.frameCount - 1 || Math.ceil(STILL_SECONDS / take.step);
    const counts = meter.count(take, frames);
    return { clip, meter, take, frames, counts, ...workIn(counts, sites) };
  };
}

function workIn({ expressions, posed }: Counts, sites: Sites): Work {
  let [molang, keyframes] = [0, 0];
  for (const { operations } of expressions.values()) molang += operations;
  for (const [place, times] of posed) keyframes += times * sites.animations.get(place)!.keyframeOps;
  return workOf(molang, keyframes);
}
