import { advanceClock, finite } from './clock';
import { evaluate, resetLoopCount } from './frame-interpreter';
import { NO_SCRIPT, Player, Slot, State } from './generated';
import { List } from './list';
import { image, isNull, setSlot } from './memory';
import {
  allFinished,
  countFinished,
  exposeVariables,
  fadeLength,
  fadeWeight,
  followTransition,
  hideVariables,
  NO_STATE,
  publish,
  switchState,
} from './states';
import { clockOf, controllerStatus, entity, stateStatus } from './status';

// The control pass: one frame of the entity in hand, from its inputs down to the list of steps that pose it.
// A client (see client.ts) calls `runScripts`, `playAll` and `finishFrame`, in that order.
//
// Two weights go down the tree. `gate` is the product of the entries' own weights, and at 0 it pauses what
// is below. `weight` also has the cross-fades in it, so a state's clocks run from the frame it is entered on.

const SMALLEST_WEIGHT: f32 = f32.EPSILON;

/** Starts the entity's next frame. `inputs` is the script that gives the inputs their values. */
export function runScripts(inputs: i32, lifeTime: f32, clipTime: f32, seconds: f32): void {
  const isFirst = entity.frames++ == 0;
  resetLoopCount();
  setSlot(Slot.LifeTime, lifeTime);
  setSlot(Slot.ClipTime, clipTime);
  setSlot(Slot.DeltaTime, isFirst ? 0 : seconds);
  evaluate(inputs);
  if (isFirst) {
    evaluate(image.initialize);
    evaluate(inputs);
  }
  evaluate(image.preAnimation);
}

export function finishFrame<Client>(): void {
  publish(NO_STATE);
  if (!isNull(image.renderStep)) changetype<Client>(0).addStep(image.renderStep, 1);
}

export function playAll<Client>(players: List<Player>, state: State, gate: f32, weight: f32): void {
  // It stays published until a controller publishes a state of its own.
  let isPublished = false;
  for (let index = 0, count = players.length; index < count; index++) {
    const player = players.at(index);
    if (changetype<Client>(0).skips(player)) continue;
    const isController = isNull(player.animation);
    if (!isPublished && (player.weight != NO_SCRIPT || !isController)) {
      publish(state);
      isPublished = true;
    }
    const own: f32 = player.weight == NO_SCRIPT ? 1 : finite(evaluate(player.weight));
    if (!(gate * own > SMALLEST_WEIGHT)) continue;
    play<Client>(player, gate * own, weight * own);
    if (isController) isPublished = false;
  }
}

export function play<Client>(player: Player, gate: f32, weight: f32): void {
  changetype<Client>(0).notePlay(player);
  if (isNull(player.animation)) playController<Client>(player, gate, weight);
  else playAnimation<Client>(player, weight);
}

function playAnimation<Client>(player: Player, weight: f32): void {
  const animation = player.animation;
  // A blend_weight that reads the clock cannot also pause it: at 0 it would never start.
  let own: f32 =
    animation.weightReadsClock || animation.blendWeight == NO_SCRIPT
      ? 1
      : finite(evaluate(animation.blendWeight));
  if (own > SMALLEST_WEIGHT && advanceClock<Client>(animation, clockOf(player))) {
    if (animation.weightReadsClock) own = finite(evaluate(animation.blendWeight));
    if (weight * own > SMALLEST_WEIGHT && !isNull(animation.step))
      changetype<Client>(0).addStep(animation.step, weight * own);
  }
  setSlot(Slot.AnimTime, 0);
}

function playController<Client>(player: Player, gate: f32, weight: f32): void {
  const client = changetype<Client>(0);
  const controller = controllerStatus(player);
  updateController<Client>(player);
  const mark = client.beforeStates();
  const fading = controller.fading;
  if (isNull(fading)) {
    // Most of the time most controllers wait in a state that plays nothing.
    if (controller.current.players.length > 0) playState<Client>(controller.current, gate, weight);
  } else {
    const leaving = fadeWeight(fading.fade, <f32>controller.time);
    const apart = fading.fadesByShortestPath != 0;
    if (apart) client.addStep(image.saveStep, 1);
    client.noteFadingOut(1);
    playState<Client>(fading, gate, apart ? weight : weight * leaving);
    client.noteFadingOut(-1);
    if (apart) client.addStep(image.swapStep, 1);
    playState<Client>(controller.current, gate, apart ? weight : weight * (1 - leaving));
    if (apart) client.addStep(image.mergeStep, 1 - leaving);
  }
  controller.finished = i32(allFinished(controller.current));
  client.afterStates(player, mark);
}

function updateController<Client>(player: Player): void {
  const client = changetype<Client>(0);
  const controller = controllerStatus(player);
  if (!isNull(controller.current)) {
    controller.time += client.seconds;
    stateStatus(controller.current).time += client.seconds;
    if (!isNull(controller.fading)) stateStatus(controller.fading).time += client.seconds;
  }
  if (!client.steers(player)) {
    if (isNull(controller.current)) switchState<Client>(controller, player.initial, false);
    if (controller.current.transitions.length > 0) followTransition<Client>(controller);
  }
  if (!isNull(controller.fading) && <f32>controller.time >= fadeLength(controller.fading.fade))
    controller.fading = NO_STATE;
}

function playState<Client>(state: State, gate: f32, weight: f32): void {
  if (state.players.length == 0) return;
  exposeVariables(state);
  playAll<Client>(state.players, state, gate, weight);
  hideVariables(state);
  countFinished(state);
}
