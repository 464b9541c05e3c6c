import { Op, SMALLEST_DIVISOR, type Arithmetic } from '../../molang/opcodes.js';
import { LONGEST_WARMUP, ONE, Signal, steady, union, ZERO } from './signal.js';

// What each pure instruction makes of lines and waves.

/** In seconds of a clip, the furthest change that is predicted. */
const FURTHEST_END = 3600;
/** The exponent at which a decay counts as over. */
const FADED = -9;

/** Something that has the waves of both, with the given line and swing. */
function joined(
  a: Signal,
  b: Signal,
  value: number,
  slope: number,
  swing: number,
  irregular = false,
): Signal {
  return new Signal(
    value,
    slope,
    union(a.periods, b.periods),
    (a.swing >= b.swing && a.main) || b.main || a.main,
    swing,
    irregular || a.irregular || b.irregular,
    a.anchored || b.anchored,
    a.endsAt > b.endsAt ? a.endsAt : b.endsAt,
    a.settlesAt > b.settlesAt ? a.settlesAt : b.settlesAt,
  );
}

function sum(a: Signal, b: Signal, sign: 1 | -1): Signal {
  return joined(a, b, a.value + sign * b.value, a.slope + sign * b.slope, a.swing + b.swing);
}

export function product(a: Signal, b: Signal): Signal {
  if (b.isSteady) return scaled(a, b, b.value);
  if (a.isSteady) return scaled(b, a, a.value);
  const swing = a.swing * (Math.abs(b.value) + b.swing) + b.swing * Math.abs(a.value);
  return joined(a, b, a.value * b.value, 0, swing || 1, a.slope !== 0 || b.slope !== 0);
}

function scaled(signal: Signal, by: Signal, factor: number): Signal {
  if (by === ONE) return signal;
  if (by === ZERO || signal === ZERO) return ZERO;
  if (factor === 0 || !Number.isFinite(factor)) return ZERO.after(by).after(signal);
  return joined(signal, by, signal.value * factor, signal.slope * factor, signal.swing * Math.abs(factor));
}

function withPeriod(
  signal: Signal,
  period: number,
  main: number,
  value: number,
  slope: number,
  swing: number,
): Signal {
  const { periods, irregular, anchored, endsAt, settlesAt } = signal;
  return new Signal(
    value,
    slope,
    union(periods, [period]),
    main,
    swing,
    irregular,
    anchored && slope !== 0,
    endsAt,
    settlesAt,
  );
}

/** Something that repeats whenever `signal` has moved on by `span`. */
export function wrapped(signal: Signal, span: number, centre: number, swing: number): Signal {
  if (signal.slope === 0)
    return signal.reshaped(centre, 0, swing * Math.min(1, (2 * Math.PI * signal.swing) / span));
  const period = Math.abs(span / signal.slope);
  return withPeriod(signal, period, period, centre, 0, swing);
}

/** A difference that has a slope ends up on one side of 0. Gives that side, with a transient until it gets there. */
function finalSide(difference: Signal): Signal {
  const { value, slope, anchored } = difference;
  const crossing = -value / slope;
  if (crossing > (anchored ? FURTHEST_END : LONGEST_WARMUP))
    return steady(Math.sign(value)).after(difference);
  // One that starts exactly at 0 is on its side from the next frame on.
  const seconds = crossing >= 0 ? Math.max(crossing, Number.EPSILON) : 0;
  return steady(Math.sign(slope))
    .until(anchored ? seconds : 0, anchored ? 0 : seconds)
    .after(difference);
}

function extreme(a: Signal, b: Signal, sign: 1 | -1): Signal {
  if (a.slope === b.slope)
    return joined(a, b, sign * Math.max(sign * a.value, sign * b.value), a.slope, Math.max(a.swing, b.swing));
  const side = finalSide(sum(a, b, -1));
  const winner = side.value * sign > 0 ? a : b;
  // The two are equal where they cross, so a crossing at frame 0 changes nothing.
  return side.endsAt + side.settlesAt > Number.EPSILON ? winner.after(side) : winner;
}

function clamp(signal: Signal, low: Signal, high: Signal): Signal {
  if (signal.slope !== 0 || !low.isSteady || !high.isSteady)
    return extreme(extreme(signal, low, 1), high, -1);
  return signal
    .reshaped(signal.value, 0, Math.min(signal.swing, Math.abs(high.value - low.value)))
    .after(low)
    .after(high);
}

function compare(op: number, a: Signal, b: Signal, arithmetic: Arithmetic): Signal {
  const difference = sum(a, b, -1);
  if (difference.slope === 0) return difference.reshaped(0.5, 0, 0.5);
  const side = finalSide(difference);
  return steady(arithmetic(op, side.value, 0, 0)).after(
    op === Op.Equal || op === Op.NotEqual ? difference : side,
  );
}

const truth = (signal: Signal): Signal => (signal.slope === 0 ? signal : ONE.after(signal));

/** `deciding` is the truth of an operand that settles the result: 0 for `&&`, 1 for `||`. */
function logic(a: Signal, b: Signal, deciding: 0 | 1): Signal {
  if (a.isSteady && Number(a.value !== 0) === deciding) return steady(deciding).after(a);
  if (b.isSteady && Number(b.value !== 0) === deciding) return steady(deciding).after(b);
  return a.isSteady && b.isSteady
    ? steady(1 - deciding)
        .after(a)
        .after(b)
    : joined(a, b, 0.5, 0, 0.5);
}

