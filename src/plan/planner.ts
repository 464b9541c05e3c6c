import { overLimit } from '../limits.js';
import { hashText } from '../molang/compiler.js';
import { locate } from '../pack/place.js';
import type { ClipRequest } from './clip-list.js';
import { Forecaster, type Outlook } from './forecast.js';
import { Knowledge } from './knowledge.js';
import { Livener } from './liven.js';
import type { ClipOptions } from './options.js';
import type { InputMap, Stage, Take } from './program.js';
import { Reacher } from './reach.js';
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
}

/** In frames, the rounding noise that doesn't earn a clip one more. */
const FRAME_NOISE = 1e-4;
/** Planning at a higher rate than this would only be slower. */
const FASTEST_PLANNING = 120;

/** Decides each clip's inputs, warm-up and length. */
export class Planner {
  private readonly timer: Timer;
  private readonly reacher: Reacher;
  private readonly livener: Livener;
  private readonly rest: Draft;
  private readonly step: number;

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
    this.timer = new Timer(stage, new Forecaster(stage));
    // The draws of `scenario/idle`, so that a user who runs it with a state's inputs sees what we saw.
    const freeRun = this.takeOf('scenario/idle', set);
    this.reacher = new Reacher(
      stage,
      new Router(stage.program, knowledge, solver),
      solver,
      this.rest,
      freeRun,
    );
    this.livener = new Livener(stage, knowledge, solver);
  }

  plan({ name, scenario, subject, state }: ClipRequest): ClipPlan {
    if (!subject)
      return this.timed(
        name,
        this.takeOf(name, new Map([...(scenario?.inputs ?? []), ...this.set])),
        scenario,
      );
    const take = {
      ...this.takeOf(name, this.set),
      subject,
      heldState: state,
      alone: state === undefined || this.options.isolate,
    };
    const outlook = (inputs: InputMap): Outlook => this.timer.settle({ ...take, inputs }).own;
    if (state === undefined) {
      const inputs = this.livener.liven(this.rest, {
        players: [subject],
        isState: false,
        outlook,
        allows: () => true,
      });
      return this.timed(name, { ...take, inputs });
    }

    const { draft, enteredAt, failure } = this.reacher.reach(subject, state);
    const reached = enteredAt !== undefined;
    const allows = (inputs: InputMap): boolean =>
      !reached || this.reacher.confirm(inputs, subject, state) !== undefined;
    const inputs = this.livener.liven(draft, {
      players: subject.states[state].players,
      isState: true,
      outlook,
      allows,
    });
    return {
      ...this.timed(name, { ...take, inputs }),
      reached,
      ...(!reached && { unreachedBecause: failure }),
    };
  }

  private takeOf(clip: string, inputs: InputMap): Take {
    return {
      inputs,
      step: this.step,
      seed: hashText(`${this.options.seed} ${this.stage.program.entity.id} ${clip}`),
      warmupFrames: 0,
    };
  }

  private timed(name: string, start: Take, scenario?: ClipRequest['scenario']): ClipPlan {
    const { fps, limits } = this.options;
    const framesIn = (seconds: number, rate: number, what: string): number => {
      const frames = Math.max(Math.ceil(seconds * rate - FRAME_NOISE), 0);
      if (frames < limits.clipFrames) return frames;
      throw overLimit(
        'clipFrames',
        limits,
        `${what} of ${frames + 1} frames`,
        locate((start.subject?.definition ?? this.stage.program.entity).place),
      );
    };
    const givenWarmup = this.options.warmup ?? scenario?.warmup;
    const givenDuration = this.options.duration ?? scenario?.duration;
    const warmupFrames = framesIn(givenWarmup ?? 0, 1 / this.step, 'a warm-up');
    const settled =
      givenWarmup === undefined ? this.timer.settle(start) : this.timer.asGiven({ ...start, warmupFrames });
    const { take } = settled;
    const chosen = this.timer.lengthOf(settled);

    const duration = givenDuration ?? chosen.duration;
    const steps = duration > 0 ? Math.max(framesIn(duration, fps, 'a length'), 1) : 0;
    const step = steps > 0 ? duration / steps : 1 / fps;
    const rescaled = (frames = 0): number => framesIn(frames * this.step, 1 / step, 'a warm-up');
    const warmup =
      givenWarmup === undefined ? rescaled(take.warmupFrames) : framesIn(givenWarmup, 1 / step, 'a warm-up');
    return {
      name,
      duration,
      frameCount: steps + 1,
      loop: scenario?.loop ?? chosen.loop,
      timing: givenDuration === undefined ? chosen.timing : 'given',
      warmup: Number((warmup * step).toFixed(6)),
      inputs: Object.fromEntries(take.inputs),
      take: {
        ...take,
        step,
        warmupFrames: warmup,
        leadFrames: rescaled(take.leadFrames),
        landsOnEnd: givenDuration === undefined && chosen.timing === 'once',
      },
    };
  }
}
