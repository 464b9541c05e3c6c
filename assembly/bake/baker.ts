import { FreeRunningClient } from '../client';
import { BEFORE_ALL_EVENTS } from '../clock';
import { Clock, Loop, Phase, Player, State, StateStatus, Step } from '../generated';
import { List } from '../list';
import { isNull } from '../memory';
import { finishFrame, play, playAll, runScripts } from '../playback';
import { logEntry, NO_STATE, resetPlayer, switchState } from '../states';
import { clockOf, controllerStatus, entity, playerStatus } from '../status';
import { logEvent } from './events';
import { frame, nextFrame, run } from './run';
import { addStep, endFrame } from './sequencer';

// What a bake adds to the control pass: it holds a controller in a state, plays a subject that the entity would
// not, rewinds loops after the warm-up, and keeps notes for the planner.

/** How many states have been entered in this run. */
export let stateEntries = 0;
/** How often the subject's short name has been played, not counting states that are fading out. */
let subjectPlays = 0;
let subjectStandsAlone = false;
let fadingOut = 0;

export function beginBaker(): void {
  subjectStandsAlone = false;
  stateEntries = fadingOut = 0;
}

export function bakeFrame(): void {
  runScripts(run.inputs, <f32>((frame - run.firstFrame) * run.step), <f32>(frame * run.step), <f32>run.step);
  if (frame == 0 && run.rewinds) {
    rewindAll(run.roots);
    if (!isNull(run.subject)) rewind(run.subject);
  }
  subjectPlays = 0;
  playAll<Baker>(run.roots, NO_STATE, 1, 1);
  if (frame == run.enterFrame) subjectStandsAlone = subjectPlays == 0 && !isNull(run.subject);
  if (subjectStandsAlone) play<Baker>(run.subject, 1, 1);
  finishFrame<Baker>();
  endFrame();
  nextFrame();
}

@unmanaged
class Baker extends FreeRunningClient {
  get seconds(): f64 {
    return run.step;
  }

  addStep(step: Step, weight: f32): void {
    addStep(step, weight);
  }

  logEvent(id: i32): void {
    logEvent(id);
  }

  skips(player: Player): bool {
    return subjectStandsAlone && isSubject(player);
  }

  steers(player: Player): bool {
    const controller = controllerStatus(player);
    if (!isSubject(player) || run.heldState < 0) return controller.frozen != 0;
    const held = player.states.at(run.heldState);
    if (frame >= run.enterFrame) {
      if (!controller.frozen) switchState<Baker>(controller, held, false);
      else if (frame == 0) logEntry<Baker>(held);
      controller.frozen = 1;
      return true;
    }
    // During the warm-up the held controller finds its own way to its state, and then stays there.
    if (isNull(controller.current)) switchState<Baker>(controller, player.initial, false);
    return controller.current == held;
  }

  /** A delay or a clock of its own can put a one-shot's end up to a step away from the clip's last frame. */
  landsOnEnd(): bool {
    return run.landsOnEnd != 0 && frame == run.frameCount - 1;
  }

  beforeStates(): i32 {
    return subjectPlays;
  }

  afterStates(player: Player, playsBefore: i32): void {
    // A controller that plays the held one has to stay where it is too.
    if (subjectPlays > playsBefore && frame >= run.enterFrame) controllerStatus(player).frozen = 1;
    if (isSubject(player) && fadingOut == 0) subjectPlays++;
  }

  noteFadingOut(change: i32): void {
    fadingOut += change;
  }

  notePlay(player: Player): void {
    playerStatus(player).playedAt = entity.frames;
    if (!isSubject(player) || isNull(player.animation) || fadingOut > 0) return;
    // An animation that the entity has played all along starts again, as a held state does.
    if (frame == run.enterFrame) resetPlayer(player);
    subjectPlays++;
  }

  noteEntry(state: StateStatus): void {
    state.entries++;
    stateEntries++;
  }

  noteFinish(clock: Clock, framesAgo: f64): void {
    clock.finishedAt = (frame - framesAgo) * run.step;
  }
}

function isSubject(player: Player): bool {
  return !isNull(run.subject) && player.playable == run.subject.playable;
}

function rewindAll(players: List<Player>): void {
  for (let index = 0; index < players.length; index++) rewind(players.at(index));
}

/** Starts the loops under a player again. Those of other states start again anyway when they are entered. */
function rewind(player: Player): void {
  if (isNull(player.animation)) {
    rewindState(controllerStatus(player).current);
    rewindState(controllerStatus(player).fading);
    return;
  }
  const clock = clockOf(player);
  if (player.animation.loop != Loop.Repeat || clock.phase <= Phase.Delayed) return;
  clock.phase = Phase.Rewound;
  clock.time = 0;
  clock.firedUpTo = BEFORE_ALL_EVENTS;
}

function rewindState(state: State): void {
  if (!isNull(state)) rewindAll(state.players);
}
