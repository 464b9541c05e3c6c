import { overLimit } from '../diagnostics/limits.js';
import type { InputMap } from '../game/inputs.js';
import { hashText } from '../molang/compiler.js';
import { locate } from '../pack/place.js';
import type { ClipRequest } from './clip-list.js';
import { activate, type ActivationTarget, type ActivationTools } from './inputs/activation.js';
import { PartialEvaluator } from './inputs/partial-evaluator.js';
import { Reachability, type Arrival } from './inputs/reach.js';
import { Router } from './inputs/routes.js';
import type { Assignment } from './inputs/solver.js';
import { Solver } from './inputs/solver.js';
import type { ClipOptions } from './options.js';
import type { RunSettings, Simulator } from './simulator.js';
import { LengthFinder, type Length } from './timing/clip-length.js';
import { MotionAnalyser } from './timing/motion-analyser.js';
import type { MotionAnalysis } from './timing/motion.js';

/** All that is decided about a clip before it is baked. */
export interface ClipPlan extends Length {
  readonly name: string;
  readonly settings: RunSettings;
  readonly frameCount: number;
  readonly warmup: number;
  readonly inputs: Readonly<Record<string, string>>;
  readonly reached?: boolean;
  readonly unreachedBecause?: string;
  /** Clips of one entity that have the same text here have the same tables. */
  readonly sharedAs?: string;
}

interface PlanFacts {
  readonly arrival?: Arrival;
  readonly isRest: boolean;
  /** In seconds, where it is not the planner's to choose. */
  readonly warmup?: number;
}

/** In frames, the rounding noise that doesn't earn a clip one more. */
const FRAME_NOISE = 1e-4;
/** Planning at a higher rate than this would only be slower. */
const FASTEST_PLANNING = 120;

/** Decides each clip's inputs, warm-up and length. */
export class Planner {
  private readonly analyser: MotionAnalyser;
  private readonly lengths: LengthFinder;
  private readonly reachability: Reachability;
  private readonly tools: ActivationTools;
  private readonly rest: Assignment;
  private readonly step: number;
  private restLength: Length | undefined;

  /** `set` holds the user's inputs by their canonical names. */
  constructor(
    private readonly simulator: Simulator,
    private readonly options: ClipOptions,
    private readonly set: InputMap,
  ) {
    const evaluator = new PartialEvaluator(simulator, set);
    const solver = new Solver(evaluator);
    this.step = 1 / Math.min(options.fps, FASTEST_PLANNING);
    this.rest = solver.start(set);
    this.analyser = new MotionAnalyser(simulator);
    this.lengths = new LengthFinder(simulator, this.analyser);
    // The draws of `scenario/idle`, so that a user who runs it with a state's inputs sees what we saw.
    const freeRun = this.settingsOf({ name: 'scenario/idle' }, set);
    const router = new Router(simulator.program, evaluator, solver, this.rest);
    this.reachability = new Reachability(simulator, router, solver, freeRun);
    this.tools = { simulator, evaluator, solver };
  }

  plan(request: ClipRequest): ClipPlan {
    const { scenario, subject, state } = request;
    const analyses = new Map<InputMap, MotionAnalysis>();
    const settled = (inputs: InputMap): MotionAnalysis => {
      if (!analyses.has(inputs)) analyses.set(inputs, this.lengths.settle(this.settingsOf(request, inputs)));
      return analyses.get(inputs)!;
    };
    const arrival = subject && state !== undefined ? this.reachability.reach(subject, state) : undefined;
    const inputs = this.inputsOf(request, arrival, settled);
    const isRest = this.isAtRest(request, inputs);

    const warmup = this.options.warmup ?? scenario?.warmup;
    if (warmup !== undefined) {
      const warmupFrames = this.framesIn(warmup, 1 / this.step, 'a warm-up', request);
      const analysis = this.analyser.analyse({
        ...this.settingsOf(request, inputs),
        warmupFrames,
        rewinds: false,
      });
      return this.complete(request, analysis.settings, this.lengths.lengthOf(analysis), {
        arrival,
        isRest,
        warmup,
      });
    }
    // Most states wait and play nothing, so most clips are the resting entity over again.
    const isEmpty = isRest && !subject?.states[state!].players.length;
    if (isEmpty && this.restLength)
      return this.complete(request, this.settingsOf(request, inputs), this.restLength, { arrival, isRest });
    const analysis = settled(inputs);
    const length = this.lengths.lengthOf(analysis);
    // Which clip found it must not matter, and with a subject a ramp of the user's counts otherwise.
    if (isEmpty && analysis.settings.warmupFrames === 0 && analysis.others.summary.endsAt === 0)
      this.restLength = length;
    return this.complete(request, analysis.settings, length, { arrival, isRest });
  }

