import { advanceClock, BEFORE_ALL_EVENTS, finite } from './clock';
import { evaluate, resetSteps } from './frame-interpreter';
import { Loop, NO_SCRIPT, Phase, Player, Slot, State } from './generated';
import { List } from './list';
import { frame, image, isNull, nextFrame, run, setSlot } from './memory';
import { addStep, endFrame } from './sequencer';
import {
  chooseTransition,
  exposeVariables,
  fadeLength,
  fadeWeight,
  hideVariables,
  logEntry,
  noteFinished,
  publish,
  switchState,
} from './states';

// The control pass: one frame of the entity, from its inputs down to the list of steps that pose it.
//
// Two weights go down the tree. `gate` is the product of the entries' own weights, and at 0 it pauses what
// is below. `weight` also has the cross-fades in it, so a state's clocks run from the frame it is entered on.

const SMALLEST_WEIGHT: f32 = f32.EPSILON;

/** How often the subject's short name has been played, not counting states that are fading out. */
let subjectPlays = 0;
let subjectStandsAlone = false;
let fadingOut = 0;

export function beginPlayback(): void {
  subjectStandsAlone = false;
  fadingOut = 0;
}

export function playFrame(): void {
  const isFirst = frame == run.firstFrame;
  resetSteps();
  setSlot(Slot.LifeTime, <f32>((frame - run.firstFrame) * run.step));
  setSlot(Slot.ClipTime, <f32>(frame * run.step));
  setSlot(Slot.DeltaTime, isFirst ? 0 : <f32>run.step);
  evaluate(run.inputs);
  if (isFirst) {
    evaluate(image.initialize);
    evaluate(run.inputs);
  }
  evaluate(image.preAnimation);
  if (frame == 0 && run.rewinds) rewindLoops();

  const noState = changetype<State>(0);
  subjectPlays = 0;
  playAll(run.roots, noState, 1, 1);
  if (frame == run.enterFrame) subjectStandsAlone = subjectPlays == 0 && !isNull(run.subject);
  if (subjectStandsAlone) play(run.subject, 1, 1);
  publish(noState);

  if (!isNull(image.renderStep)) addStep(image.renderStep, 1);
  endFrame();
  nextFrame();
}

function rewindLoops(): void {
  for (let index = 0; index < image.players.length; index++) {
    const player = image.players.at<Player>(index);
    if (isNull(player.animation) || player.animation.loop != Loop.Repeat || player.phase <= Phase.Delayed)
      continue;
    player.phase = Phase.Rewound;
    player.time = 0;
    player.firedUpTo = BEFORE_ALL_EVENTS;
  }
}

function playAll(players: List, state: State, gate: f32, weight: f32): void {
  for (let index = 0; index < players.length; index++) {
    const player = players.at<Player>(index);
    if (subjectStandsAlone && isSubject(player)) continue;
    let own: f32 = 1;
    if (player.weight != NO_SCRIPT || !isNull(player.animation)) {
      publish(state);
      own = finite(evaluate(player.weight, 1));
    }
    if (gate * own > SMALLEST_WEIGHT) play(player, gate * own, weight * own);
  }
}

function isSubject(player: Player): bool {
  return !isNull(run.subject) && player.playable == run.subject.playable;
}

function play(player: Player, gate: f32, weight: f32): void {
  player.playedAt = frame;
  if (isNull(player.animation)) playController(player, gate, weight);
  else playAnimation(player, weight);
}

function playAnimation(player: Player, weight: f32): void {
  const animation = player.animation;
  // A blend_weight that reads the clock cannot also pause it: at 0 it would never start.
  let own: f32 = animation.weightReadsClock ? 1 : finite(evaluate(animation.blendWeight, 1));
  if (own > SMALLEST_WEIGHT && advanceClock(player)) {
    if (animation.weightReadsClock) own = finite(evaluate(animation.blendWeight));
    if (weight * own > SMALLEST_WEIGHT && !isNull(animation.step)) addStep(animation.step, weight * own);
  }
  setSlot(Slot.AnimTime, 0);
}

function playController(controller: Player, gate: f32, weight: f32): void {
  updateController(controller);
  const playsBefore = subjectPlays;
  const fading = controller.fading;
  if (isNull(fading)) playState(controller.current, gate, weight);
  else {
    const leaving = fadeWeight(fading.fade, <f32>controller.time);
    const apart = fading.fadesByShortestPath != 0;
    if (apart) addStep(image.saveStep, 1);
    fadingOut++;
    playState(fading, gate, apart ? weight : weight * leaving);
    fadingOut--;
    if (apart) addStep(image.swapStep, 1);
    playState(controller.current, gate, apart ? weight : weight * (1 - leaving));
    if (apart) addStep(image.mergeStep, 1 - leaving);
  }
  controller.finished = controller.current.allFinished;
  // A controller that plays the held one has to stay where it is too.
  if (subjectPlays > playsBefore && frame >= run.enterFrame) controller.frozen = 1;
  if (isSubject(controller) && fadingOut == 0) subjectPlays++;
}

function updateController(controller: Player): void {
  if (!isNull(controller.current)) {
    controller.time += run.step;
    controller.current.time += run.step;
    if (!isNull(controller.fading)) controller.fading.time += run.step;
  }
  const held =
    isSubject(controller) && run.heldState >= 0
      ? controller.states.at<State>(run.heldState)
      : changetype<State>(0);
  if (!isNull(held) && frame >= run.enterFrame) {
    if (!controller.frozen) switchState(controller, held, false);
    else if (frame == 0) logEntry(held);
    controller.frozen = 1;
    return;
  }

  if (isNull(controller.current)) switchState(controller, controller.initial, false);
  // During the warm-up the held controller finds its own way to its state, and then stays there.
  if (!controller.frozen && controller.current != held && controller.current.transitions.length > 0) {
    const next = chooseTransition(controller.current);
    if (!isNull(next)) switchState(controller, next, true);
  }
  if (!isNull(controller.fading) && <f32>controller.time >= fadeLength(controller.fading.fade))
    controller.fading = changetype<State>(0);
}

function playState(state: State, gate: f32, weight: f32): void {
  // Most of the time most controllers wait in a state that plays nothing.
  if (state.players.length == 0) return;
  exposeVariables(state);
  playAll(state.players, state, gate, weight);
  hideVariables(state);
  noteFinished(state);
}
