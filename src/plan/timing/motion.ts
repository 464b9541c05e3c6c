import type { PlayerNode } from '../../link/program.js';
import type { Animation } from '../../pack/model.js';
import type { RunSettings } from '../simulator.js';
import type { Wave } from './periods.js';
import type { Signal } from './signal.js';
import { LONGEST_WARMUP } from './signal.js';

/** What one part of a run does from frame 0 on. */
export class Motion {
  readonly summary = new SignalSummary();
  /** The one-shots that are under way or about to start. */
  readonly oneShots: PlayerNode[] = [];
  /** Seconds until the last of them ends, roughly. */
  oneShotsEnd = 0;
  /** Seconds until its controllers, fades and delays may have come to rest. */
  settlesIn = 0;
  /** Whether a controller may keep changing state. */
  mayChangeState = false;
  playsAnything = false;

  waitFor(seconds: number): void {
    // What lies beyond any warm-up is not waited for.
    if (seconds > LONGEST_WARMUP) this.mayChangeState = true;
    else if (seconds > this.settlesIn) this.settlesIn = seconds;
  }
}

/** For a run's subject, and for the rest of the entity. */
export interface MotionAnalysis {
  readonly settings: RunSettings;
  readonly own: Motion;
  readonly others: Motion;
  /** The animations of both that have a weight. */
  readonly playing: Animation[];
}

/** For a wave whose swing cannot be told. */
const USUAL_SWING = 10;

/** All that moves in some part of a pose. */
export class SignalSummary {
  /** One for each period. */
  readonly waves: Wave[] = [];
  irregular = false;
  /** See `Signal`. */
  endsAt = 0;
  settlesAt = 0;

  get isStill(): boolean {
    return this.waves.length === 0 && !this.irregular;
  }

  /** Whether some wave shows in the pose. */
  get swings(): boolean {
    return this.waves.some(({ swing }) => swing > 0);
  }

  /** Among equals the slowest comes first, since it is the likeliest to hold the others. */
  largestFirst(): Wave[] {
    const waves = this.waves.filter(({ period }) => period > 0);
    return waves.length < 2 ? waves : waves.sort((a, b) => b.total - a.total || b.period - a.period);
  }

  /** `prominence` is what a change of 1 in the value amounts to, beside a turn of one degree. */
  add(signal: Signal, prominence: number): void {
    const { periods, main, swing } = signal;
    // A wave whose height keeps changing has no period to loop on.
    for (let index = 0; index < periods.length && !signal.irregular; index++) {
      const period = periods[index];
      this.addWave(period, period !== main ? 0 : Number.isFinite(swing) ? swing * prominence : USUAL_SWING);
    }
    this.note(signal.irregular || signal.slope !== 0, signal.endsAt, signal.settlesAt);
  }

  include({ waves, irregular, endsAt, settlesAt }: SignalSummary): void {
    for (let index = 0; index < waves.length; index++)
      this.addWave(waves[index].period, waves[index].swing, waves[index].total);
    this.note(irregular, endsAt, settlesAt);
  }

  note(irregular: boolean, endsAt: number, settlesAt: number): void {
    if (irregular) this.irregular = true;
    if (endsAt > this.endsAt) this.endsAt = endsAt;
    if (settlesAt > this.settlesAt) this.settlesAt = settlesAt;
  }

  private addWave(period: number, swing: number, total = swing): void {
    const { waves } = this;
    let index = 0;
    while (index < waves.length && waves[index].period !== period) index++;
    const known = waves[index];
    waves[index] = known
      ? { period, swing: Math.max(known.swing, swing), total: known.total + total }
      : { period, swing, total };
  }
}
