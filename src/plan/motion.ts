import { Op, type Arithmetic } from '../molang/opcodes.js';

/** How a value behaves from frame 0 on, once all that is passing has passed: `value + slope * t` plus waves. */
export interface Motion {
  readonly value: number;
  readonly slope: number;
  /** In seconds, of all the waves in it. */
  readonly periods: readonly number[];
  /** The period of the largest wave, or 0, and roughly how far the waves swing. */
  readonly main: number;
  readonly swing: number;
  /** Whether it also changes in a way that never repeats. */
  readonly irregular: boolean;
  /** Whether its slope comes from `query.clip_time`, which no warm-up can move on. */
  readonly anchored: boolean;
  /** Until when it is still in passing: through an anchored value, and through any other. */
  readonly endsAt: number;
  readonly settlesAt: number;
}

/** A change further off than this is taken as never coming. */
const FURTHEST_END = 3600;
export const FURTHEST_SETTLING = 10;
const NO_PERIODS: readonly number[] = [];

export function steady(value: number): Motion {
  return {
    value,
    slope: 0,
    periods: NO_PERIODS,
    main: 0,
    swing: 0,
    irregular: false,
    anchored: false,
    endsAt: 0,
    settlesAt: 0,
  };
}

export const linear = (value: number, slope: number, anchored = false): Motion => ({
  ...steady(value),
  slope,
  anchored,
});
export const NOISE: Motion = { ...steady(0.5), swing: 0.5, irregular: true };

export const isSteady = (motion: Motion): boolean =>
  motion.slope === 0 && motion.periods.length === 0 && !motion.irregular;

function union(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a === b || b.length === 0) return a;
  if (a.length === 0) return b;
  return b.every((period) => a.includes(period)) ? a : [...new Set([...a, ...b])];
}

/** Something that has the waves of both, with the given line and swing. */
function joined(
  a: Motion,
  b: Motion,
  value: number,
  slope: number,
  swing: number,
  irregular = false,
): Motion {
  return {
    value,
    slope,
    periods: union(a.periods, b.periods),
    main: (a.swing >= b.swing && a.main) || b.main || a.main,
    swing,
    irregular: irregular || a.irregular || b.irregular,
    anchored: a.anchored || b.anchored,
    endsAt: a.endsAt > b.endsAt ? a.endsAt : b.endsAt,
    settlesAt: a.settlesAt > b.settlesAt ? a.settlesAt : b.settlesAt,
  };
}

/** `motion`, but in passing for as long as `cause` is. */
function after(motion: Motion, cause: Motion): Motion {
  if (cause.endsAt <= motion.endsAt && cause.settlesAt <= motion.settlesAt) return motion;
  return {
    ...motion,
    endsAt: Math.max(motion.endsAt, cause.endsAt),
    settlesAt: Math.max(motion.settlesAt, cause.settlesAt),
  };
}

export function sum(a: Motion, b: Motion, sign = 1): Motion {
  return joined(a, b, a.value + sign * b.value, a.slope + sign * b.slope, a.swing + b.swing);
}

export function product(a: Motion, b: Motion): Motion {
  if (isSteady(b)) return scaled(a, b, b.value);
  if (isSteady(a)) return scaled(b, a, a.value);
  const swing = a.swing * (Math.abs(b.value) + b.swing) + b.swing * Math.abs(a.value);
  return joined(a, b, a.value * b.value, 0, swing || 1, a.slope !== 0 || b.slope !== 0);
}

function scaled(motion: Motion, by: Motion, factor: number): Motion {
  if (factor === 0 || !Number.isFinite(factor))
    return after(after(steady(0), by), by.endsAt + by.settlesAt > 0 ? motion : by);
  return joined(motion, by, motion.value * factor, motion.slope * factor, motion.swing * Math.abs(factor));
}

/** Something that repeats whenever `motion` has moved on by `span`. */
export function wrapped(motion: Motion, span: number, centre: number, swing: number): Motion {
  if (motion.slope === 0)
    return joined(motion, motion, centre, 0, Math.min(swing, (motion.swing * swing * 6) / span));
  const period = Math.abs(span / motion.slope);
  const { irregular, endsAt, settlesAt } = motion;
  return {
    value: centre,
    slope: 0,
    periods: union([period], motion.periods),
    main: period,
    swing,
    irregular,
    anchored: false,
    endsAt,
    settlesAt,
  };
}

/** A difference that has a slope ends up on one side of 0. Gives that side, in passing until it gets there. */
function finalSide(difference: Motion): Motion {
  const { value, slope, anchored } = difference;
  const crossing = -value / slope;
  if (crossing > (anchored ? FURTHEST_END : FURTHEST_SETTLING))
    return after(steady(Math.sign(value)), difference);
  // One that starts exactly at 0 is on its side from the next frame on.
  const until = crossing < 0 ? 0 : Math.max(crossing, Number.EPSILON);
  return after({ ...steady(Math.sign(slope)), [anchored ? 'endsAt' : 'settlesAt']: until }, difference);
}

