import type { Routine } from '../../molang/compiler.js';
import type { DryRun, RunSettings, Simulator } from '../simulator.js';
import { AbstractInterpreter } from './abstract-interpreter.js';
import { Motion, type MotionAnalysis } from './motion.js';
import { PlayerTraversal } from './player-traversal.js';
import { linear, type Signal } from './signal.js';

/** A variable that feeds on itself is settled once a frame changes it by less than this. */
const SETTLED_CHANGE = 1e-5;

/** By slot, the variables that count up or down at a steady rate. */
type Ramps = ReadonlyMap<number, Signal>;
const NO_RAMPS: Ramps = new Map();

/** Works out how runs will go on, from one frame of a dry run and from their expressions. */
export class MotionAnalyser {
  private readonly interpreter: AbstractInterpreter;
  /** The slots of the variables that are computed from their own last value. */
  private readonly carried: readonly number[];
  /** Whether the last run had ramps. It only decides the order of the work. */
  private expectsRamps = false;

  /** No clip is to last longer than `longest` seconds. */
  constructor(
    private readonly simulator: Simulator,
    private readonly longest: number,
  ) {
    const { preAnimation, players, compiler } = simulator.program;
    this.interpreter = new AbstractInterpreter(compiler.graph);
    const carried = new Set<number>();
    const note = (routine: Routine | undefined): void => {
      if (routine?.carriesState)
        for (const slot of routine.reads) if (routine.stores.has(slot)) carried.add(slot);
    };
    note(preAnimation);
    for (const { weight, animation, states } of players) {
      note(weight);
      note(animation?.timeUpdate);
      note(animation?.blendWeight);
      note(animation?.pose);
      for (const { conditions } of states) conditions.forEach(note);
    }
    this.carried = [...carried];
  }

  analyse(settings: RunSettings): MotionAnalysis {
    if (this.carried.length === 0) return this.traverse(settings, this.atFrame0(settings), NO_RAMPS);
    // Watching takes the run past frame 0, so one run does only where no variable turns out to count up.
    const dryRun = this.atFrame0(settings);
    let analysis = this.expectsRamps ? undefined : this.traverse(settings, dryRun, NO_RAMPS);
    const { ramps, isUnsettled } = this.watchCarried(dryRun, settings.step);
    this.expectsRamps = ramps.size > 0;
    if (!analysis || this.expectsRamps) analysis = this.traverse(settings, this.atFrame0(settings), ramps);
    if (isUnsettled) analysis.others.waitFor(1);
    return analysis;
  }

  private atFrame0(settings: RunSettings): DryRun {
    const dryRun = this.simulator.dryRun(settings);
    dryRun.advance(settings.warmupFrames + 1);
    return dryRun;
  }

  private traverse(settings: RunSettings, dryRun: DryRun, ramps: Ramps): MotionAnalysis {
    const analysis: MotionAnalysis = { settings, own: new Motion(), others: new Motion(), playing: [] };
    const signals = new Array<Signal | undefined>(this.simulator.program.compiler.symbols.initial.length);
    if (ramps.size > 0) ramps.forEach((signal, slot) => (signals[slot] = signal));
    new PlayerTraversal(this.simulator, this.interpreter, dryRun, signals, analysis, this.longest).run();
    // A sound that plays once beside a loop doesn't make the clip a one-shot.
    const { oneShots, summary } = analysis.own;
    if (oneShots.length > 0 && summary.swings && !oneShots.some(({ animation }) => animation?.pose))
      oneShots.length = 0;
    return analysis;
  }

  /** Expressions don't show how the carried variables move, so three frames are watched. */
  private watchCarried(dryRun: DryRun, step: number): { ramps: Ramps; isUnsettled: boolean } {
    const { carried } = this;
    const count = carried.length;
    const values: number[] = [];
    for (let frame = 0; frame < 3; frame++) {
      if (frame > 0) dryRun.advance(1);
      for (let index = 0; index < count; index++) values.push(dryRun.slot(carried[index]));
    }
    let ramps: Map<number, Signal> | undefined;
    let isUnsettled = false;
    for (let index = 0; index < count; index++) {
      const early = values[count + index] - values[index];
      const late = values[2 * count + index] - values[count + index];
      if (!(Math.abs(early) + Math.abs(late) > SETTLED_CHANGE)) continue;
      if (Math.abs(late - early) > 1e-3 * Math.abs(early)) isUnsettled = true;
      else
        (ramps ??= new Map()).set(carried[index], linear(values[index] - early, (early + late) / 2 / step));
    }
    return { ramps: ramps ?? NO_RAMPS, isUnsettled };
  }
}
