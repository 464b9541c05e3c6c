import { Refusal, type Diagnostic } from '../diagnostics.js';
import type { Entity, Geometry } from '../pack/model.js';
import { listClips, type ClipRequest } from '../plan/clip-list.js';
import { toInputMap } from '../plan/inputs.js';
import type { ClipOptions } from '../plan/options.js';
import { Planner } from '../plan/planner.js';
import type { Take } from '../plan/program.js';
import type { BakedEntity, Bone, Clip } from '../runtime/tables.js';
import { finishClip } from './finish-clip.js';
import type { Company } from './link/cast.js';
import { link, overrules } from './link/link.js';
import { PoseRecorder } from './poses.js';
import { EntityStage } from './stage.js';

/** Where the time went, in milliseconds, and how many values each path made. */
export type BakeStats = {
  compileMs: number;
  planMs: number;
  playMs: number;
  frames: number;
  blockValues: number;
  timeOrderValues: number;
};

export interface EntityBake {
  readonly baked: BakedEntity;
  /** By the keys of `baked.skeletons`. */
  readonly geometries: Map<string, Geometry>;
  readonly diagnostics: Diagnostic[];
  /** The canonical names of the inputs that the entity reads. */
  readonly inputsRead: string[];
  /** How each clip was played, by its name. */
  readonly takes: ReadonlyMap<string, Take>;
  readonly stats: BakeStats;
}

interface Studio {
  readonly stage: EntityStage;
  readonly planner: Planner;
  readonly recorder: PoseRecorder;
}

/** Plans and bakes one entity's clips. A clip that passes a limit is left out with an error. */
export function bakeEntity(entity: Entity, options: ClipOptions, company?: Company): EntityBake {
  const stats: BakeStats = {
    compileMs: 0,
    planMs: 0,
    playMs: 0,
    frames: 0,
    blockValues: 0,
    timeOrderValues: 0,
  };
  const timed = <T>(phase: 'compileMs' | 'planMs' | 'playMs', work: () => T): T => {
    const start = performance.now();
    const result = work();
    stats[phase] += performance.now() - start;
    return result;
  };
  const geometries = new Map<string, Geometry>();
  const takes = new Map<string, Take>();
  const set = toInputMap(options.set);
  const stages: EntityStage[] = [];
  const studioFor = (pinned: Iterable<string>): Studio => {
    const stage = new EntityStage(link(entity, { limits: options.limits, pinned: new Set(pinned), company }));
    stages.push(stage);
    return {
      stage,
      planner: new Planner(stage, options, set),
      recorder: new PoseRecorder(stage, geometries),
    };
  };
  const main = timed('compileMs', () => studioFor(set.keys()));
  const { program, inputs } = main.stage;

  const bakeClip = (request: ClipRequest): Clip => {
    const given = [...(request.scenario?.inputs.keys() ?? [])];
    const { stage, planner, recorder } = overrules(program, given)
      ? timed('compileMs', () => studioFor([...set.keys(), ...given]))
      : main;
    const plan = timed('planMs', () => planner.plan(request));
    const clip = timed('playMs', () =>
      finishClip(plan, recorder.tablesOf(plan), geometries, options.closeLoops),
    );
    takes.set(request.name, plan.take);
    stats.frames += clip.frameCount;
    stats[stage.runsInTimeOrder(plan.take) ? 'timeOrderValues' : 'blockValues'] += countValues(clip);
    return clip;
  };

  const clips: Clip[] = [];
  const refusals: Diagnostic[] = [];
  for (const request of listClips(program, options)) {
    try {
      clips.push(bakeClip(request));
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      refusals.push({
        ...thrown.diagnostic,
        message: `${request.name} is left out: ${thrown.message}`,
        entity: entity.id,
      });
    }
  }

  const given = new Set([
    ...set.keys(),
    ...options.scenarios.flatMap((scenario) => [...toInputMap(scenario.inputs).keys()]),
  ]);
  const skeletons = new Map([...geometries].map(([id, geometry]) => [id, skeletonOf(geometry)]));
  return {
    baked: { id: entity.id, kind: entity.kind, skeletons, clips },
    geometries,
    diagnostics: [
      ...program.workspace.sources.diagnostics,
      ...inputs.unsetWarnings(given),
      ...stages.flatMap((stage) => stage.faultWarnings()),
      ...refusals,
    ],
    inputsRead: inputs.namesRead(),
    takes,
    stats,
  };
}

function countValues({ poses }: Clip): number {
  let count = 0;
  for (const { tracks } of poses) {
    for (const { position, rotation, scale } of tracks)
      count += (position?.length ?? 0) + (rotation?.length ?? 0) + (scale?.length ?? 0);
  }
  return count;
}

function skeletonOf({ bones }: Geometry): Bone[] {
  return bones.map(({ name, parent, pivot, rotation, locators }) =>
    locators.length > 0 ? { name, parent, pivot, rotation, locators } : { name, parent, pivot, rotation },
  );
}
