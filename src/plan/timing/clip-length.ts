import type { PlayerNode } from '../../link/program.js';
import { Slot } from '../../molang/symbols.js';
import type { Animation } from '../../pack/model.js';
import type { LoopMode, Timing } from '../../runtime/tables.js';
import type { RunSettings, Simulator } from '../simulator.js';
import type { MotionAnalyser } from './motion-analyser.js';
import type { MotionAnalysis } from './motion.js';
import { commonPeriod, LONGEST_COMMON_PERIOD, LONGEST_WAVE, roundSeconds, type Wave } from './periods.js';
import { LONGEST_WARMUP } from './signal.js';

/** The length of a clip whose motion never repeats. */
const OPEN_SECONDS = 5;
/** How long a one-shot with a clock of its own is waited for, beyond its length. */
const LONGEST_WAIT = 60;

export interface Length {
  readonly duration: number;
  readonly loop: LoopMode;
  readonly timing: Timing;
  /** Where all that moves in a loop repeats, if not within the clip: its waves, the main one first. */
  readonly waves: readonly Wave[] | undefined;
  /** The animations that it was found from. */
  readonly playing: readonly Animation[];
}

type Span = Pick<Length, 'duration' | 'loop' | 'timing'> & Partial<Pick<Length, 'waves'>>;

/** Decides when a run has settled, and how long it lasts from there. */
export class LengthFinder {
  constructor(
    private readonly simulator: Simulator,
    private readonly analyser: MotionAnalyser,
    /** In seconds. */
    private readonly longest: number,
  ) {}

  /** Lengthens the warm-up until controllers, fades, one-shots and smoothed variables have come to rest. */
  settle(start: RunSettings): MotionAnalysis {
    const { step } = start;
    const framesFor = (seconds: number): number => (seconds > 0 ? Math.floor(seconds / step + 1e-6) + 1 : 0);
    const most = framesFor(LONGEST_WARMUP);
    for (let settings = start; ;) {
      const settled = this.analyser.analyse(settings);
      const { own, others } = settled;
      // The subject of a clip that plays once starts at frame 0. That of a loop may start earlier, to settle.
      const isIntro = leadsIntoLoop(settled);
      const playsOnce = (own.oneShots.length > 0 && !isIntro) || transientTime(settled) > 0;
      const ownTransient = playsOnce ? 0 : own.summary.settlesAt;
      const lead = playsOnce
        ? 0
        : framesFor(Math.max(own.settlesIn, ownTransient, isIntro ? own.oneShotsEnd : 0));
      const wait = Math.max(lead, framesFor(Math.max(others.settlesIn, others.summary.settlesAt)));
      if (wait === 0 || settings.warmupFrames >= most) return settled;
      settings = {
        ...settings,
        warmupFrames: Math.min(most, settings.warmupFrames + Math.max(wait, settings.warmupFrames >> 1)),
        leadFrames: Math.min(most, (settings.leadFrames ?? 0) + lead),
        // Clocks that have something to get past must not be put back.
        rewinds: settings.rewinds && Math.max(ownTransient, others.summary.settlesAt) <= step,
      };
    }
  }

  lengthOf(settled: MotionAnalysis): Length {
    const { duration, loop, timing, waves } = this.spanOf(settled);
    const { playing } = settled;
    if (duration <= this.longest) return { duration, loop, timing, waves, playing };
    return {
      duration: this.longest,
      loop,
      timing: timing === 'open' ? timing : 'given',
      waves: undefined,
      playing,
    };
  }

  private spanOf(settled: MotionAnalysis): Span {
    const { settings, own } = settled;
    if (own.oneShots.length > 0) {
      const holds = own.oneShots.some(({ animation }) => animation?.definition.loop);
      const duration = Math.max(this.finishTime(settings, own.oneShots), own.summary.endsAt);
      return { duration: roundSeconds(duration), loop: holds && 'hold_on_last_frame', timing: 'once' };
    }
    const transient = roundSeconds(transientTime(settled));
    if (transient === 0) return this.loopLength(settled);
    if (settings.subject) return { duration: transient, loop: 'hold_on_last_frame', timing: 'once' };
    // A scenario goes on after its last change, to show where that leads.
    return { duration: transient + OPEN_SECONDS, loop: false, timing: 'once' };
  }

  /** When the last of the one-shots ends on its real clock. */
  private finishTime(settings: RunSettings, oneShots: readonly PlayerNode[]): number {
    const longest = Math.max(...oneShots.map(({ animation }) => animation?.definition.length ?? 0));
    const isPlain = ({ animation, weight }: PlayerNode): boolean =>
      !animation?.timeUpdate && !animation?.startDelay && !weight?.reads.length;
    if (oneShots.every(isPlain)) return longest;

    const dryRun = this.simulator.dryRun(settings);
    dryRun.advance(settings.warmupFrames);
    const ends = (): (number | undefined)[] => oneShots.map((player) => dryRun.finishedAt(player));
    const longestWait = Math.min(longest, LONGEST_WAVE * 10) + LONGEST_WAIT;
    while (ends().includes(undefined) && dryRun.frame * settings.step < longestWait)
      dryRun.advance(Math.ceil(1 / settings.step));
    // A clock of its own sums in f32, so the last digits are noise.
    const times = ends().flatMap((end) => (end === undefined ? [] : [Number(end.toPrecision(5))]));
    return Math.max(...times, 0) || longest;
  }

