import { Refusal, type Diagnostic } from '../diagnostics/diagnostic.js';
import { toInputMap } from '../game/inputs.js';
import type { Attachments } from '../link/actors.js';
import { link, overrules } from '../link/link.js';
import { modInputWarnings } from '../link/mod-inputs.js';
import type { Entity, Geometry } from '../pack/model.js';
import { listClips, type ClipRequest } from '../plan/clip-list.js';
import type { ClipPlan } from '../plan/clip-plan.js';
import { essentialClipsOf } from '../plan/essential-clips.js';
import { affordableSeconds, cutLength, longClipWarning, paddingIn } from '../plan/long-clips.js';
import type { ClipOptions } from '../plan/options.js';
import type { RunSettings } from '../plan/simulator.js';
import type { BakedEntity, Bone, Clip } from '../runtime/tables.js';
import { motionBetweenFrames } from './between-frames.js';
import { ClipBaker } from './clip-baker.js';
import type { TableArena } from './table-arena.js';
import { tidyClips } from './tidy-clips.js';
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
  /** The names that `--clip` matches, of the clips that became aliases too. */
  readonly fullNames: readonly string[];
  readonly stats: BakeStats;
}

/** A clip to bake. A scenario that overrules the pack's own variables has a program of its own. */
interface Task {
  readonly request: ClipRequest;
  readonly baker: ClipBaker;
}

type PlannedTask = Task & { readonly plan: ClipPlan };

/** What all the clips of one entity have in common. */
interface Work {
  readonly entity: Entity;
  readonly options: ClipOptions;
  readonly diagnostics: Diagnostic[];
}

/**
 * Plans and bakes one entity's clips. A clip that passes a limit is left out with an error. With an `arena`, the
 * tables last only until that is given for the next entity.
 */
export function bakeEntity(
  entity: Entity,
  options: ClipOptions,
  attachments?: Attachments,
  arena?: TableArena,
): EntityBake {
  const start = performance.now();
  arena?.reset();
  const geometries = new Map<string, Geometry>();
  const set = toInputMap(options.set);
  const bakerFor = (pinned: Iterable<string>): ClipBaker => {
    const program = link(entity, { limits: options.limits, pinned: new Set(pinned), attachments });
    return new ClipBaker(new VmSimulator(program, arena), options, set, geometries);
  };
  const main = bakerFor(set.keys());
  const { program, inputs } = main.simulator;
  const tasks = listClips(program, options).map((request): Task => {
    const given = request.scenario ? [...request.scenario.inputs.keys()] : [];
    return { request, baker: overrules(program, given) ? bakerFor([...set.keys(), ...given]) : main };
  });
  const compiled = performance.now();

  const diagnostics: Diagnostic[] = [];
  const work: Work = { entity, options, diagnostics };
  let planned = forEachClip(tasks, work, ({ request, baker }) => ({
    request,
    baker,
    plan: baker.plan(request),
  }));
  if (options.essential) {
    const isEssential = essentialClipsOf(program, set);
    planned = planned.filter(({ plan }) => isEssential(plan));
  }
  if (!options.maxDuration) planned = withPaddingBounded(planned, work);
  const plannedAt = performance.now();

  const stats = {
    compileMs: compiled - start,
    planMs: plannedAt - compiled,
    playMs: 0,
    frames: 0,
    blockValues: 0,
    timeOrderValues: 0,
  };
  const recorded = forEachClip(planned, work, ({ request, baker, plan }) => {
    const baked = baker.record(plan);
    const path = baker.simulator.runsInTimeOrder(plan.settings) ? 'timeOrderValues' : 'blockValues';
    stats[path] += countValues(baked.clip);
    stats.frames += baked.clip.frameCount;
    return options.essential && request.subject && !baker.differsFromRest(baked) ? undefined : baked;
  });
  const clips = tidyClips(recorded, geometries, options);
  if (options.essential) keepDrawn(geometries, clips);
  stats.playMs = performance.now() - plannedAt;

  const given = new Set([
    ...set.keys(),
    ...options.scenarios.flatMap((scenario) => [...toInputMap(scenario.inputs).keys()]),
  ]);
  const inputsRead = inputs.namesRead();
  const skeletons = new Map([...geometries].map(([id, geometry]) => [id, skeletonOf(geometry)]));
  const runs = new Map(recorded.map(({ clip, plan }) => [clip.name, plan.settings]));
  const bakers = new Set([main, ...tasks.map(({ baker }) => baker)]);
  return {
    baked: { id: entity.id, kind: entity.kind, skeletons, clips },
    geometries,
    diagnostics: [
      ...program.workspace.sources.diagnostics,
      ...inputs.unsetWarnings(given),
      ...modInputWarnings(program, inputsRead, given),
      ...[...bakers].flatMap(({ simulator }) => simulator.nonFiniteWarnings()),
      ...motionBetweenFrames(entity, options),
      ...diagnostics,
    ],
    inputsRead,
    runs: new Map(clips.map(({ name, aliases }) => [name, runs.get(name) ?? runs.get(aliases![0])!])),
    fullNames: [...runs.keys()],
    stats,
  };
}

/** Leaves out the tasks that give nothing, and with an error those that pass a limit. */
function forEachClip<Before extends Task, After>(
  tasks: readonly Before[],
  { entity, diagnostics }: Work,
  action: (task: Before) => After | undefined,
): After[] {
  const results: After[] = [];
  for (const task of tasks) {
    try {
      const result = action(task);
      if (result) results.push(result);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      const message = `${task.request.name} is left out: ${thrown.message}`;
      diagnostics.push({ ...thrown.diagnostic, message, entity: entity.id });
    }
  }
  return results;
}

/** Warns of each clip that a padded length makes long, and plans it again if it has to be cut. */
function withPaddingBounded(tasks: PlannedTask[], work: Work): PlannedTask[] {
  const padded = tasks.filter(({ plan }) => paddingIn(plan)).map(({ plan }) => plan);
  if (padded.length === 0) return tasks;
  const affordable = affordableSeconds(padded, work.options.fps);
  return forEachClip(tasks, work, (task) => {
    if (!paddingIn(task.plan)) return task;
    const longest = cutLength(task.plan, affordable);
    const plan = task.plan.duration > longest ? task.baker.plan(task.request, longest) : task.plan;
    work.diagnostics.push(longClipWarning(task.plan, plan, work.entity.id));
    return { ...task, plan };
  });
}

function keepDrawn(geometries: Map<string, Geometry>, clips: readonly Clip[]): void {
  const drawn = new Set(clips.flatMap(({ poses }) => poses.map(({ geometry }) => geometry)));
  for (const id of geometries.keys()) if (!drawn.has(id)) geometries.delete(id);
}

function countValues({ poses }: Clip): number {
  let count = 0;
  for (const { tracks } of poses) {
    for (let index = 0; index < tracks.length; index++) {
      const { position, rotation, scale } = tracks[index];
      count += (position?.length ?? 0) + (rotation?.length ?? 0) + (scale?.length ?? 0);
    }
  }
  return count;
}

export function skeletonOf({ bones }: Geometry): Bone[] {
  return bones.map(({ name, parent, pivot, rotation, locators }) =>
    locators.length > 0 ? { name, parent, pivot, rotation, locators } : { name, parent, pivot, rotation },
  );
}
