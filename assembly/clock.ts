import { evaluate } from './frame-interpreter';
import { Animation, Clock, GENERAL_FAULT, Loop, NO_SCRIPT, Phase, Slot } from './generated';
import { getSlot, markFault, setSlot } from './memory';

// Clocks are doubles and are compared as f32, so that a sum of steps lands exactly on a key or a length.

/** A delay counts as over this close to its end. */
export const TIME_NOISE: f64 = 1e-6;
export const BEFORE_ALL_EVENTS: f32 = -1;

/** Steps an animation's clock and fires its events. Returns whether it has a pose on this frame. */
export function advanceClock<Client>(animation: Animation, clock: Clock): bool {
  const client = changetype<Client>(0);
  const seconds = secondsAfterDelays(animation, clock, client.seconds);
  if (seconds < 0) return false;

  const before = clock.time;
  let time = animation.timeUpdate == NO_SCRIPT ? before + seconds : customTime(animation, before, seconds);
  const length = animation.length;
  if (animation.loop != Loop.Repeat && client.landsOnEnd() && endsWithinStep(before, time, length))
    time = length;
  if (!clock.finished && <f32>time >= <f32>length) {
    clock.finished = 1;
    client.noteFinish(clock, time > before ? min((time - length) / (time - before), 1) : 0);
  }

  let hasPose = animation.loop != Loop.Once || length > 0;
  if (<f32>time > <f32>length) {
    if (animation.loop == Loop.Repeat) {
      if (length > 0) time = wrap<Client>(animation, clock, time);
      if (clock.phase != Phase.Running) return false;
    } else if (animation.loop == Loop.Hold) time = length;
    else hasPose = false;
  }
  clock.time = time;
  setSlot(Slot.AnimTime, <f32>time);
  if (animation.events.length > 0)
    fireEvents<Client>(animation, clock, length > 0 ? <f32>min(time, length) : 0);
  return hasPose;
}

/** How far the clock moves on this frame, or -1 while it waits. */
function secondsAfterDelays(animation: Animation, clock: Clock, seconds: f64): f64 {
  const phase = clock.phase;
  if (phase == Phase.Running) return seconds;
  if (phase == Phase.Unstarted) {
    clock.wait = finite(evaluate(animation.startDelay));
    clock.firedUpTo = BEFORE_ALL_EVENTS;
    clock.phase = Phase.Delayed;
  } else clock.wait -= seconds;
  if (phase != Phase.Rewound && clock.wait > TIME_NOISE) return -1;
  clock.phase = Phase.Running;
  // What is left over of the step goes into the next lap, so that delayed loops don't drift either.
  return phase == Phase.BetweenLaps && clock.wait < -TIME_NOISE ? -clock.wait : 0;
}

function customTime(animation: Animation, before: f64, seconds: f64): f64 {
  const deltaTime = getSlot(Slot.DeltaTime);
  setSlot(Slot.AnimTime, <f32>before);
  setSlot(Slot.DeltaTime, <f32>seconds);
  const time = finite(evaluate(animation.timeUpdate));
  setSlot(Slot.DeltaTime, deltaTime);
  return time;
}

function wrap<Client>(animation: Animation, clock: Clock, time: f64): f64 {
  const remainder = max(time - animation.length * floor(time / animation.length), 0);
  // A clock that follows a distance is past the length on every frame, but laps only when it falls back.
  if (animation.timeUpdate != NO_SCRIPT && <f32>remainder >= <f32>clock.time) return remainder;
  fireEvents<Client>(animation, clock, <f32>animation.length);
  clock.firedUpTo = BEFORE_ALL_EVENTS;
  const delay = max(finite(evaluate(animation.loopDelay)), 0);
  if (delay - remainder <= TIME_NOISE) return max(remainder - delay, 0);
  clock.wait = delay - remainder;
  clock.phase = Phase.BetweenLaps;
  return (clock.time = 0);
}

function endsWithinStep(before: f64, time: f64, length: f64): bool {
  return <f32>before < <f32>length && time + (time - before) >= length;
}

function fireEvents<Client>(animation: Animation, clock: Clock, upTo: f32): void {
  const from = clock.firedUpTo;
  clock.firedUpTo = upTo;
  for (let index = 0; index < animation.events.length; index++) {
    const event = animation.events.at(index);
    if (event.time > upTo) return;
    const isPastLap =
      animation.loop == Loop.Repeat && animation.length > 0 && event.time >= <f32>animation.length;
    if (event.time <= from || (event.isTimeline && isPastLap)) continue;
    changetype<Client>(0).logEvent(event.id);
    evaluate(event.script);
  }
}

export function finite(value: f32): f32 {
  if (isFinite(value)) return value;
  markFault(GENERAL_FAULT);
  return 0;
}
