import { ease } from './easing';
import { Op } from './generated';
import { dice } from './random';

// The pure instructions that have no vector form. A block runs them lane by lane.

const DEGREES: f32 = <f32>(180.0 / Math.PI);
/** Up to here `asin` and `acos` take a magnitude for 1. */
const NEARLY_ONE: f32 = 1.0005;

export function laneOp(op: i32, a: f32, b: f32, c: f32): f32 {
  switch (op) {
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

export function atan2(y: f32, x: f32): f32 {
  return Mathf.atan2(y, x) * DEGREES;
}

function withinOne(x: f32): f32 {
  return abs(x) > 1 && abs(x) <= NEARLY_ONE ? copysign<f32>(1, x) : x;
}