function select(test: Signal, yes: Signal, no: Signal): Signal {
  if (test.isSteady) return (test.value !== 0 ? yes : no).after(test);
  if (yes.isSteady && no.isSteady && yes.value === no.value) return yes;
  const swing = Math.abs(yes.value - no.value) / 2 + Math.max(yes.swing, no.swing);
  const arms = joined(yes, no, (yes.value + no.value) / 2, yes.slope, swing, yes.slope !== no.slope);
  return joined(test.reshaped(0, 0, swing), arms, arms.value, arms.slope, swing);
}

const negated = (signal: Signal): Signal => signal.reshaped(-signal.value, -signal.slope, signal.swing);

/** Operands that the instruction doesn't take repeat the last one. */
export function applyToShapes(op: number, a: Signal, b: Signal, c: Signal, arithmetic: Arithmetic): Signal {
  if (op === Op.Mul) return product(a, b);
  if (op === Op.Select) return select(truth(a), b, c);
  if (op === Op.And || op === Op.Or) return logic(truth(a), truth(b), op === Op.Or ? 1 : 0);
  if (a.isSteady && b.isSteady && c.isSteady)
    return steady(arithmetic(op, a.value, b.value, c.value))
      .after(a)
      .after(b)
      .after(c);
  switch (op) {
    case Op.Add:
      return sum(a, b, 1);
    case Op.Sin:
    case Op.Cos:
      return wrapped(a, 360, 0, 1);
    case Op.Sub:
      return sum(a, b, -1);
    case Op.Clamp:
      return clamp(a, b, c);
    case Op.Neg:
      return negated(a);
    case Op.Min:
      return extreme(a, b, -1);
    case Op.Max:
      return extreme(a, b, 1);
    case Op.Abs:
      return extreme(a, negated(a), 1);
    case Op.MinAngle:
      return wrapped(a, 360, 0, 180);
    case Op.Not:
      return compare(Op.Equal, a, ZERO, arithmetic);
    case Op.Less:
    case Op.LessEqual:
    case Op.Equal:
    case Op.NotEqual:
      return compare(op, a, b, arithmetic);
    case Op.Floor:
    case Op.Ceil:
    case Op.Trunc:
    case Op.Round:
      return a.slope === 0 ? a : withPeriod(a, 1 / Math.abs(a.slope), a.main, a.value, a.slope, a.swing);
  }
  if (b.isSteady && (op === Op.Div || op === Op.Ratio))
    return scaled(a, b, Math.abs(b.value) < SMALLEST_DIVISOR ? 0 : 1 / b.value);
  if (b.isSteady && op === Op.Mod)
    return b.value === 0 ? b : wrapped(a, Math.abs(b.value), b.value / 2, Math.abs(b.value) / 2).after(b);
  if (op === Op.Exp && a.slope < 0 && a.periods.length === 0)
    return ZERO.after(finalSide(sum(a, steady(FADED), -1)));
  // Any other function of waves has their periods, and of a slope has none.
  const others = joined(b, c, 0, 0, Math.max(b.swing, c.swing));
  return joined(
    a,
    others,
    a.value,
    0,
    Math.max(a.swing, others.swing) || 1,
    a.slope !== 0 || b.slope !== 0 || c.slope !== 0,
  );
}

const SAMPLES_PER_SECOND = 60;
const SAMPLE_COUNT = LONGEST_WARMUP * SAMPLES_PER_SECOND;

const canBeSampled = (signal: Signal): boolean =>
  signal.samples !== undefined || (signal.periods.length === 0 && !signal.irregular);

function samplesOf({ samples, value, slope }: Signal): Float64Array {
  if (samples) return samples;
  const line = new Float64Array(SAMPLE_COUNT);
  if (slope === 0) return line.fill(value);
  for (let index = 0; index < SAMPLE_COUNT; index++)
    line[index] = value + (slope * index) / SAMPLES_PER_SECOND;
  return line;
}

/** As `applyToShapes`, but a curve that is neither a line nor a wave is judged by its samples. */
export function applyToSignals(op: number, a: Signal, b: Signal, c: Signal, arithmetic: Arithmetic): Signal {
  if (a.isConstant && b.isConstant && c.isConstant && op !== Op.Mul && op !== Op.Select)
    return steady(arithmetic(op, a.value, b.value, c.value));
  const signal = applyToShapes(op, a, b, c, arithmetic);
  if (!signal.irregular || !canBeSampled(a) || !canBeSampled(b) || !canBeSampled(c)) return signal;

  // Such a curve may still come to rest, as `math.min(t * t, 1)` does.
  const ofA = samplesOf(a);
  const ofB = b === a ? ofA : samplesOf(b);
  const ofC = c === b ? ofB : samplesOf(c);
  const samples = ofA.map((sample, index) => arithmetic(op, sample, ofB[index], ofC[index]));
  const last = samples[SAMPLE_COUNT - 1];
  const seconds = (samples.findLastIndex((sample) => sample !== last) + 1) / SAMPLES_PER_SECOND;
  if (seconds < LONGEST_WARMUP / 2)
    return steady(last)
      .until(signal.anchored ? seconds : 0, signal.anchored ? 0 : seconds)
      .after(signal);
  const curve = signal.reshaped(signal.value, 0, signal.swing);
  curve.samples = samples;
  return curve;
}
