import { error, Refusal, warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { overLimit } from '../diagnostics/limits.js';
import type { InputMap } from '../game/inputs.js';
import type { Models } from '../game/skeleton-queries.js';
import { InputRoutines } from '../link/input-routines.js';
import type { LinkedEntity } from '../link/link.js';
import type { PlayerNode } from '../link/program.js';
import type { Routine } from '../molang/compiler.js';
import { locate } from '../pack/place.js';
import type { DryRun, RunSettings, Simulator } from '../plan/simulator.js';
import { Overrun } from '../vm/layout.js';
import { threadMachine, VmOverrun, type RestPose } from '../vm/machine.js';
import { VmDryRun } from './dry-run.js';
import { Recording } from './recording.js';
import { buildRestPose, type GeometryChoice } from './rest-pose.js';
import type { TableArena } from './table-arena.js';

/** The VM has 32-bit addresses, so no limit allows more. */
const MOST_CLIP_BYTES = 2 ** 31 - 1;

/** Plays one linked entity on this thread's VM. */
export class VmSimulator implements Simulator {
  readonly inputs: InputRoutines;
  /** One for each actor. */
  readonly defaultGeometryChoices: readonly GeometryChoice[];
  /** Makes every run go one frame at a time, to compare with or to measure. */
  forcesTimeOrder = false;
  private readonly machine = threadMachine();
  private readonly nonFinite = new Set<number>();
  private readonly defaultModels: Models;
  private defaultRestPose: RestPose | undefined;
  private readonly anyCarriesState: boolean;

  constructor(
    readonly program: LinkedEntity,
    private readonly arena?: TableArena,
  ) {
    this.inputs = new InputRoutines(program);
    this.defaultGeometryChoices = program.actors.map((actor) => ({ geometry: actor.defaultGeometry }));
    this.defaultModels = this.modelsOf(this.defaultGeometryChoices);
    this.anyCarriesState = program.players.some(({ animation }) => animation?.pose?.carriesState);
  }

  /** Whether it matters to a recording which geometries are drawn. */
  get dependsOnGeometry(): boolean {
    return this.program.workspace.readsRestPose || this.inputs.readSkeleton;
  }

  inputRoutine(inputs: InputMap): Routine {
    return this.inputs.script(inputs, this.defaultModels).routine;
  }

  inputValue(name: string, inputs: InputMap): { value?: number } | undefined {
    return this.inputs.valueOf(name, inputs, this.defaultModels);
  }

  restingMolang(name: string): string {
    return this.inputs.restingOf(name, this.defaultModels) ?? '0';
  }

  isSuppliedByGame(name: string): boolean {
    return name.startsWith('query.') || this.inputs.restingOf(name, {}) !== undefined;
  }

  runsInTimeOrder({ subject, alone }: RunSettings): boolean {
    const { render, workspace, roots } = this.program;
    if (this.forcesTimeOrder || workspace.sources.profiled || render.carriesState) return true;
    return (
      this.anyCarriesState &&
      ((!alone && roots.some(carriesState)) || (subject !== undefined && carriesState(subject)))
    );
  }

  dryRun(settings: RunSettings): DryRun {
    this.begin(settings, 0, this.defaultGeometryChoices);
    return new VmDryRun(this.machine, -settings.warmupFrames, this);
  }

  record(
    settings: RunSettings,
    frameCount: number,
    geometryChoices = this.defaultGeometryChoices,
  ): Recording {
    this.begin(settings, frameCount, geometryChoices);
    this.advance(settings.warmupFrames + frameCount);
    const { faults, memory } = this.machine.vm;
    const marks = new Uint8Array(memory.buffer, faults.value, this.program.workspace.faults.length);
    for (let site = marks.indexOf(1); site >= 0; site = marks.indexOf(1, site + 1)) this.nonFinite.add(site);
    return new Recording(this.machine, frameCount, this.arena);
  }

  /** Goes on with the run that was begun last. */
  advance(frames: number): void {
    try {
      this.machine.advance(frames);
    } catch (thrown) {
      throw this.explained(thrown);
    }
  }

  /** One warning for each place where a recording met a value that was not finite. */
  nonFiniteWarnings(): Diagnostic[] {
    const { workspace, entity } = this.program;
    return [...this.nonFinite]
      .sort((a, b) => a - b)
      .map((site) => {
        const place = workspace.faults[site];
        const what = place ? 'this value' : `a clock, a weight or a sum in ${entity.id}`;
        return warning(
          'not-finite',
          `${what} is at times NaN or infinite; it then counts as neutral`,
          locate(place ?? entity.place),
        );
      });
  }

  private modelsOf(geometryChoices: readonly GeometryChoice[]): Models {
    const own = this.program.actors.findIndex(({ prefix }) => prefix === '');
    return { own: geometryChoices[own].geometry, root: geometryChoices[0].geometry };
  }

  private restPoseOf(geometryChoices: readonly GeometryChoice[]): RestPose {
    const { actors, workspace } = this.program;
    if (geometryChoices !== this.defaultGeometryChoices)
      return buildRestPose(actors, geometryChoices, workspace.boneCount);
    return (this.defaultRestPose ??= buildRestPose(actors, geometryChoices, workspace.boneCount));
  }

  private begin(settings: RunSettings, frameCount: number, geometryChoices: readonly GeometryChoice[]): void {
    const { image, workspace, rootList } = this.program;
    const { limits } = workspace.sources;
    const models =
      geometryChoices === this.defaultGeometryChoices ? this.defaultModels : this.modelsOf(geometryChoices);
    const inTimeOrder = this.runsInTimeOrder(settings);
    const { routine, literals } = this.inputs.script(settings.inputs, models);
    const fields = {
      step: settings.step,
      byteLimit: Math.min(limits.clipBytes, MOST_CLIP_BYTES),
      stepLimit: limits.frameSteps,
      firstFrame: 0 - settings.warmupFrames,
      frameCount,
      seed: settings.seed,
      inputs: routine.entry,
      roots: settings.alone ? undefined : rootList,
      subject: settings.subject?.address,
      heldState: settings.heldState,
      enterFrame: 0 - (settings.leadFrames ?? 0),
      rewinds: settings.rewinds,
      landsOnEnd: settings.landsOnEnd,
      inTimeOrder,
    };
    const needsRestPose = workspace.readsRestPose && (frameCount > 0 || inTimeOrder);
    try {
      this.machine.begin(image, fields, needsRestPose ? this.restPoseOf(geometryChoices) : undefined);
    } catch (thrown) {
      throw this.explained(thrown);
    }
    for (let at = 0; at < literals.length; at += 2) this.machine.assign(literals[at], literals[at + 1]);
  }

  private explained(thrown: unknown): unknown {
    if (!(thrown instanceof VmOverrun)) return thrown;
    const { entity, workspace } = this.program;
    const { limits, loopPlaces } = workspace.sources;
    if (thrown.kind === Overrun.Bytes && limits.clipBytes >= MOST_CLIP_BYTES) {
      const message =
        "the size of a clip's tables is over 2 GiB, which is all that the VM can hold under any limit; " +
        'shorten the clip with --max-duration <s>, or lower --fps';
      return new Refusal(error('limit-exceeded', message, locate(entity.place)));
    }
    if (thrown.kind === Overrun.Bytes)
      return overLimit('clipBytes', limits, "the size of a clip's tables", locate(entity.place));
    return overLimit(
      'frameSteps',
      limits,
      'the work of loops in one frame',
      locate(loopPlaces.get(thrown.entry) ?? entity.place),
    );
  }
}

function carriesState({ animation, states }: PlayerNode): boolean {
  return animation?.pose?.carriesState === true || states.some(({ players }) => players.some(carriesState));
}
