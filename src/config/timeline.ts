import type { InputValue, Timeline } from './scenario-rules.js';

const CLOCK = 'query.clip_time';
/** The clock is an f32, so the frame at a step's own time may read a hair less than that time. */
const STEP_SLACK_SECONDS = 0.0002;

export interface TimelineKey {
  readonly time: number;
  /** The time as it is written. */
  readonly label: string;
  readonly value: InputValue;
}

export function toMolang(value: InputValue): string {
  return typeof value === 'string' ? value : decimal(Number(value));
}

/** Molang has no exponent notation. */
function decimal(value: number): string {
  if (!String(value).includes('e')) return String(value);
  return Math.abs(value) >= 1 ? BigInt(value).toString() : value.toFixed(45);
}

export function keysOf(timeline: Timeline): { form: 'steps' | 'ramp'; keys: TimelineKey[] } {
  const { steps, ramp } = timeline as Partial<Record<'steps' | 'ramp', Record<string, InputValue>>>;
  const keys = Object.entries(steps ?? ramp ?? {}).map(([label, value]) => ({
    time: Number(label),
    label,
    value,
  }));
  return { form: steps ? 'steps' : 'ramp', keys: keys.sort((a, b) => a.time - b.time) };
}

/** The first value holds through the warm-up, and the last one to the end. */
export function timelineToMolang(timeline: Timeline): string {
  const { form, keys } = keysOf(timeline);
  const operand = ({ value }: TimelineKey) =>
    /^([\d.]+|'[^']*')$/.test(toMolang(value)) ? toMolang(value) : `(${toMolang(value)})`;

  if (form === 'steps') {
    return choose(keys.map((key) => ({ from: key.time - STEP_SLACK_SECONDS, molang: operand(key) })));
  }
  if (keys.length === 1) return operand(keys[0]);
  const slopes = keys.slice(1).map((end, index) => {
    const start = keys[index];
    const share = `(${CLOCK} - ${decimal(start.time)}) / ${decimal(tidy(end.time - start.time))}`;
    return {
      from: start.time,
      molang: `math.lerp(${operand(start)}, ${operand(end)}, math.clamp(${share}, 0, 1))`,
    };
  });
  return choose(slopes);
}

const tidy = (seconds: number) => Number(seconds.toPrecision(12));

/** Halves the pieces at each level, so that a long timeline stays shallow. */
function choose(pieces: readonly { from: number; molang: string }[]): string {
  if (pieces.length === 1) return pieces[0].molang;
  const half = pieces.length >> 1;
  const isEarlier = `${CLOCK} < ${decimal(tidy(pieces[half].from))}`;
  return `(${isEarlier} ? ${choose(pieces.slice(0, half))} : ${choose(pieces.slice(half))})`;
}
