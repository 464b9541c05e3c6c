import { Overrun } from '../generated';
import { overrun } from '../host';
import { allocate } from '../memory';
import { frame, run } from './run';

const EVENT_BYTES = 8;
/** About what the host needs for each event that it makes from these. */
const HOST_EVENT_BYTES: f64 = 128;

/** Pairs of a frame and an event's number. */
export let events: usize = 0;
export let eventCount = 0;
let capacity = 0;

export function beginEvents(): void {
  eventCount = capacity = 0;
}

export function logEvent(id: i32): void {
  if (frame < 0 || run.frameCount == 0) return;
  if (eventCount == capacity) {
    if (<f64>eventCount * HOST_EVENT_BYTES > run.byteLimit) overrun(Overrun.Bytes, 0);
    capacity = max(16, capacity * 2);
    const larger = allocate(capacity * EVENT_BYTES);
    memory.copy(larger, events, eventCount * EVENT_BYTES);
    events = larger;
  }
  const event = events + eventCount++ * EVENT_BYTES;
  store<i32>(event, frame);
  store<i32>(event, id, 4);
}
