import { evaluate } from './frame-interpreter';
import { ControllerStatus, NO_SCRIPT, Phase, Player, Slot, State, StateStatus } from './generated';
import { List } from './list';
import { isNull, setSlot, slotAddress } from './memory';
import { clockOf, controllerStatus, entity, playerStatus, stateStatus } from './status';

// One controller's states: entering and leaving them, and what they show to Molang.

export const NO_STATE = changetype<State>(0);

export function resetPlayer(player: Player): void {
  const status = playerStatus(player);
  status.time = 0;
  status.finished = 0;
  if (isNull(player.animation)) {
    const controller = controllerStatus(player);
    controller.frozen = 0;
    controller.current = controller.fading = controller.previous = NO_STATE;
  } else clockOf(player).phase = Phase.Unstarted;
}

/** Leaves the current state, if there is one, and enters `next`. */
export function switchState<Client>(controller: ControllerStatus, next: State, fades: bool): void {
  const last = controller.current;
  controller.fading = NO_STATE;
  if (!isNull(last)) {
    publish(last);
    evaluate(last.onExit);
    // A state that is entered again has one set of clocks, so it cannot fade into itself.
    if (fades && last != next && last.fade.length > 0) controller.fading = last;
  }
  const status = stateStatus(next);
  controller.current = next;
  controller.time = status.time = 0;
  status.finishedPlayers = 0;
  changetype<Client>(0).noteEntry(status);
  for (let index = 0; index < next.players.length; index++) resetPlayer(next.players.at(index));
  publish(next);
  logEntry<Client>(next);
  evaluate(next.onEntry);
}

export function logEntry<Client>(state: State): void {
  for (let index = 0; index < state.entryEvents.length; index++)
    changetype<Client>(0).logEvent(state.entryEvents.at(index));
}

/** Takes the first of the current state's transitions that holds, if one does. */
export function followTransition<Client>(controller: ControllerStatus): void {
  const state = controller.current;
  const transitions = state.transitions;
  let index = 0;
  publish(state);
  exposeVariables(state);
  while (index < transitions.length && evaluate(transitions.at(index).condition) == 0) index++;
  hideVariables(state);
  if (index == transitions.length) return;
  controller.previous = state;
  controller.transition = index;
  controller.switchedAt = entity.frames;
  switchState<Client>(controller, transitions.at(index).target, true);
}

export function countFinished(state: State): void {
  let finished = 0;
  for (let index = 0; index < state.players.length; index++)
    finished += playerStatus(state.players.at(index)).finished;
  stateStatus(state).finishedPlayers = finished;
}

export function allFinished(state: State): bool {
  return stateStatus(state).finishedPlayers == state.players.length;
}

/** Sets the queries that speak of the state at hand; with `NO_STATE`, of none. */
export function publish(state: State): void {
  let time: f32 = 0;
  let all: f32 = 0;
  let any: f32 = 0;
  if (!isNull(state)) {
    const status = stateStatus(state);
    time = <f32>status.time;
    if (status.finishedPlayers == state.players.length) all = 1;
    if (status.finishedPlayers > 0) any = 1;
  }
  setSlot(Slot.StateTime, time);
  setSlot(Slot.AllFinished, all);
  setSlot(Slot.AnyFinished, any);
}

export function exposeVariables(state: State): void {
  if (state.expose != NO_SCRIPT) saveAndExpose(state);
}

function saveAndExpose(state: State): void {
  publish(state);
  for (let index = 0; index < state.variables.length; index++)
    store<u64>(savedVariable(state, index), load<u64>(slotAddress(state.variables.at(index))));
  evaluate(state.expose);
}

export function hideVariables(state: State): void {
  for (let index = 0; index < state.variables.length; index++)
    store<u64>(slotAddress(state.variables.at(index)), load<u64>(savedVariable(state, index)));
}

/** Where a variable's two words, its value and whether it is set, are kept while the state hides it. */
function savedVariable(state: State, index: i32): usize {
  return changetype<usize>(stateStatus(state)) + offsetof<StateStatus>() + (index << 3);
}

export function fadeLength(fade: List<f32>): f32 {
  return fade.at(fade.length - 2);
}

/** The weight of the state being left. */
export function fadeWeight(fade: List<f32>, time: f32): f32 {
  let next = 0;
  while (next < fade.length - 2 && fade.at(next) <= time) next += 2;
  if (next == 0) return fade.at(1);
  const fromTime = fade.at(next - 2);
  const fromWeight = fade.at(next - 1);
  return fromWeight + ((time - fromTime) / (fade.at(next) - fromTime)) * (fade.at(next + 1) - fromWeight);
}
