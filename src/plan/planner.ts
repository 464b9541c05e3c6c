import { overLimit } from '../limits.js';
import { hashText } from '../molang/compiler.js';
import { locate } from '../pack/place.js';
import type { ClipRequest } from './clip-list.js';
import { Forecaster } from './forecaster.js';
import { Knowledge } from './knowledge.js';
import { liven, type Audition, type Means } from './liven.js';
import type { ClipOptions } from './options.js';
import type { Forecast } from './outlook.js';
import type { InputMap, Stage, Take } from './program.js';
import { Reacher, type Arrival } from './reach.js';
import { Router } from './routes.js';
import { Solver, type Draft } from './solver.js';
import { Timer, type Length } from './timing.js';

/** All that is decided about a clip before it is baked. */
export interface ClipPlan extends Length {
  readonly name: string;
  readonly take: Take;
  readonly frameCount: number;
  readonly warmup: number;
  readonly inputs: Readonly<Record<string, string>>;
  readonly reached?: boolean;
  readonly unreachedBecause?: string;
  /** Clips of one entity that have the same text here have the same tables. */
  readonly sharedAs?: string;
}

interface Findings {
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
  private readonly forecaster: Forecaster;
  private readonly timer: Timer;
  private readonly reacher: Reacher;
  private readonly means: Means;
  private readonly rest: Draft;
  private readonly step: number;
  private restLength: Length | undefined;

  /** `set` holds the user's inputs by their canonical names. */
  constructor(
    private readonly stage: Stage,
    private readonly options: ClipOptions,
    private readonly set: InputMap,
  ) {
    const knowledge = new Knowledge(stage, set);
    const solver = new Solver(knowledge);
    this.step = 1 / Math.min(options.fps, FASTEST_PLANNING);
    this.rest = solver.start(set);
    this.forecaster = new Forecaster(stage);
    this.timer = new Timer(stage, this.forecaster);
    // The draws of `scenario/idle`, so that a user who runs it with a state's inputs sees what we saw.
    const freeRun = this.takeOf({ name: 'scenario/idle' }, set);
    this.reacher = new Reacher(
      stage,
      new Router(stage.program, knowledge, solver),
      solver,
      this.rest,
      freeRun,
    );
    this.means = { stage, knowledge, solver };
  }

  plan(request: ClipRequest): ClipPlan {
    const { scenario, subject, state } = request;
    const forecasts = new Map<InputMap, Forecast>();
    const settled = (inputs: InputMap): Forecast => {
      if (!forecasts.has(inputs)) forecasts.set(inputs, this.timer.settle(this.takeOf(request, inputs)));
      return forecasts.get(inputs)!;
    };
    const arrival = subject && state !== undefined ? this.reacher.reach(subject, state) : undefined;
    const inputs = this.inputsOf(request, arrival, settled);
    const isRest = this.isAtRest(request, inputs);

    const warmup = this.options.warmup ?? scenario?.warmup;
    if (warmup !== undefined) {
      const warmupFrames = this.framesIn(warmup, 1 / this.step, 'a warm-up', request);
      const forecast = this.forecaster.forecast({
        ...this.takeOf(request, inputs),
        warmupFrames,
        rewinds: false,
      });
      return this.complete(request, forecast.take, this.timer.lengthOf(forecast), {
        arrival,
        isRest,
        warmup,
      });
    }
    // Most states wait and play nothing, so most clips are the resting entity over again.
    const isEmpty = isRest && !subject?.states[state!].players.length;
    if (isEmpty && this.restLength)
      return this.complete(request, this.takeOf(request, inputs), this.restLength, { arrival, isRest });
    const forecast = settled(inputs);
    const length = this.timer.lengthOf(forecast);
    // Which clip found it must not matter, and with a subject a ramp of the user's counts otherwise.
    if (isEmpty && forecast.take.warmupFrames === 0 && forecast.others.movement.endsAt === 0)
      this.restLength = length;
    return this.complete(request, forecast.take, length, { arrival, isRest });
  }

  private inputsOf(
    { scenario, subject, state }: ClipRequest,
    arrival: Arrival | undefined,
    settled: (inputs: InputMap) => Forecast,
  ): InputMap {
    if (!subject) return scenario?.inputs.size ? new Map([...scenario.inputs, ...this.set]) : this.set;
    const audition: Audition = {
      players: state === undefined ? [subject] : subject.states[state].players,
      isState: state !== undefined,
      outlook: (inputs) => settled(inputs).own,
      allows: (inputs) =>
        arrival?.enteredAt === undefined ||
        this.reacher.confirm(inputs, subject, state!, arrival.seed) !== undefined,
    };
    return liven(arrival?.draft ?? this.rest, audition, this.means);
  }

  /** Whether, without a warm-up, the clip plays just what the resting entity does. */
  private isAtRest({ subject, state }: ClipRequest, inputs: InputMap): boolean {
    if (inputs !== this.set || this.stage.program.compiler.graph.hasDraws) return false;
    return !subject || (state !== undefined && !this.options.isolate && this.reacher.restsIn(subject, state));
  }

  private takeOf({ name, subject, state }: ClipRequest, inputs: InputMap): Take {
    const { seed, isolate } = this.options;
    return {
      inputs,
      step: this.step,
      seed: hashText(`${seed} ${this.stage.program.entity.id} ${name}`),
      warmupFrames: 0,
      subject,
      alone: subject !== undefined && (state === undefined || isolate),
      heldState: state,
      leadFrames: 0,
      rewinds: true,
      landsOnEnd: false,
    };
  }

  /** Chooses the length, and moves the take from the nominal frame rate to the step that lands on its end. */
  private complete(
    request: ClipRequest,
    nominal: Take,
    chosen: Length,
    { arrival, isRest, warmup: givenWarmup }: Findings,
  ): ClipPlan {
    const { fps } = this.options;
    const { inputs, seed, subject, alone, heldState, rewinds } = nominal;
    const givenDuration = this.options.duration ?? request.scenario?.duration;
    const duration = givenDuration ?? chosen.duration;
    const steps = duration > 0 ? Math.max(this.framesIn(duration, fps, 'a length', request), 1) : 0;
    const step = steps > 0 ? duration / steps : 1 / fps;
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
      frameCount: steps + 1,
      loop: request.scenario?.loop ?? chosen.loop,
      timing,
      isRegular: chosen.isRegular,
      warmup: Math.round(warmupFrames * step * 1e6) / 1e6,
      inputs: Object.fromEntries(inputs),
      reached: arrival && arrival.enteredAt !== undefined,
      unreachedBecause: arrival?.failure,
      sharedAs:
        isRest && warmupFrames === 0
          ? `${steps} ${step} ${timing === 'once'} ${request.scenario?.loop ?? chosen.loop}`
          : undefined,
      take: {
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
    const { place } = subject?.definition ?? this.stage.program.entity;
    throw overLimit('clipFrames', limits, `${what} of ${frames + 1} frames`, locate(place));
  }
}
