/* eslint-disable @typescript-eslint/no-unused-vars */
import { Clock, Player, StateStatus } from './generated';

/**
 * Who runs the control pass: the baker, or the live VM. The pass takes its client as a type, so these calls
 * are resolved when compiling, and one that does nothing costs nothing. A client must also have:
 *
 * - `seconds`, the time since the last frame;
 * - `addStep(step, weight)`, for each step of the frame's pose, in order;
 * - `logEvent(id)`.
 *
 * The methods below let the entity run freely. The baker replaces them, to hold it in a state and to watch it.
 */
@unmanaged
export class FreeRunningClient {
  /** Whether a player is left out of the tree. */
  skips(player: Player): bool {
    return false;
  }

  /** Whether the client has seen to a controller's state on this frame, so that it takes no transition. */
  steers(controller: Player): bool {
    return false;
  }

  /** Whether a one-shot that would end during the next step ends now. */
  landsOnEnd(): bool {
    return false;
  }

  /** Comes before a controller plays its states. What it returns is handed to `afterStates`. */
  beforeStates(): i32 {
    return 0;
  }

  afterStates(controller: Player, mark: i32): void {}

  /** With 1 before a state that is fading out is played, and with -1 after. */
  noteFadingOut(change: i32): void {}

  notePlay(player: Player): void {}

  noteEntry(state: StateStatus): void {}

  /** The animation reached its length `framesAgo` before this frame, which is at most 1. */
  noteFinish(clock: Clock, framesAgo: f64): void {}
}
