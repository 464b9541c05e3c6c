import { FURTHEST_SETTLING } from './motion.js';
import { Movement } from './movement.js';
import type { PlayerNode, Take } from './program.js';

/** What one part of a take does from frame 0 on. */
export class Outlook {
  readonly movement = new Movement();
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

/** For a take's subject, and for the rest of the entity. */
export interface Forecast {
  readonly take: Take;
  readonly own: Outlook;
  readonly others: Outlook;
}
