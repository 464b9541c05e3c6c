import type { InputMap } from '../game/inputs.js';
import type { PlayerNode, StateNode } from '../link/program.js';
import { hashText } from '../runtime/hash-text.js';
import { groupBy } from '../util/lists.js';
import { builtInScenarios, stateRequest, type ClipRequest } from './clip-list.js';
import { framesIn, toClipPlan, type ClipPlan } from './clip-plan.js';
import { InputFinder, type Analyse } from './inputs/input-finder.js';
import type { Arrival } from './inputs/reach.js';
import type { ClipOptions } from './options.js';
import type { RunSettings, Simulator } from './simulator.js';
import { LengthFinder, type Length } from './timing/clip-length.js';
import { MotionAnalyser } from './timing/motion-analyser.js';
import type { MotionAnalysis } from './timing/motion.js';

/** Planning at a higher rate than this would only be slower. */
const FASTEST_PLANNING = 120;
const IDLE = 'scenario/idle';

/** One way to play a clip, to be tried under any inputs. */
interface Trial {
  settingsUnder(inputs: InputMap): RunSettings;
  readonly settled: Analyse;
}

/** Decides each clip's inputs, warm-up and length. */
export class Planner {
  private readonly analyser: MotionAnalyser;
  private readonly lengths: LengthFinder;
  private readonly inputs: InputFinder;
  private readonly step: number;
  private readonly seedPrefix: string;
  private restLength: Length | undefined;
  private scenarios: readonly ClipPlan[] | undefined;
  private subjects: ReadonlyMap<number, PlayerNode[]> | undefined;

  /** `set` holds the user's inputs by their canonical names. */
  constructor(
    private readonly simulator: Simulator,
    private readonly options: ClipOptions,
    private readonly set: InputMap,
  ) {
    const longest = options.maxDuration ?? Infinity;
    this.step = 1 / Math.min(options.fps, FASTEST_PLANNING);
    this.seedPrefix = `${options.seed} ${simulator.program.entity.id}`;
    this.analyser = new MotionAnalyser(simulator, longest);
    this.lengths = new LengthFinder(simulator, this.analyser, longest);
    // The draws of `scenario/idle`, so that a user who runs it with a state's inputs sees what we saw.
    this.inputs = new InputFinder(simulator, this.trialOf({ name: IDLE }, false).settingsUnder(set));
  }

  plan(request: ClipRequest): ClipPlan {
    const { scenario, subject, state } = request;
    const { options, set } = this;
    const trial = this.trialOf(request, subject !== undefined && (state === undefined || options.isolate));
    if (!subject) {
      const given = scenario?.inputs.size ? new Map([...scenario.inputs, ...set]) : set;
      return this.timed(request, trial, request.isWalk ? this.inputs.forWalk(given, trial.settled) : given);
    }
    if (state !== undefined) {
      const { inputs, arrival } = this.inputs.forState(subject, state, trial.settled);
      return this.timed(request, trial, inputs, arrival);
    }
    const { inputs, state: within } = this.inputs.forAnimation(subject, trial.settled);
    if (!options.inContext) return this.timed(request, trial, inputs);
    const loops = trial.settled(inputs).own.oneShots.length === 0;
    const same = (loops && this.scenarioPlaying(subject, inputs)) || this.namesakePlaying(subject, within);
    if (same) return toClipPlan({ ...same.choice, request, arrival: undefined }, options);
    // It draws the numbers of the clip that it is a case of, so that under equal inputs the two are equal.
    const context = within ? this.requestFor(within) : { name: IDLE, subject };
    return this.timed(request, this.trialOf(context, false), inputs);
  }

  /** The built-in scenario that has these very inputs, and plays the animation under them. */
  private scenarioPlaying({ definition }: PlayerNode, inputs: InputMap): ClipPlan | undefined {
    this.scenarios ??= builtInScenarios(this.simulator.program).map((request) => this.plan(request));
    return this.scenarios.find(
      ({ settings, choice }) =>
        choice.length.playing.some((each) => each === definition) &&
        settings.inputs.size === inputs.size &&
        [...inputs].every(([name, molang]) => settings.inputs.get(name) === molang),
    );
  }

  /** The clip of the state that is named after the animation, if the animation plays in it. */
  private namesakePlaying(
    { name, definition }: PlayerNode,
    state: StateNode | undefined,
  ): ClipPlan | undefined {
    if (state?.definition.name !== name || this.options.isolate) return undefined;
    const plan = this.plan(this.requestFor(state));
    return plan.choice.length.playing.some((each) => each === definition) ? plan : undefined;
  }

  /** The clip of a state, wherever that is played. */
  private requestFor({ controller, index }: StateNode): ClipRequest {
    this.subjects ??= groupBy(this.simulator.program.subjects, ({ playable }) => playable);
    return stateRequest(this.subjects.get(controller.playable)![0], index);
  }

  private trialOf({ name, subject, state: heldState }: ClipRequest, alone: boolean): Trial {
    const { step } = this;
    const seed = hashText(`${this.seedPrefix} ${name}`);
    const settingsUnder = (inputs: InputMap): RunSettings => ({
      inputs,
      step,
      seed,
      warmupFrames: 0,
      subject,
      alone,
      heldState,
      leadFrames: 0,
      rewinds: true,
      landsOnEnd: false,
    });
    const analyses: MotionAnalysis[] = [];
    const settled = (inputs: InputMap): MotionAnalysis => {
      for (let at = 0; at < analyses.length; at++)
        if (analyses[at].settings.inputs === inputs) return analyses[at];
      return (analyses[analyses.length] = this.lengths.settle(settingsUnder(inputs)));
    };
    return { settingsUnder, settled };
  }

  /** Chooses the warm-up and the length. */
  private timed(request: ClipRequest, trial: Trial, inputs: InputMap, arrival?: Arrival): ClipPlan {
    const { options } = this;
    const { place } = request.subject?.definition ?? this.simulator.program.entity;
    let settings = trial.settingsUnder(inputs);
    const isRest = this.isAtRest(settings);
    const warmup = options.warmup ?? request.scenario?.warmup;
    // Most states wait and play nothing, so most clips are the resting entity over again.
    const isEmpty = isRest && !settings.subject?.states[settings.heldState!].players.length;
    let length = isEmpty && warmup === undefined ? this.restLength : undefined;
    if (warmup !== undefined) {
      const warmupFrames = framesIn(warmup, 1 / this.step, 'a warm-up', options, place);
      settings = { ...settings, warmupFrames, rewinds: false };
      length = this.lengths.lengthOf(this.analyser.analyse(settings));
    } else if (!length) {
      const analysis = trial.settled(inputs);
      settings = analysis.settings;
      length = this.lengths.lengthOf(analysis);
      // Which clip found it must not matter, and with a subject a ramp of the user's counts otherwise.
      if (isEmpty && settings.warmupFrames === 0 && analysis.others.summary.endsAt === 0)
        this.restLength = length;
    }
    return toClipPlan({ request, settings, length, arrival, isRest, place }, options);
  }

  private isAtRest({ inputs, subject, heldState, alone }: RunSettings): boolean {
    if (inputs !== this.set || this.simulator.program.compiler.graph.hasDraws) return false;
    return !subject || (heldState !== undefined && !alone && this.inputs.restsIn(subject, heldState));
  }
}