  private loopLength({ settings, own, others }: MotionAnalysis): Span {
    const mayChange = [own, others].some(
      ({ mayChangeState, settlesIn, summary }) =>
        mayChangeState || settlesIn > 0 || summary.settlesAt > settings.step,
    );
    const changes = mayChange ? findStateCycle(this.simulator, settings) : undefined;
    const cycle = changes?.period ? [{ period: changes.period, swing: 0, total: 0 }] : [];
    const waves = [...cycle, ...own.summary.largestFirst(), ...others.summary.largestFirst()];
    const usable = waves.filter(({ period }) => period <= LONGEST_WAVE || this.isKeyLength(period));
    const isUnsettled =
      others.oneShots.length > 0 || (mayChange && (!settings.rewinds || changes !== undefined));
    const irregular =
      own.summary.irregular ||
      others.summary.irregular ||
      usable.length < waves.length ||
      (isUnsettled && cycle.length === 0);
    if (usable.length === 0) {
      if (irregular) return { duration: OPEN_SECONDS, loop: true, timing: 'open' };
      return {
        duration: 0,
        loop: (settings.alone ? settings.subject?.animation?.definition.loop : undefined) ?? true,
        timing: 'still',
      };
    }
    const { seconds, coversAll } = commonPeriod(usable, this.longest);
    if (!irregular)
      return { duration: seconds, loop: true, timing: coversAll ? 'period' : 'main-period', waves: usable };
    // What never repeats gets some time to show, unless a loop of the subject's own is what the clip is about.
    const wanted = settings.rewinds && own.summary.waves.length === 0 ? Math.ceil(OPEN_SECONDS / seconds) : 1;
    const laps = Math.max(Math.min(wanted, Math.floor(this.longest / seconds)), 1);
    return { duration: roundSeconds(seconds * laps), loop: true, timing: 'main-period' };
  }

  private isKeyLength(period: number): boolean {
    return this.simulator.program.subjects.some(
      ({ animation }) => animation && Math.abs(animation.definition.length - period) < 1e-3,
    );
  }
}

/** Whether a state takes a pose, such as lying down, and then stays in it with a loop of its own running. */
function leadsIntoLoop({ settings: { subject, heldState }, own }: MotionAnalysis): boolean {
  if (!subject || heldState === undefined || own.oneShots.length === 0 || own.oneShotsEnd > LONGEST_WARMUP)
    return false;
  const leavesWhenDone = subject.states[heldState].conditions.some(
    ({ reads }) => reads.includes(Slot.AllFinished) || reads.includes(Slot.AnyFinished),
  );
  return (
    !leavesWhenDone && own.oneShots.every(({ animation }) => animation?.definition.loop) && own.summary.swings
  );
}

/** How long a ramp, or a subject that comes to rest by itself, takes; 0 if there is neither. */
function transientTime({ settings, own, others }: MotionAnalysis): number {
  // A ramp that the subject ignores must not cut its loop short.
  const ramp = (settings.subject ? own : others).summary.endsAt;
  const seconds = Math.max(ramp, own.summary.isStill && !settings.leadFrames ? own.summary.settlesAt : 0);
  return seconds > settings.step ? seconds : 0;
}

/** An entity that keeps its states for this many seconds counts as keeping them. */
const QUIET_SECONDS = 5;

/**
 * Conditions that vary may still never hold, so this watches. Gives nothing if no state changes, and
 * otherwise the period in which the changes repeat, if they do.
 */
export function findStateCycle(simulator: Simulator, settings: RunSettings): { period?: number } | undefined {
  const { players, compiler } = simulator.program;
  const controllers = players.filter(({ states }) => states.length > 0);
  let dryRun = simulator.dryRun(settings);
  /** Each controller's state, and how often that has been entered. */
  const statesAfter = (frames: number): number[] => {
    dryRun.advance(frames);
    const numbers: number[] = [];
    for (let index = 0; index < controllers.length; index++) {
      const state = dryRun.currentState(controllers[index]);
      numbers.push(state.index, dryRun.timesEntered(state));
    }
    return numbers;
  };
  /** Names the states that were entered between two frames. */
  const entriesBetween = (before: readonly number[], after: readonly number[]): string => {
    let entries = '';
    for (let at = 0; at < after.length; at += 2)
      if (after[at] !== before[at] || after[at + 1] !== before[at + 1]) entries += `${at}:${after[at]} `;
    return entries;
  };
  const first = statesAfter(settings.warmupFrames + 1);
  if (!entriesBetween(first, statesAfter(Math.ceil(QUIET_SECONDS / settings.step)))) return undefined;
  if (compiler.graph.hasDraws) return {};

  dryRun = simulator.dryRun(settings);
  const most = Math.floor(LONGEST_COMMON_PERIOD / settings.step);
  let states = statesAfter(settings.warmupFrames + 1);
  const entered = Array.from({ length: 2 * most }, () => entriesBetween(states, (states = statesAfter(1))));
  for (let frames = 1; frames <= most; frames++) {
    if (entered.every((entry, frame) => frame < frames || entry === entered[frame - frames]))
      return { period: frames * settings.step };
  }
  return {};
}
