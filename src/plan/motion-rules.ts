import { Op, SMALLEST_DIVISOR, type Arithmetic } from '../molang/opcodes.js';
import { FURTHEST_SETTLING, Motion, ONE, steady, union, ZERO } from './motion.js';

// What each pure instruction makes of lines and waves.

/** In seconds of a clip, the furthest change that is foreseen. */
const FURTHEST_END = 3600;
/** The exponent at which a decay counts as over. */
const FADED = -9;

/** Something that has the waves of both, with the given line and swing. */
function joined(
  a: Motion,
  b: Motion,
  value: number,
  slope: number,
  swing: number,
  irregular = false,
): Motion {
  return new Motion(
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

function sum(a: Motion, b: Motion, sign: 1 | -1): Motion {
  return joined(a, b, a.value + sign * b.value, a.slope + sign * b.slope, a.swing + b.swing);
}

export function product(a: Motion, b: Motion): Motion {
  if (b.isSteady) return scaled(a, b, b.value);
  if (a.isSteady) return scaled(b, a, a.value);
  const swing = a.swing * (Math.abs(b.value) + b.swing) + b.swing * Math.abs(a.value);
  return joined(a, b, a.value * b.value, 0, swing || 1, a.slope !== 0 || b.slope !== 0);
}

function scaled(motion: Motion, by: Motion, factor: number): Motion {
  if (by === ONE) return motion;
  if (by === ZERO || motion === ZERO) return ZERO;
  if (factor === 0 || !Number.isFinite(factor)) return ZERO.after(by).after(motion);
  return joined(motion, by, motion.value * factor, motion.slope * factor, motion.swing * Math.abs(factor));
}

function withPeriod(
  motion: Motion,
  period: number,
  main: number,
  value: number,
  slope: number,
  swing: number,
): Motion {
  const { periods, irregular, anchored, endsAt, settlesAt } = motion;
  return new Motion(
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

/** Something that repeats whenever `motion` has moved on by `span`. */
export function wrapped(motion: Motion, span: number, centre: number, swing: number): Motion {
  if (motion.slope === 0)
    return motion.reshaped(centre, 0, swing * Math.min(1, (2 * Math.PI * motion.swing) / span));
  const period = Math.abs(span / motion.slope);
  return withPeriod(motion, period, period, centre, 0, swing);
}

/** A difference that has a slope ends up on one side of 0. Gives that side, in passing until it gets there. */
function finalSide(difference: Motion): Motion {
  const { value, slope, anchored } = difference;
  const crossing = -value / slope;
  if (crossing > (anchored ? FURTHEST_END : FURTHEST_SETTLING))
    return steady(Math.sign(value)).after(difference);
  // One that starts exactly at 0 is on its side from the next frame on.
  const seconds = crossing >= 0 ? Math.max(crossing, Number.EPSILON) : 0;
  return steady(Math.sign(slope))
    .until(anchored ? seconds : 0, anchored ? 0 : seconds)
    .after(difference);
}

function extreme(a: Motion, b: Motion, sign: 1 | -1): Motion {
  if (a.slope === b.slope)
    return joined(a, b, sign * Math.max(sign * a.value, sign * b.value), a.slope, Math.max(a.swing, b.swing));
  const side = finalSide(sum(a, b, -1));
  const winner = side.value * sign > 0 ? a : b;
  // The two are equal where they cross, so a crossing at frame 0 changes nothing.
  return side.endsAt + side.settlesAt > Number.EPSILON ? winner.after(side) : winner;
}

function clamp(motion: Motion, low: Motion, high: Motion): Motion {
  if (motion.slope !== 0 || !low.isSteady || !high.isSteady)
    return extreme(extreme(motion, low, 1), high, -1);
  return motion
    .reshaped(motion.value, 0, Math.min(motion.swing, Math.abs(high.value - low.value)))
    .after(low)
    .after(high);
}

function compare(op: number, a: Motion, b: Motion, arithmetic: Arithmetic): Motion {
  const difference = sum(a, b, -1);
  if (difference.slope === 0) return difference.reshaped(0.5, 0, 0.5);
  const side = finalSide(difference);
  return steady(arithmetic(op, side.value, 0, 0)).after(
    op === Op.Equal || op === Op.NotEqual ? difference : side,
  );
}

const truth = (motion: Motion): Motion => (motion.slope === 0 ? motion : ONE.after(motion));

/** `deciding` is the truth of an operand that settles the result: 0 for `&&`, 1 for `||`. */
function logic(a: Motion, b: Motion, deciding: 0 | 1): Motion {
  if (a.isSteady && Number(a.value !== 0) === deciding) return steady(deciding).after(a);
  if (b.isSteady && Number(b.value !== 0) === deciding) return steady(deciding).after(b);
  return a.isSteady && b.isSteady
    ? steady(1 - deciding)
        .after(a)
        .after(b)
    : joined(a, b, 0.5, 0, 0.5);
}

function select(test: Motion, yes: Motion, no: Motion): Motion {
  if (test.isSteady) return (test.value !== 0 ? yes : no).after(test);
  if (yes.isSteady && no.isSteady && yes.value === no.value) return yes;
  const swing = Math.abs(yes.value - no.value) / 2 + Math.max(yes.swing, no.swing);
  const arms = joined(yes, no, (yes.value + no.value) / 2, yes.slope, swing, yes.slope !== no.slope);
  return joined(test.reshaped(0, 0, swing), arms, arms.value, arms.slope, swing);
}

const negated = (motion: Motion): Motion => motion.reshaped(-motion.value, -motion.slope, motion.swing);

/** Operands that the instruction doesn't take repeat the last one. */
export function applyToShapes(op: number, a: Motion, b: Motion, c: Motion, arithmetic: Arithmetic): Motion {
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