function extreme(a: Motion, b: Motion, sign: 1 | -1): Motion {
  if (a.slope === b.slope) {
    const value = sign * Math.max(sign * a.value, sign * b.value);
    return joined(a, b, value, a.slope, Math.max(a.swing, b.swing));
  }
  const side = finalSide(sum(a, b, -1));
  const winner = side.value * sign > 0 ? a : b;
  // The two are equal where they cross, so a crossing at frame 0 changes nothing.
  return side.endsAt + side.settlesAt > Number.EPSILON ? after(winner, side) : winner;
}

function compare(op: number, a: Motion, b: Motion, arithmetic: Arithmetic): Motion {
  const difference = sum(a, b, -1);
  if (difference.slope === 0) return joined(a, b, 0.5, 0, 0.5);
  const side = finalSide(difference);
  return after(
    steady(arithmetic(op, side.value, 0, 0)),
    op === Op.Equal || op === Op.NotEqual ? difference : side,
  );
}

function truth(motion: Motion): Motion {
  return motion.slope === 0 ? motion : after(steady(1), motion);
}

function logic(a: Motion, b: Motion, deciding: boolean): Motion {
  const decider = [a, b].find((side) => isSteady(side) && (side.value !== 0) === deciding);
  if (decider) return after(steady(Number(deciding)), decider);
  return isSteady(a) && isSteady(b)
    ? after(after(steady(Number(!deciding)), a), b)
    : joined(a, b, 0.5, 0, 0.5);
}

function select(test: Motion, yes: Motion, no: Motion): Motion {
  if (isSteady(test)) return after(test.value !== 0 ? yes : no, test);
  if (isSteady(yes) && isSteady(no) && yes.value === no.value) return yes;
  const swing = Math.abs(yes.value - no.value) / 2 + Math.max(yes.swing, no.swing);
  const arms = joined(yes, no, (yes.value + no.value) / 2, yes.slope, swing, yes.slope !== no.slope);
  return joined({ ...test, swing }, arms, arms.value, arms.slope, swing);
}

/** What a pure instruction makes of its operands' motions. Operands that it doesn't take repeat the last one. */
export function applyToMotions(op: number, a: Motion, b: Motion, c: Motion, arithmetic: Arithmetic): Motion {
  if (op === Op.Mul) return product(a, b);
  if (op === Op.Select) return select(truth(a), b, c);
  if (op === Op.And || op === Op.Or) return logic(truth(a), truth(b), op === Op.Or);
  if (isSteady(a) && isSteady(b) && isSteady(c))
    return after(after(after(steady(arithmetic(op, a.value, b.value, c.value)), a), b), c);
  switch (op) {
    case Op.Add:
      return sum(a, b);
    case Op.Sub:
      return sum(a, b, -1);
    case Op.Neg:
      return joined(a, a, -a.value, -a.slope, a.swing);
    case Op.Sin:
    case Op.Cos:
      return wrapped(a, 360, 0, 1);
    case Op.Clamp:
      if (a.slope === 0 && isSteady(b) && isSteady(c))
        return joined(a, sum(b, c), a.value, 0, Math.min(a.swing, Math.abs(c.value - b.value)));
      return extreme(extreme(a, b, 1), c, -1);
    case Op.Min:
      return extreme(a, b, -1);
    case Op.Max:
      return extreme(a, b, 1);
    case Op.Abs:
      return extreme(a, joined(a, a, -a.value, -a.slope, a.swing), 1);
    case Op.MinAngle:
      return wrapped(a, 360, 0, 180);
    case Op.Not:
      return compare(Op.Equal, a, steady(0), arithmetic);
    case Op.Less:
    case Op.LessEqual:
    case Op.Equal:
    case Op.NotEqual:
      return compare(op, a, b, arithmetic);
    case Op.Floor:
    case Op.Ceil:
    case Op.Trunc:
    case Op.Round:
      return a.slope === 0 ? a : { ...a, periods: union(a.periods, [1 / Math.abs(a.slope)]) };
  }
  if (isSteady(b) && (op === Op.Div || op === Op.Ratio))
    return scaled(a, b, Math.abs(b.value) < 2 ** -23 ? 0 : 1 / b.value);
  if (isSteady(b) && op === Op.Mod)
    return b.value === 0 ? b : after(wrapped(a, Math.abs(b.value), b.value / 2, Math.abs(b.value) / 2), b);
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
