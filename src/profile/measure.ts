import { toInputMap } from '../game/inputs.js';
import type { Attachments } from '../link/actors.js';
import { overrules } from '../link/link.js';
import type { Entity } from '../pack/model.js';
import { listClips } from '../plan/clip-list.js';
import type { ClipOptions } from '../plan/options.js';
import type { RunSettings } from '../plan/simulator.js';
import type { Clip } from '../runtime/tables.js';
import { Meter, type Counts } from './meter.js';
import { workOf, type Work } from './report.js';
import type { Sites } from './sites.js';

/** One clip, counted. */
export interface Measured extends Work {
  readonly clip: Clip;
  readonly meter: Meter;
  readonly settings: RunSettings;
  readonly frames: number;
  readonly counts: Counts;
}

/** A clip in which nothing moves has one frame, but its scripts may still do more on some than on others. */
const STILL_SECONDS = 1;

/** Gives the function that counts a baked clip, played just as the bake played it. */
export function clipMeasurer(
  entity: Entity,
  options: ClipOptions,
  attachments: Attachments,
  sites: Sites,
): (clip: Clip, baked: RunSettings) => Measured {
  const pinned = [...toInputMap(options.set).keys()];
  const meterWith = (more: readonly string[]): Meter =>
    new Meter(entity, attachments, { limits: options.limits, pinned: new Set([...pinned, ...more]) }, sites);
  const main = meterWith([]);
  const { program } = main.simulator;
  const requests = new Map(listClips(program, options).map((request) => [request.name, request]));

  return (clip, baked) => {
    const { scenario, subject } = requests.get(clip.name)!;
    const given = [...(scenario?.inputs.keys() ?? [])];
    const meter = overrules(program, given) ? meterWith(given) : main;
    const settings = { ...baked, subject };
    // The last frame of a clip is the first of its next lap.
    const frames = clip.frameCount - 1 || Math.ceil(STILL_SECONDS / settings.step);
    const counts = meter.count(settings, frames);
    return { clip, meter, settings, frames, counts, ...workIn(counts, sites) };
  };
}

function workIn({ expressions, posed }: Counts, sites: Sites): Work {
  let [molang, keyframes] = [0, 0];
  for (const { operations } of expressions.values()) molang += operations;
  for (const [place, times] of posed) keyframes += times * sites.animations.get(place)!.keyframeOps;
  return workOf(molang, keyframes);
}
