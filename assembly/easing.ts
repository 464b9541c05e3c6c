import { Easing } from './generated';

// A curve's number is family * 3 + side, where the sides are in, out and in_out.

const OVERSHOOT: f32 = 1.70158;

/** Molang's `math.ease_*`, from 0 to 1. */
export function ease(curve: i32, t: f32): f32 {
  const inOut = curve % 3 == 2;
  return mirrored(curve, t, inOut ? OVERSHOOT * 1.525 : OVERSHOOT, false);
}

/** GeckoLib's easing of a keyframe. `argument` is NaN where the key gives none. */
export function easeKey(curve: i32, t: f32, argument: f32): f32 {
  return mirrored(curve, t, argument, true);
}

function mirrored(curve: i32, t: f32, argument: f32, isKey: bool): f32 {
  const family = curve / 3;
  const side = curve % 3;
  const rises = side == 0 || (side == 2 && t < 0.5);
  const span: f32 = side == 2 ? 2 : 1;
  const x = (rises ? t : 1 - t) * span;
  const y = (isKey ? keyEaseIn(family, x, argument) : easeIn(family, x, argument)) / span;
  return rises ? y : 1 - y;
}

function easeIn(family: i32, t: f32, overshoot: f32): f32 {
  switch (family) {
    case Easing.Quad:
      return t * t;
    case Easing.Cubic:
      return t * t * t;
    case Easing.Quart:
      return t * t * t * t;
    case Easing.Quint:
      return t * t * t * t * t;
    case Easing.Sine:
      return 1 - Mathf.cos((t * Mathf.PI) / 2);
    case Easing.Expo:
      return Mathf.pow(2, 10 * t - 10);
    case Easing.Circ:
      return 1 - sqrt<f32>(1 - t * t);
    case Easing.Back:
      return t * t * ((overshoot + 1) * t - overshoot);
    case Easing.Elastic:
      if (t == 0 || t == 1) return t;
      return -Mathf.pow(2, 10 * t - 10) * Mathf.sin(((10 * t - 10.75) * 2 * Mathf.PI) / 3);
    default:
      return 1 - bounceOut(1 - t);
  }
}

function bounceOut(t: f32): f32 {
  const reach = t * 2.75;
  if (reach < 1) return parabola(reach, 0, 0);
  if (reach < 2) return parabola(reach, 1.5, 0.75);
  return reach < 2.5 ? parabola(reach, 2.25, 0.9375) : parabola(reach, 2.625, 0.984375);
}

function parabola(x: f32, centre: f32, floor: f32): f32 {
  return (x - centre) * (x - centre) + floor;
}

function keyEaseIn(family: i32, t: f32, argument: f32): f32 {
  if (family == Easing.Bounce) return keyBounce(t, isNaN(argument) ? 0.5 : argument);
  const strength: f32 = isNaN(argument) ? 1 : argument;
  if (family != Easing.Elastic) return easeIn(family, t, OVERSHOOT * strength);
  const damping = Mathf.cos((t * Mathf.PI) / 2);
  return 1 - damping * damping * damping * Mathf.cos(t * strength * Mathf.PI);
}

/** The lowest of four arcs, each `keep` times as high as the one before and half as wide. */
function keyBounce(t: f32, keep: f32): f32 {
  let lowest: f32 = Infinity;
  let height: f32 = 1;
  let centre: f32 = 0;
  for (let halfWidth: f32 = 4; halfWidth >= 0.5; halfWidth /= 2) {
    const offset = (t * 11 - centre) / halfWidth;
    lowest = min(lowest, height * offset * offset + 1 - height);
    height *= keep;
    centre += halfWidth * 1.5;
  }
  return lowest;
}
