import { warning, type Diagnostic } from '../diagnostics.js';
import { overLimit } from '../limits.js';
import type { Routine } from '../molang/compiler.js';
import { locate } from '../pack/place.js';
import type { InputMap, PlayerNode, Rehearsal, Stage, Take } from '../plan/program.js';
import type { Models } from '../plan/resting.js';
import { InputRoutines } from './input-routines.js';
import { Overrun } from './layout.js';
import type { LinkedEntity } from './link/link.js';
import { threadMachine, VmOverrun, type Rig } from './machine.js';
import { Recording } from './recording.js';
import { VmRehearsal } from './rehearsal.js';
import { buildRig, type Costume } from './rig.js';

/** Plays one linked entity on this thread's VM. */
export class EntityStage implements Stage {
  readonly inputs: InputRoutines;
  /** One for each member of the cast. */
  readonly defaultCostumes: readonly Costume[];
  /** Makes every run go one frame at a time, to compare with or to measure. */
  forcesTimeOrder = false;
  private readonly machine = threadMachine();
  private readonly faulted = new Set<number>();
  private readonly defaultModels: Models;
  private defaultRig: Rig | undefined;
  private readonly anyCarriesState: boolean;

  constructor(readonly program: LinkedEntity) {
    this.inputs = new InputRoutines(program);
    this.defaultCostumes = program.cast.map((member) => ({ geometry: member.defaultGeometry }));
    this.defaultModels = this.modelsOf(this.defaultCostumes);
    this.anyCarriesState = program.players.some(({ animation }) => animation?.pose?.carriesState);
  }

  /** Whether it matters to a recording which geometries are drawn. */
  get dependsOnGeometry(): boolean {
    return this.program.workspace.readsRestPose || this.inputs.readSkeleton;
  }

  inputRoutine(inputs: InputMap): Routine {
    return this.inputs.routine(inputs, this.defaultModels);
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

  runsInTimeOrder({ subject, alone }: Take): boolean {
    const { render, workspace, roots } = this.program;
    if (this.forcesTimeOrder || workspace.sources.profiled || render.carriesState) return true;
    return (
      this.anyCarriesState &&
      ((!alone && roots.some(carriesState)) || (subject !== undefined && carriesState(subject)))
    );
  }

  rehearse(take: Take): Rehearsal {
    this.begin(take, 0, this.defaultCostumes);
    return new VmRehearsal(this.machine, -take.warmupFrames, this);
  }

  record(take: Take, frameCount: number, costumes = this.defaultCostumes): Recording {
    this.begin(take, frameCount, costumes);
    this.advance(take.warmupFrames + frameCount);
    const { faults, memory } = this.machine.vm;
    const marks = new Uint8Array(memory.buffer, faults.value, this.program.workspace.faults.length);
    for (let fault = marks.indexOf(1); fault >= 0; fault = marks.indexOf(1, fault + 1))
      this.faulted.add(fault);
    return new Recording(this.machine, frameCount);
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
  faultWarnings(): Diagnostic[] {
    const { workspace, entity } = this.program;
    return [...this.faulted]
      .sort((a, b) => a - b)
      .map((fault) => {
        const place = workspace.faults[fault];
        const what = place ? 'this value' : `a clock, a weight or a sum in ${entity.id}`;
        return warning(
          'not-finite',
          `${what} is at times NaN or infinite; it then counts as neutral`,
          locate(place ?? entity.place),
        );
      });
  }

  private modelsOf(costumes: readonly Costume[]): Models {
    const own = this.program.cast.findIndex(({ prefix }) => prefix === '');
    return { own: costumes[own].geometry, root: costumes[0].geometry };
  }

  private rigOf(costumes: readonly Costume[]): Rig {
    const { cast, workspace } = this.program;
    if (costumes !== this.defaultCostumes) return buildRig(cast, costumes, workspace.boneCount);
    return (this.defaultRig ??= buildRig(cast, costumes, workspace.boneCount));
  }

  private begin(take: Take, frameCount: number, costumes: readonly Costume[]): void {
    const { image, workspace, rootList } = this.program;
    const { limits } = workspace.sources;
    const models = costumes === this.defaultCostumes ? this.defaultModels : this.modelsOf(costumes);
    const inTimeOrder = this.runsInTimeOrder(take);
    const settings = {
      step: take.step,
      byteLimit: limits.clipBytes,
      stepLimit: limits.frameSteps,
      firstFrame: 0 - take.warmupFrames,
      frameCount,
      seed: take.seed,
      inputs: this.inputs.routine(take.inputs, models).entry,
      roots: take.alone ? undefined : rootList,
      subject: take.subject?.address,
      heldState: take.heldState,
      enterFrame: 0 - (take.leadFrames ?? 0),
      rewinds: take.rewinds,
      landsOnEnd: take.landsOnEnd,
      inTimeOrder,
    };
    const needsRig = workspace.readsRestPose && (frameCount > 0 || inTimeOrder);
    try {
      this.machine.begin(image, settings, needsRig ? this.rigOf(costumes) : undefined);
    } catch (thrown) {
      throw this.explained(thrown);
    }
  }

  private explained(thrown: unknown): unknown {
    if (!(thrown instanceof VmOverrun)) return thrown;
    const { entity, workspace } = this.program;
    const { limits, loopPlaces } = workspace.sources;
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
