import { logEvent } from './events';
import { evaluate } from './frame-interpreter';
import { GENERAL_FAULT, Loop, NO_SCRIPT, Phase, Player, Slot, TimedEvent } from './generated';
import { frame, getSlot, markFault, run, setSlot } from './memory';

// Clocks are doubles and are compared as f32, so that a sum of steps lands exactly on a key or a length.

/** A delay counts as over this close to its end. */
export const TIME_NOISE: f64 = 1e-6;
export const BEFORE_ALL_EVENTS: f64 = -1;

/** Steps an animation's clock and fires its events. Returns whether it has a pose on this frame. */
export function advanceClock(player: Player): bool {
  const animation = player.animation;
  const step = stepAfterDelays(player);
  if (step < 0) return false;

  const before = player.time;
  let time = animation.timeUpdate == NO_SCRIPT ? before + step : customTime(player, step);
  const length = animation.length;
  if (animation.loop != Loop.Repeat && landsNow(before, time, length)) time = length;
  if (!player.finished && <f32>time >= <f32>length) {
    player.finished = 1;
    player.finishedAt = (frame - (time > before ? min((time - length) / (time - before), 1) : 0)) * run.step;
  }

  let hasPose = animation.loop != Loop.Once || length > 0;
  if (<f32>time > <f32>length) {
    if (animation.loop == Loop.Repeat) {
      if (length > 0) time = wrap(player, time);
      if (player.phase != Phase.Running) return false;
    } else if (animation.loop == Loop.Hold) time = length;
    else hasPose = false;
  }
  player.time = time;
  setSlot(Slot.AnimTime, <f32>time);
  fireEvents(player, length > 0 ? min(time, length) : 0);
  return hasPose;
}

/** How far the clock moves on this frame, or -1 while it waits. */
function stepAfterDelays(player: Player): f64 {
  const phase = player.phase;
  if (phase == Phase.Running) return run.step;
  if (phase == Phase.Unstarted) {
    player.wait = finite(evaluate(player.animation.startDelay));
    player.phase = Phase.Delayed;
  } else player.wait -= run.step;
  if (phase != Phase.Rewound && player.wait > TIME_NOISE) return -1;
  player.phase = Phase.Running;
  // What is left over of the step goes into the next lap, so that delayed loops don't drift either.
  return phase == Phase.BetweenLaps && player.wait < -TIME_NOISE ? -player.wait : 0;
}

function customTime(player: Player, step: f64): f64 {
  const deltaTime = getSlot(Slot.DeltaTime);
  setSlot(Slot.AnimTime, <f32>player.time);
  setSlot(Slot.DeltaTime, <f32>step);
  const time = finite(evaluate(player.animation.timeUpdate));
  setSlot(Slot.DeltaTime, deltaTime);
  return time;
}

function wrap(player: Player, time: f64): f64 {
  const animation = player.animation;
  const remainder = max(time - animation.length * floor(time / animation.length), 0);
  // A clock that follows a distance is past the length on every frame, but laps only when it falls back.
  if (animation.timeUpdate != NO_SCRIPT && <f32>remainder >= <f32>player.time) return remainder;
  fireEvents(player, animation.length);
  player.firedUpTo = BEFORE_ALL_EVENTS;
  const delay = max(finite(evaluate(animation.loopDelay)), 0);
  if (delay - remainder <= TIME_NOISE) return max(remainder - delay, 0);
  player.wait = delay - remainder;
  player.phase = Phase.BetweenLaps;
  return (player.time = 0);
}

/** A delay or a clock of its own can put a one-shot's end up to a step away from the clip's last frame. */
function landsNow(before: f64, time: f64, length: f64): bool {
  const isLast = run.landsOnEnd != 0 && frame == run.frameCount - 1;
  return isLast && <f32>before < <f32>length && time + (time - before) >= length;
}

function fireEvents(player: Player, upTo: f64): void {
  const animation = player.animation;
  const from = <f32>player.firedUpTo;
  player.firedUpTo = upTo;
  for (let index = 0; index < animation.events.length; index++) {
    const event = animation.events.at<TimedEvent>(index);
    if (event.time > <f32>upTo) return;
    const isPastLap =
      animation.loop == Loop.Repeat && animation.length > 0 && event.time >= <f32>animation.length;
    if (event.time <= from || (event.isTimeline && isPastLap)) continue;
    logEvent(event.id);
    evaluate(event.script);
  }
}

export function finite(value: f32): f32 {
  if (isFinite(value)) return value;
  markFault(GENERAL_FAULT);
  return 0;
}
