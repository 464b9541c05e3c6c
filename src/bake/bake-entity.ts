import { Refusal, type Diagnostic } from '../diagnostics/diagnostic.js';
import { toInputMap } from '../game/inputs.js';
import type { Attachments } from '../link/actors.js';
import { link, overrules } from '../link/link.js';
import type { Entity, Geometry } from '../pack/model.js';
import { listClips, type ClipRequest } from '../plan/clip-list.js';
import type { ClipOptions } from '../plan/options.js';
import { Planner } from '../plan/planner.js';
import type { RunSettings } from '../plan/simulator.js';
import type { BakedEntity, Bone, Clip } from '../runtime/tables.js';
import { finishClip } from './finish-clip.js';
import { PoseRecorder } from './poses.js';
import { VmSimulator } from './vm-simulator.js';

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
  readonly runs: ReadonlyMap<string, RunSettings>;
  readonly stats: BakeStats;
}

interface BakeContext {
  readonly simulator: VmSimulator;
  readonly planner: Planner;
  readonly recorder: PoseRecorder;
}

/** Plans and bakes one entity's clips. A clip that passes a limit is left out with an error. */
export function bakeEntity(entity: Entity, options: ClipOptions, attachments?: Attachments): EntityBake {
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
  const runs = new Map<string, RunSettings>();
  const set = toInputMap(options.set);
  const simulators: VmSimulator[] = [];
  const contextFor = (pinned: Iterable<string>): BakeContext => {
    const simulator = new VmSimulator(
      link(entity, { limits: options.limits, pinned: new Set(pinned), attachments }),
    );
    simulators.push(simulator);
    return {
      simulator,
      planner: new Planner(simulator, options, set),
      recorder: new PoseRecorder(simulator, geometries),
    };
  };
  const main = timed('compileMs', () => contextFor(set.keys()));
  const { program, inputs } = main.simulator;

  const bakeClip = (request: ClipRequest): Clip => {
    const given = [...(request.scenario?.inputs.keys() ?? [])];
    const { simulator, planner, recorder } = overrules(program, given)
      ? timed('compileMs', () => contextFor([...set.keys(), ...given]))
      : main;
    const plan = timed('planMs', () => planner.plan(request));
    const clip = timed('playMs', () =>
      finishClip(plan, recorder.tablesOf(plan), geometries, options.closeLoops),
    );
    runs.set(request.name, plan.settings);
    stats.frames += clip.frameCount;
    stats[simulator.runsInTimeOrder(plan.settings) ? 'timeOrderValues' : 'blockValues'] += countValues(clip);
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
      ...simulators.flatMap((simulator) => simulator.nonFiniteWarnings()),
      ...refusals,
    ],
    inputsRead: inputs.namesRead(),
    runs,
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