  private inputsOf(
    { scenario, subject, state }: ClipRequest,
    arrival: Arrival | undefined,
    settled: (inputs: InputMap) => MotionAnalysis,
  ): InputMap {
    if (!subject) return scenario?.inputs.size ? new Map([...scenario.inputs, ...this.set]) : this.set;
    const target: ActivationTarget = {
      players: state === undefined ? [subject] : subject.states[state].players,
      isState: state !== undefined,
      motion: (inputs) => settled(inputs).own,
      allows: (inputs) =>
        arrival?.enteredAt === undefined ||
        this.reachability.confirm(inputs, subject, state!, arrival.seed) !== undefined,
    };
    return activate(arrival?.assignment ?? this.rest, target, this.tools);
  }

  /** Whether, without a warm-up, the clip plays just what the resting entity does. */
  private isAtRest({ subject, state }: ClipRequest, inputs: InputMap): boolean {
    if (inputs !== this.set || this.simulator.program.compiler.graph.hasDraws) return false;
    return (
      !subject || (state !== undefined && !this.options.isolate && this.reachability.restsIn(subject, state))
    );
  }

  private settingsOf({ name, subject, state }: ClipRequest, inputs: InputMap): RunSettings {
    const { seed, isolate } = this.options;
    return {
      inputs,
      step: this.step,
      seed: hashText(`${seed} ${this.simulator.program.entity.id} ${name}`),
      warmupFrames: 0,
      subject,
      alone: subject !== undefined && (state === undefined || isolate),
      heldState: state,
      leadFrames: 0,
      rewinds: true,
      landsOnEnd: false,
    };
  }

  /** Chooses the length, and moves the run from the nominal frame rate to the step that lands on its end. */
  private complete(
    request: ClipRequest,
    nominal: RunSettings,
    chosen: Length,
    { arrival, isRest, warmup: givenWarmup }: PlanFacts,
  ): ClipPlan {
    const { fps } = this.options;
    const { inputs, seed, subject, alone, heldState, rewinds } = nominal;
    const givenDuration = this.options.duration ?? request.scenario?.duration;
    const duration = givenDuration ?? chosen.duration;
    const intervals = duration > 0 ? Math.max(this.framesIn(duration, fps, 'a length', request), 1) : 0;
    const step = intervals > 0 ? duration / intervals : 1 / fps;
    const warmupFrames = this.framesIn(
      givenWarmup ?? nominal.warmupFrames * this.step,
      1 / step,
      'a warm-up',
      request,
    );
    const leadFrames = this.framesIn((nominal.leadFrames ?? 0) * this.step, 1 / step, 'a warm-up', request);
    const timing = givenDuration === undefined ? chosen.timing : 'given';
    return {
      name: request.name,
      duration,
      frameCount: intervals + 1,
      loop: request.scenario?.loop ?? chosen.loop,
      timing,
      isRegular: chosen.isRegular,
      warmup: Math.round(warmupFrames * step * 1e6) / 1e6,
      inputs: Object.fromEntries(inputs),
      reached: arrival && arrival.enteredAt !== undefined,
      unreachedBecause: arrival?.failure,
      sharedAs:
        isRest && warmupFrames === 0
          ? `${intervals} ${step} ${timing === 'once'} ${request.scenario?.loop ?? chosen.loop}`
          : undefined,
      settings: {
        inputs,
        step,
        seed,
        warmupFrames,
        subject,
        alone,
        heldState,
        leadFrames,
        rewinds,
        landsOnEnd: timing === 'once',
      },
    };
  }

  private framesIn(seconds: number, rate: number, what: string, { subject }: ClipRequest): number {
    const { limits } = this.options;
    const frames = Math.max(Math.ceil(seconds * rate - FRAME_NOISE), 0);
    if (frames < limits.clipFrames) return frames;
    const { place } = subject?.definition ?? this.simulator.program.entity;
    throw overLimit('clipFrames', limits, `${what} of ${frames + 1} frames`, locate(place));
  }
}
