import type { Limits } from '../diagnostics/limits.js';
import { restingForms } from '../game/resting.js';
import { compileProgram, type Compiler, type Routine } from '../molang/compiler.js';
import type { Lowering } from '../molang/lower.js';
import { Op } from '../molang/opcodes.js';
import { TALLIES } from '../molang/scope.js';
import { Slot } from '../molang/symbols.js';
import type { Entity } from '../pack/model.js';
import { threadMachine, type ProgramImage } from '../vm/machine.js';
import { actorsOf, type Attachments, type LinkedActor } from './actors.js';
import { GivenValues } from './given-values.js';
import { PlayerTree } from './players.js';
import type { PlayerNode, Program } from './program.js';
import { linkRender, type LinkedRender } from './render.js';
import { Sources } from './sources.js';
import { entryOf, Workspace } from './workspace.js';

export interface LinkOptions {
  readonly limits: Limits;
  /** The inputs that are given from outside, whatever scripts assign. */
  readonly pinned: ReadonlySet<string>;
  readonly attachments?: Attachments;
  /** Whether the program counts the work that its Molang asks for. It then runs in time order. */
  readonly profiled?: boolean;
  /** Leaves the bones at rest, and so drops all the arithmetic that no count depends on. */
  readonly skipsPoses?: boolean;
  /** For a live program: the inputs that its host may set. It then holds only what the entity plays by itself. */
  readonly liveInputs?: ReadonlySet<string>;
}

export interface LinkedEntity extends Program {
  readonly actors: readonly LinkedActor[];
  readonly workspace: Workspace;
  readonly image: ProgramImage;
  readonly outputs: LinkedRender;
  /** The address of the list of `roots`. */
  readonly rootList: number;
  /** Only in a live program. */
  readonly given?: GivenValues;
}

/** Compiles an entity, with all that it plays, into one program. */
export function link(entity: Entity, options: LinkOptions): LinkedEntity {
  const { pinned } = options;
  const formsOf = (query: string): string[] => restingForms(query, entity);
  return compileProgram(threadMachine().vm.apply, { pinned, formsOf }, (compiler) =>
    linkWith(compiler, entity, options),
  );
}

/** Whether these inputs replace what a script or the VM itself writes. They then need a program that pins them. */
export function overrules({ assigned, compiler }: Program, names: readonly string[]): boolean {
  return names.some((name) => assigned.has(name) || compiler.symbols.isBuiltIn(name));
}

function linkWith(
  compiler: Compiler,
  entity: Entity,
  { limits, attachments = {}, profiled = false, skipsPoses = false, liveInputs }: LinkOptions,
): LinkedEntity {
  const sources = new Sources(compiler, limits, profiled);
  const workspace = new Workspace(sources, skipsPoses);
  const { records } = workspace;
  const actors = actorsOf(entity, attachments);

  const given = liveInputs && new GivenValues(liveInputs, compiler.symbols);
  const initialize = linkScripts(sources, actors, 'initialize', given);
  const initialized = sources.assigned;
  sources.assigned = new Set();
  const preAnimation = (workspace.preAnimation = linkScripts(sources, actors, 'preAnimation'));
  const players: PlayerNode[] = [];
  const trees = actors.map((actor) => new PlayerTree(workspace, actor, players));
  const roots = trees.flatMap((tree) => tree.roots());
  const subjects = given ? [] : trees[actors.findIndex(({ prefix }) => prefix === '')].subjects();
  const outputs = linkRender(workspace, actors);

  const fadesApart = players.filter(({ states }) =>
    states.some(({ definition }) => definition.fadeByShortestPath),
  );
  const poseStep = (op: number): number => {
    const build = ({ graph, variables }: Lowering): void =>
      void graph.unique(op, op === Op.MergePoses ? variables.load(Slot.Weight) : 0);
    return fadesApart.length > 0 ? workspace.step(compiler.routine('', build, true)) : 0;
  };
  const relativesAt = workspace.relativeStatuses();
  const address = records.add('Image', {
    relativesAt,
    statusBytes: workspace.statusBytes,
    boneCount: workspace.boneCount,
    channelCount: workspace.boneCount * 3 + outputs.channels.length,
    cellCount: workspace.cellCount,
    faultCount: workspace.faults.length,
    counterCount: sources.counters.size * TALLIES.length,
    stepCount: players.length + fadesApart.length * 2 + 1,
    captureCount: players.reduce(
      (sum, { animation }) => sum + (animation?.pose?.reads.length ?? 1),
      outputs.routine.reads.length,
    ),
    savedPoseCount: fadesApart.reduce((deepest, player) => Math.max(deepest, depthOf(player)), 0),
    initialize: entryOf(initialize),
    preAnimation: entryOf(preAnimation),
    renderStep: outputs.step,
    saveStep: poseStep(Op.SavePose),
    swapStep: poseStep(Op.SwapPose),
    mergeStep: poseStep(Op.MergePoses),
  });

  return {
    entity,
    compiler,
    initialize,
    preAnimation,
    render: outputs.routine,
    roots,
    subjects,
    players,
    assigned: new Set([...initialized, ...sources.assigned]),
    assignedInPlay: sources.assigned,
    actors,
    workspace,
    outputs,
    given,
    rootList: records.list(roots.map((root) => root.address)),
    image: { compiler, records, keys: workspace.keys, address },
  };
}

/** The actors' scripts of one kind, in one routine. `parent_setup` runs on the holder, after the holder's own. */
function linkScripts(
  sources: Sources,
  actors: readonly LinkedActor[],
  kind: 'initialize' | 'preAnimation',
  given?: GivenValues,
): Routine | undefined {
  const scripts = actors.flatMap((actor) => [
    ...(kind === 'preAnimation' && actor.owner !== undefined
      ? [{ script: actor.entity.parentSetup, actor: actors[0] }]
      : []),
    { script: actor.entity[kind], actor },
  ]);
  if (scripts.every(({ script }) => script.length === 0)) return undefined;
  return sources.routine(kind, (lowering) => {
    given?.beginInitialize(lowering);
    scripts.forEach(({ script, actor }) => sources.script(lowering, script, actor));
  });
}

function depthOf(player: PlayerNode): number {
  return player.parent ? depthOf(player.parent.controller) + 1 : 1;
}
