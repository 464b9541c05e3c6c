import { ease } from './easing';
import { Op } from './generated';
import { dice } from './random';
import { cos, sin } from './trigonometry';

// Every pure instruction is defined here once. Blocks, single frames and the compiler's folding all call it.

const SMALLEST_DIVISOR: f32 = 1.1920929e-7;
const DEGREES: f32 = <f32>(180.0 / Math.PI);
/** Up to here `asin` and `acos` take a magnitude for 1. */
const NEARLY_ONE: f32 = 1.0005;

export function hasVectorForm(op: i32): bool {
  return op <= Op.MulAdd;
}

/** A lane is a frame. */
export function vectorOp(op: i32, a: v128, b: v128, c: v128): v128 {
  const zero = f32x4.splat(0);
  switch (op) {
    case Op.Neg:
      return f32x4.neg(a);
    case Op.Not:
      return flag(f32x4.eq(a, zero));
    case Op.Abs:
      return f32x4.abs(a);
    case Op.Ceil:
      return f32x4.ceil(a);
    case Op.Floor:
      return f32x4.floor(a);
    case Op.Trunc:
      return f32x4.trunc(a);
    case Op.Round:
      // Halves go away from zero; the float just below one half keeps 0.49999997 from rounding up.
      return f32x4.trunc(f32x4.add(a, copySign(f32x4.splat(0.49999997), a)));
    case Op.Sqrt:
      return f32x4.sqrt(a);
    case Op.Sin:
      return inline.always(sin(a));
    case Op.Cos:
      return inline.always(cos(a));
    case Op.Add:
      return f32x4.add(a, b);
    case Op.Sub:
      return f32x4.sub(a, b);
    case Op.Mul:
      return f32x4.mul(a, b);
    case Op.Div:
      return v128.andnot(f32x4.div(a, b), f32x4.lt(f32x4.abs(b), f32x4.splat(SMALLEST_DIVISOR)));
    case Op.Ratio:
      return f32x4.div(a, b);
    case Op.Min:
      return f32x4.pmin(b, a);
    case Op.Max:
      return f32x4.pmax(b, a);
    case Op.CopySign:
      return copySign(a, b);
    case Op.Less:
      return flag(f32x4.lt(a, b));
    case Op.LessEqual:
      return flag(f32x4.le(a, b));
    case Op.Equal:
      return flag(f32x4.eq(a, b));
    case Op.NotEqual:
      return flag(f32x4.ne(a, b));
    case Op.And:
      return flag(v128.and(f32x4.ne(a, zero), f32x4.ne(b, zero)));
    case Op.Or:
      return flag(v128.or(f32x4.ne(a, zero), f32x4.ne(b, zero)));
    case Op.Select:
      return v128.bitselect(b, c, f32x4.ne(a, zero));
    case Op.Clamp:
      return v128.bitselect(c, f32x4.pmax(b, a), f32x4.gt(a, c));
    default:
      return f32x4.add(f32x4.mul(a, b), c);
  }
}

/** The instructions with no vector form, which a block runs lane by lane. */
export function laneOp(op: i32, a: f32, b: f32, c: f32): f32 {
  switch (op) {
    case Op.Mod:
      return b == 0 ? 0 : remainder(a, b);
    case Op.MinAngle:
      return minAngle(a);
    case Op.Exp:
      return Mathf.exp(a);
    case Op.Ln:
      return Mathf.log(a);
    case Op.Pow:
      return Mathf.pow(a, b);
    case Op.Asin:
      return Mathf.asin(withinOne(a)) * DEGREES;
    case Op.Acos:
      return Mathf.acos(withinOne(a)) * DEGREES;
    case Op.Atan2:
      return atan2(a, b);
    case Op.Ease:
      return ease(<i32>b, a);
    default:
      return dice(a, b, c);
  }
}

export function apply(op: i32, a: f32, b: f32, c: f32): f32 {
  if (!hasVectorForm(op)) return laneOp(op, a, b, c);
  return f32x4.extract_lane(vectorOp(op, f32x4.splat(a), f32x4.splat(b), f32x4.splat(c)), 0);
}

export function atan2(y: f32, x: f32): f32 {
  return Mathf.atan2(y, x) * DEGREES;
}

/** Into [-180, 180). */
export function minAngle(degrees: f32): f32 {
  const turn = remainder(degrees, 360);
  return turn >= 180 ? turn - 360 : turn < -180 ? turn + 360 : turn;
}

function remainder(a: f32, b: f32): f32 {
  const quotient = trunc(<f64>a / <f64>b);
  // Doubles give the exact answer for a quotient this small, several times as fast as the library does.
  return abs(quotient) < 1e8 && isFinite(b) ? copysign(<f32>(<f64>a - quotient * <f64>b), a) : a % b;
}

function withinOne(x: f32): f32 {
  return abs(x) > 1 && abs(x) <= NEARLY_ONE ? copysign<f32>(1, x) : x;
}

function flag(mask: v128): v128 {
  return v128.and(mask, f32x4.splat(1));
}

function copySign(magnitude: v128, sign: v128): v128 {
  return v128.bitselect(sign, magnitude, i32x4.splat(0x80000000));
}
