import type { PlayerNode } from '../../link/program.js';
import type { RunSettings } from '../simulator.js';
import { SignalSummary } from './signal-summary.js';
import { FURTHEST_SETTLING } from './signal.js';

/** What one part of a run does from frame 0 on. */
export class PartMotion {
  readonly summary = new SignalSummary();
  /** The one-shots that are under way or about to start. */
  readonly oneShots: PlayerNode[] = [];
  /** Seconds until the last of them ends, roughly. */
  oneShotsEnd = 0;
  /** Seconds until its controllers, fades and delays may have come to rest. */
  pending = 0;
  /** Whether a controller may keep changing state. */
  restless = false;
  playsAnything = false;

  waitFor(seconds: number): void {
    // What lies beyond any warm-up is not waited for.
    if (seconds > FURTHEST_SETTLING) this.restless = true;
    else if (seconds > this.pending) this.pending = seconds;
  }
}

/** For a run's subject, and for the rest of the entity. */
export interface MotionAnalysis {
  readonly settings: RunSettings;
  readonly own: PartMotion;
  readonly others: PartMotion;
}
