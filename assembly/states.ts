import { BEFORE_ALL_EVENTS } from './clock';
import { logEvent } from './events';
import { evaluate } from './frame-interpreter';
import { NO_SCRIPT, Phase, Player, SavedVariable, Slot, State, Transition } from './generated';
import { List } from './list';
import { getSlot, isNull, setSlot } from './memory';

// One controller's states: entering and leaving them, and what they show to Molang.

export function resetPlayer(player: Player): void {
  player.phase = Phase.Unstarted;
  player.time = 0;
  player.firedUpTo = BEFORE_ALL_EVENTS;
  player.finished = 0;
  player.frozen = 0;
  player.current = player.fading = changetype<State>(0);
}

/** Leaves the current state, if there is one, and enters `next`. */
export function switchState(controller: Player, next: State, fades: bool): void {
  const last = controller.current;
  controller.fading = changetype<State>(0);
  if (!isNull(last)) {
    publish(last);
    evaluate(last.onExit);
    // A state that is entered again has one set of clocks, so it cannot fade into itself.
    if (fades && last != next && last.fade.length > 0) controller.fading = last;
  }
  controller.current = next;
  controller.time = next.time = 0;
  next.entries++;
  for (let index = 0; index < next.players.length; index++) resetPlayer(next.players.at<Player>(index));
  noteFinished(next);
  publish(next);
  logEntry(next);
  evaluate(next.onEntry);
}

export function logEntry(state: State): void {
  for (let index = 0; index < state.entryEvents.length; index++) logEvent(state.entryEvents.at<i32>(index));
}

/** The target of the first transition that holds, or null. */
export function chooseTransition(state: State): State {
  let target = changetype<State>(0);
  publish(state);
  exposeVariables(state);
  for (let index = 0; index < state.transitions.length && isNull(target); index++) {
    const transition = state.transitions.at<Transition>(index);
    if (evaluate(transition.condition) != 0) target = transition.target;
  }
  hideVariables(state);
  return target;
}

export function noteFinished(state: State): void {
  let finished = 0;
  for (let index = 0; index < state.players.length; index++)
    finished += state.players.at<Player>(index).finished;
  state.allFinished = i32(finished == state.players.length);
  state.anyFinished = i32(finished > 0);
}

/** Sets the queries that speak of the state at hand; with null, of none. */
export function publish(state: State): void {
  const none = isNull(state);
  setSlot(Slot.StateTime, none ? 0 : <f32>state.time);
  setSlot(Slot.AllFinished, none ? 0 : <f32>state.allFinished);
  setSlot(Slot.AnyFinished, none ? 0 : <f32>state.anyFinished);
}

export function exposeVariables(state: State): void {
  if (state.expose != NO_SCRIPT) saveAndExpose(state);
}

function saveAndExpose(state: State): void {
  publish(state);
  for (let index = 0; index < state.variables.length; index++) {
    const saved = state.variables.at<SavedVariable>(index);
    saved.value = getSlot(saved.slot);
    saved.isSet = getSlot(saved.slot + 1);
  }
  evaluate(state.expose);
}

export function hideVariables(state: State): void {
  for (let index = 0; index < state.variables.length; index++) {
    const saved = state.variables.at<SavedVariable>(index);
    setSlot(saved.slot, saved.value);
    setSlot(saved.slot + 1, saved.isSet);
  }
}

export function fadeLength(fade: List): f32 {
  return fade.at<f32>(fade.length - 2);
}

/** The weight of the state being left. */
export function fadeWeight(fade: List, time: f32): f32 {
  let next = 0;
  while (next < fade.length - 2 && fade.at<f32>(next) <= time) next += 2;
  if (next == 0) return fade.at<f32>(1);
  const fromTime = fade.at<f32>(next - 2);
  const fromWeight = fade.at<f32>(next - 1);
  return (
    fromWeight + ((time - fromTime) / (fade.at<f32>(next) - fromTime)) * (fade.at<f32>(next + 1) - fromWeight)
  );
}
