import type { Forecast, Forecaster, Outlook } from './forecast.js';
import { FURTHEST_SETTLING } from './motion.js';
import { commonPeriod, LONGEST_WAVE, tidy, type Wave } from './periods.js';
import type { PlayerNode, Stage, Take } from './program.js';

/** The length of a clip whose motion never repeats. */
export const OPEN_SECONDS = 5;
/** How long a one-shot with a clock of its own is waited for, beyond its length. */
const LONGEST_WAIT = 60;

export interface Length {
  readonly duration: number;
  readonly loop: boolean | 'hold_on_last_frame';
  readonly timing: 'given' | 'still' | 'once' | 'period' | 'main-period' | 'open';
}

/** A take at the nominal frame rate, with its warm-up decided, and how long it lasts. */
export interface TimedTake extends Length {
  readonly take: Take;
}

/** Decides when a take has settled, and how long it lasts from there. */
export class Timer {
  constructor(
    private readonly stage: Stage,
    private readonly forecaster: Forecaster,
  ) {}

  /** With `settles`, the warm-up grows from the take's own until the entity is at rest. */
  time(start: Take, settles: boolean): TimedTake {
    const { step } = start;
    const framesFor = (seconds: number): number => (seconds > 0 ? Math.floor(seconds / step + 1e-6) + 1 : 0);
    const most = start.warmupFrames + framesFor(FURTHEST_SETTLING);
    let take: Take = { ...start, rewinds: settles };
    for (;;) {
      const forecast = this.forecaster.forecast(take);
      const { own, others } = forecast;
      const once = this.onceLength(take, forecast);
      // The subject of a clip that plays once starts at frame 0. That of a loop may start earlier, to settle.
      const lead = once ? 0 : framesFor(Math.max(own.pending, own.movement.settlesAt));
      const wait = Math.max(lead, framesFor(Math.max(others.pending, others.movement.settlesAt)));
      if (!settles || wait === 0 || take.warmupFrames >= most) {
        const isRestless =
          own.restless || others.restless || (wait > 0 && settles && !this.onlyVariablesPend(forecast));
        return { take, ...(once ?? this.loopLength(take, forecast, isRestless)) };
      }
      // Clocks that have something to get past must not be put back.
      const isPassing = Math.max(once ? 0 : own.movement.settlesAt, others.movement.settlesAt) > step;
      take = {
        ...take,
        warmupFrames: Math.min(most, take.warmupFrames + Math.max(wait, take.warmupFrames >> 1)),
        leadFrames: Math.min(most, (take.leadFrames ?? 0) + lead),
        rewinds: take.rewinds && !isPassing,
      };
    }
  }

  private onlyVariablesPend({ own, others }: Forecast): boolean {
    return own.pending === 0 && others.oneShots.length === 0 && others.pending <= 1;
  }

  private onceLength(take: Take, { own, others }: Forecast): Length | undefined {
    if (own.oneShots.length > 0) {
      const holds = own.oneShots.some(({ animation }) => animation?.definition.loop);
      const duration = Math.max(this.finishTime(take, own.oneShots), own.movement.endsAt);
      return { duration: tidy(duration), loop: holds && 'hold_on_last_frame', timing: 'once' };
    }
    // A ramp that the subject ignores must not cut its loop short.
    const ramp = take.subject ? own.movement.endsAt : others.movement.endsAt;
    const comesToRest = own.movement.isStill && !take.leadFrames ? own.movement.settlesAt : 0;
    const duration = Math.max(ramp, comesToRest);
    if (duration <= take.step) return undefined;
    if (take.subject) return { duration: tidy(duration), loop: 'hold_on_last_frame', timing: 'once' };
    // A scenario goes on after its last change, to show where that leads.
    return {
      duration: tidy(duration) + this.loopLength(take, { own, others }, true).duration,
      loop: false,
      timing: 'once',
    };
  }

  /** When the last of the one-shots ends on its real clock. */
  private finishTime(take: Take, oneShots: readonly PlayerNode[]): number {
    const longest = Math.max(...oneShots.map(({ animation }) => animation?.definition.length ?? 0));
    const isPlain = ({ animation, weight }: PlayerNode): boolean =>
      !animation?.timeUpdate && !animation?.startDelay && !weight?.reads.length;
    if (oneShots.every(isPlain) || longest > LONGEST_WAVE) return longest;

    const rehearsal = this.stage.rehearse(take);
    rehearsal.advance(take.warmupFrames);
    const ends = (): (number | undefined)[] => oneShots.map((player) => rehearsal.status(player).finishedAt);
    while (ends().includes(undefined) && rehearsal.frame * take.step < longest + LONGEST_WAIT)
      rehearsal.advance(Math.ceil(1 / take.step));
    // A clock of its own sums in f32, so the last digits are noise.
    const times = ends().flatMap((end) => (end === undefined ? [] : [Number(end.toPrecision(5))]));
    return Math.max(...times, 0) || longest;
  }

  private loopLength({ subject }: Take, { own, others }: Forecast, isRestless: boolean): Length {
    const waves = [...wavesOf(own), ...wavesOf(others)];
    const usable = waves.filter(({ period }) => period <= LONGEST_WAVE || this.isKeyLength(period));
    const irregular =
      isRestless || own.movement.irregular || others.movement.irregular || usable.length < waves.length;
    if (usable.length === 0) {
      if (irregular) return { duration: OPEN_SECONDS, loop: true, timing: 'open' };
      return { duration: 0, loop: subject?.animation?.definition.loop ?? true, timing: 'still' };
    }
    const { seconds, coversAll } = commonPeriod(usable);
    // What never repeats gets some time to show, unless a loop of the subject's own is what the clip is about.
    const laps = irregular && own.movement.periods.size === 0 ? Math.ceil(OPEN_SECONDS / seconds) : 1;
    return {
      duration: tidy(seconds * laps),
      loop: true,
      timing: coversAll && !irregular ? 'period' : 'main-period',
    };
  }

  private isKeyLength(period: number): boolean {
    return this.stage.program.subjects.some(
      ({ animation }) => animation && Math.abs(animation.definition.length - period) < 1e-3,
    );
  }
}

/** The largest first; among equals the slowest, since it is the likeliest to hold the others. */
function wavesOf({ movement }: Outlook): Wave[] {
  const waves = [...movement.periods].map(([period, swing]) => ({ period, swing }));
  return waves.filter(({ period }) => period > 0).sort((a, b) => b.swing - a.swing || b.period - a.period);
}
