import type { PlayerNode } from '../../link/program.js';
import type { Routine } from '../../molang/compiler.js';
import type { RunSettings, Simulator } from '../simulator.js';
import { AbstractInterpreter } from './abstract-interpreter.js';
import { Motion, type MotionAnalysis } from './motion.js';
import { PlayerTraversal } from './player-traversal.js';
import { linear, type Signal } from './signal.js';

/** A variable that feeds on itself is settled once a frame changes it by less than this. */
const SETTLED_CHANGE = 1e-5;

/** Works out how runs will go on, from one frame of a dry run and from their expressions. */
export class MotionAnalyser {
  private readonly interpreter: AbstractInterpreter;
  /** The slots of the variables that are computed from their own last value. */
  private readonly carried: readonly number[];

  /** No clip is to last longer than `longest` seconds. */
  constructor(
    private readonly simulator: Simulator,
    private readonly longest: number,
  ) {
    const { preAnimation, players, compiler } = simulator.program;
    this.interpreter = new AbstractInterpreter(compiler.graph);
    const routines = [preAnimation, ...players.flatMap(routinesRunEachFrame)].filter(
      (routine) => routine?.carriesState,
    );
    this.carried = [
      ...new Set(routines.flatMap((routine) => routine!.reads.filter((slot) => routine!.stores.has(slot)))),
    ];
  }

  analyse(settings: RunSettings): MotionAnalysis {
    const analysis: MotionAnalysis = { settings, own: new Motion(), others: new Motion(), playing: [] };
    const signals = this.carried.length > 0 ? this.carriedSignals(analysis) : new Map<number, Signal>();
    const dryRun = this.simulator.dryRun(settings);
    dryRun.advance(settings.warmupFrames + 1);
    new PlayerTraversal(this.simulator, this.interpreter, dryRun, signals, analysis, this.longest).run();
    // A sound that plays once beside a loop doesn't make the clip a one-shot.
    const { oneShots, summary } = analysis.own;
    if (oneShots.length > 0 && summary.swings && !oneShots.some(({ animation }) => animation?.pose))
      oneShots.length = 0;
    return analysis;
  }

  /** Expressions don't show how these move, so three frames are watched. */
  private carriedSignals({ settings, others }: MotionAnalysis): Map<number, Signal> {
    const signals = new Map<number, Signal>();
    const dryRun = this.simulator.dryRun(settings);
    const [first, second, third] = [settings.warmupFrames + 1, 1, 1].map((frames) => {
      dryRun.advance(frames);
      return this.carried.map((slot) => dryRun.slot(slot));
    });
    this.carried.forEach((slot, index) => {
      const early = second[index] - first[index];
      const late = third[index] - second[index];
      if (!(Math.abs(early) + Math.abs(late) > SETTLED_CHANGE)) return;
      if (Math.abs(late - early) > 1e-3 * Math.abs(early)) others.waitFor(1);
      else signals.set(slot, linear(first[index] - early, (early + late) / 2 / settings.step));
    });
    return signals;
  }
}

function routinesRunEachFrame({ weight, animation, states }: PlayerNode): (Routine | undefined)[] {
  if (animation) return [weight, animation.timeUpdate, animation.blendWeight, animation.pose];
  return [weight, ...states.flatMap(({ conditions }) => conditions)];
}
