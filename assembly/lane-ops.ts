import { ease } from './easing';
import { LaneOps } from './generated';
import { dice } from './random';

// The pure instructions that have no vector form. A block runs them lane by lane.

const DEGREES: f32 = <f32>(180.0 / Math.PI);
/** Up to here `asin` and `acos` take a magnitude for 1. */
const NEARLY_ONE: f32 = 1.0005;

@unmanaged
class Kernels {
  exp(x: f32): f32 {
    return Mathf.exp(x);
  }

  ln(x: f32): f32 {
    return Mathf.log(x);
  }

  pow(base: f32, exponent: f32): f32 {
    return Mathf.pow(base, exponent);
  }

  asin(x: f32): f32 {
    return Mathf.asin(withinOne(x)) * DEGREES;
  }

  acos(x: f32): f32 {
    return Mathf.acos(withinOne(x)) * DEGREES;
  }

  atan2(y: f32, x: f32): f32 {
    return atan2(y, x);
  }

  ease(t: f32, curve: f32): f32 {
    return ease(<i32>curve, t);
  }

  dice(count: f32, faces: f32, seed: f32): f32 {
    return dice(count, faces, seed);
  }
}

export function laneOp(op: i32, a: f32, b: f32, c: f32): f32 {
  return LaneOps.dispatch<Kernels>(op, a, b, c);
}

export function atan2(y: f32, x: f32): f32 {
  return Mathf.atan2(y, x) * DEGREES;
}

function withinOne(x: f32): f32 {
  return abs(x) > 1 && abs(x) <= NEARLY_ONE ? copysign<f32>(1, x) : x;
}
