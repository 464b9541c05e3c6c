import type { Clip, ClipEvent, LoopMode } from './tables.js';

/** Bounds the work when a clock leaps, say after a tab has slept. */
const MAX_LAPS = 1000;
/** An event this close to an end of its clip, in seconds, is on it. Event times may have been f32. */
const END_SLACK = 1e-4;

export type EventListener = (event: ClipEvent) => void;

/** Calls `listener` for the events with `from <= time < to`, so that adjoining spans miss and repeat none. */
export function visitEvents(
  clip: Clip,
  from: number,
  to: number,
  listener: EventListener,
  loop: LoopMode,
): void {
  const { events, duration } = clip;
  if (events.length === 0 || !(to > from)) return;

  if (loop !== true || duration === 0) {
    for (let index = 0; index < events.length; index++) {
      const { time } = events[index];
      // A clock that stops at the end must still get the events there, and only once.
      const atEnd = time > 0 && time >= duration;
      if (atEnd ? from < duration && duration <= to : from <= time && time < to) listener(events[index]);
    }
    return;
  }

  // A lap to spare on each side leaves the decision to the comparison below, whatever the rounding.
  const lastLap = Math.floor(to / duration) + 1;
  const firstLap = Math.max(0, Math.floor(from / duration) - 1, lastLap - MAX_LAPS);
  const laps = Math.min(lastLap - firstLap, MAX_LAPS);
  for (let lap = 0; lap <= laps; lap++) {
    for (let index = 0; index < events.length; index++) {
      const time = (firstLap + lap) * duration + events[index].time;
      if (from <= time && time < to && !repeatsStart(clip, events[index])) listener(events[index]);
    }
  }
}

/** A loop's last frame is its first again, so an event that is recorded on both happens once. */
export function repeatsStart({ events, duration }: Clip, event: ClipEvent): boolean {
  if (event.time <= END_SLACK || event.time < duration - END_SLACK) return false;
  for (let index = 0; index < events.length && events[index].time <= END_SLACK; index++) {
    const { type, name, locator } = events[index];
    if (type === event.type && name === event.name && locator === event.locator) return true;
  }
  return false;
}
