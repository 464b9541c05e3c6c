import { warning, type Diagnostic } from '../diagnostics.js';
import { overLimit } from '../limits.js';
import type { Routine } from '../molang/compiler.js';
import type { Geometry } from '../pack/model.js';
import { locate } from '../pack/place.js';
import type {
  InputMap,
  PlayerNode,
  PlayerStatus,
  Rehearsal,
  Stage,
  StateNode,
  Take,
} from '../plan/program.js';
import type { Models } from '../plan/resting.js';
import { InputRoutines } from './input-routines.js';
import { Overrun, Phase } from './layout.js';
import type { LinkedEntity } from './link/link.js';
import { threadMachine, VmOverrun, type Machine } from './machine.js';
import { Recording } from './recording.js';
import { offsetsOf, RecordWriter } from './records.js';
import { writeRig } from './rig.js';

const PLAYER = offsetsOf('Player');
const STATE = offsetsOf('State');

/** Plays one linked entity on this thread's VM. */
export class EntityStage implements Stage {
  readonly inputs: InputRoutines;
  /** One for each member of the cast. */
  readonly defaultGeometries: readonly Geometry[];
  /** Makes every run go one frame at a time, to compare with or to measure. */
  forcesTimeOrder = false;
  private readonly machine = threadMachine();
  private readonly faulted = new Set<number>();
  private readonly rootsCarryState: boolean;

  constructor(readonly program: LinkedEntity) {
    this.inputs = new InputRoutines(program);
    this.defaultGeometries = program.cast.map((member) => member.defaultGeometry);
    this.rootsCarryState = program.roots.some(carriesState);
  }

  /** Whether it matters to a recording which geometries are drawn. */
  get dependsOnGeometry(): boolean {
    return this.program.workspace.readsRestPose || this.inputs.readSkeleton;
  }

  inputRoutine(inputs: InputMap, geometries = this.defaultGeometries): Routine {
    return this.inputs.routine(inputs, this.modelsOf(geometries));
  }

  inputValue(name: string, inputs: InputMap): { value?: number } | undefined {
    return this.inputs.valueOf(name, inputs, this.modelsOf(this.defaultGeometries));
  }

  restingMolang(name: string): string {
    return this.inputs.restingOf(name, this.modelsOf(this.defaultGeometries)) ?? '0';
  }

  isSuppliedByGame(name: string): boolean {
    return name.startsWith('query.') || this.inputs.restingOf(name, {}) !== undefined;
  }

  runsInTimeOrder({ subject, alone }: Take): boolean {
    const { render, workspace } = this.program;
    if (this.forcesTimeOrder || workspace.sources.profiled || render.carriesState) return true;
    return (!alone && this.rootsCarryState) || (subject !== undefined && carriesState(subject));
  }

  rehearse(take: Take): Rehearsal {
    this.begin(take, 0, this.defaultGeometries);
    return new VmRehearsal(this.machine, -take.warmupFrames, (frames) => this.advance(frames));
  }

  record(take: Take, frameCount: number, geometries = this.defaultGeometries): Recording {
    this.begin(take, frameCount, geometries);
    this.advance(take.warmupFrames + frameCount);
    const { faults, memory } = this.machine.vm;
    const marks = new Uint8Array(memory.buffer, faults.value, this.program.workspace.faults.length);
    for (let fault = marks.indexOf(1); fault >= 0; fault = marks.indexOf(1, fault + 1))
      this.faulted.add(fault);
    return new Recording(this.machine, frameCount);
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

  private modelsOf(geometries: readonly Geometry[]): Models {
    return {
      own: geometries[this.program.cast.findIndex(({ prefix }) => prefix === '')],
      root: geometries[0],
    };
  }

  private begin(take: Take, frameCount: number, geometries: readonly Geometry[]): void {
    const { image, cast, workspace, rootList } = this.program;
    const { limits } = workspace.sources;
    const inputs = this.inputRoutine(take.inputs, geometries).entry;
    const inTimeOrder = this.runsInTimeOrder(take);
    const needsRig = workspace.readsRestPose && (frameCount > 0 || inTimeOrder);
    this.guarded(() => {
      const extras = new RecordWriter(this.machine.load(image), 64);
      this.machine.begin(image, extras, {
        ...(needsRig ? writeRig(extras, cast, geometries, workspace.boneCount) : undefined),
        step: take.step,
        byteLimit: limits.clipBytes,
        stepLimit: Math.min(limits.frameSteps, 2 ** 31 - 1),
        firstFrame: -take.warmupFrames,
        frameCount,
        seed: take.seed,
        inputs,
        roots: take.alone ? image.records.emptyList : rootList,
        subject: take.subject?.address,
        heldState: take.heldState ?? -1,
        enterFrame: -(take.leadFrames ?? 0),
        rewinds: take.rewinds ? 1 : 0,
        landsOnEnd: take.landsOnEnd ? 1 : 0,
        inTimeOrder: inTimeOrder ? 1 : 0,
        records: frameCount > 0 ? 1 : 0,
      });
    });
  }

  private advance(frames: number): void {
    this.guarded(() => this.machine.vm.advance(frames));
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (thrown) {
      if (!(thrown instanceof VmOverrun)) throw thrown;
      const { entity, workspace } = this.program;
      const { limits, loopPlaces } = workspace.sources;
      if (thrown.kind === Overrun.Bytes)
        throw overLimit('clipBytes', limits, "the size of a clip's tables", locate(entity.place));
      const place = loopPlaces.get(thrown.entry) ?? entity.place;
      throw overLimit('frameSteps', limits, 'the work of loops in one frame', locate(place));
    }
  }
}

function carriesState({ animation, states }: PlayerNode): boolean {
  return animation?.pose?.carriesState === true || states.some(({ players }) => players.some(carriesState));
}

class VmRehearsal implements Rehearsal {
  constructor(
    private readonly machine: Machine,
    public frame: number,
    private readonly play: (frames: number) => void,
  ) {}

  advance(frames: number): void {
    this.play(frames);
    this.frame += frames;
  }

  slot(slot: number): number {
    return this.machine.slot(slot);
  }

  status({ address, states }: PlayerNode): PlayerStatus {
    const { ints, doubles } = this.machine;
    const word = address / 4;
    const phase = ints[word + PLAYER.phase];
    const stateAt = (field: number): StateNode | undefined =>
      states.find((state) => state.address === ints[word + field]);
    return {
      isPlaying: ints[word + PLAYER.playedAt] === this.frame - 1,
      time: doubles[(word + PLAYER.time) / 2],
      wait: phase === Phase.Delayed || phase === Phase.BetweenLaps ? doubles[(word + PLAYER.wait) / 2] : 0,
      isBeforeStart: phase === Phase.Delayed,
      isFrozen: ints[word + PLAYER.frozen] !== 0,
      finishedAt: ints[word + PLAYER.finished] ? doubles[(word + PLAYER.finishedAt) / 2] : undefined,
      current: stateAt(PLAYER.current),
      fading: stateAt(PLAYER.fading),
    };
  }

  stateTime({ address }: StateNode): number {
    return this.machine.doubles[(address / 4 + STATE.time) / 2];
  }

  timesEntered({ address }: StateNode): number {
    return this.machine.ints[address / 4 + STATE.entries];
  }
}
