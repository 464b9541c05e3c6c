// Molang's `math.*`, written from the language's rules and sharing nothing with the VM.
const f = Math.fround;
const RADIANS = Math.PI / 180;

const nearlyWithinOne = (x) => (Math.abs(x) <= f(1.0005) ? Math.max(-1, Math.min(x, 1)) : NaN);

function bounceOut(t) {
  const arc = [1, 2, 2.5].filter((limit) => 2.75 * t >= limit).length;
  const [centre, height] = [
    [0, 0],
    [1.5, 0.75],
    [2.25, 0.9375],
    [2.625, 0.984375],
  ][arc];
  return 7.5625 * (t - centre / 2.75) ** 2 + height;
}

export const EASE_IN = {
  quad: (t) => t ** 2,
  cubic: (t) => t ** 3,
  quart: (t) => t ** 4,
  quint: (t) => t ** 5,
  sine: (t) => 1 - Math.cos((t * Math.PI) / 2),
  expo: (t) => 2 ** (10 * t - 10),
  circ: (t) => 1 - Math.sqrt(1 - t * t),
  back: (t, s = 1.70158) => t * t * ((s + 1) * t - s),
  elastic: (t) =>
    t === 0 || t === 1 ? t : -(2 ** (10 * t - 10)) * Math.sin(((10 * t - 10.75) * 2 * Math.PI) / 3),
  bounce: (t) => 1 - bounceOut(1 - t),
};

/** The three sides of an easing, given its `in` curve. */
export const SIDES = {
  in: (g) => g,
  out: (g) => (t) => 1 - g(1 - t),
  in_out: (g) => (t) => (t < 0.5 ? g(2 * t) / 2 : 1 - g(2 - 2 * t) / 2),
};

const EASINGS = Object.keys(EASE_IN).flatMap((family) =>
  Object.keys(SIDES).map((side) => ({ family, side })),
);

/** The functions whose last bits depend on the maths library, in double precision. */
export const LIBRARY = {
  sin: (x) => Math.sin((x % 360) * RADIANS),
  cos: (x) => Math.cos((x % 360) * RADIANS),
  exp: Math.exp,
  ln: Math.log,
  pow: Math.pow,
  asin: (x) => Math.asin(nearlyWithinOne(x)) / RADIANS,
  acos: (x) => Math.acos(nearlyWithinOne(x)) / RADIANS,
  atan2: (y, x) => Math.atan2(y, x) / RADIANS,
  ease(family, side, t) {
    const widerBack = (x) => EASE_IN.back(x, 1.70158 * 1.525);
    return SIDES[side](family === 'back' && side === 'in_out' ? widerBack : EASE_IN[family])(t);
  },
};

const lerp = (a, b, t) => f(a + f(t * f(b - a)));
const isNegative = (x) => x < 0 || Object.is(x, -0);

function minAngle(degrees) {
  const turn = degrees % 360;
  if (turn >= 180) return f(turn - 360);
  return turn < -180 ? f(turn + 360) : turn;
}

/** Every function that draws no random number. Each one's `length` is its number of arguments. */
export function mathFunctions(library = LIBRARY) {
  return {
    abs: (x) => Math.abs(x),
    ceil: (x) => Math.ceil(x),
    floor: (x) => Math.floor(x),
    trunc: (x) => Math.trunc(x),
    round: (x) => Math.sign(x) * Math.round(Math.abs(x)),
    sqrt: (x) => Math.sqrt(x),
    sign: (x) => (x < 0 ? -1 : 1),
    copy_sign: (a, b) => (isNegative(b) ? -Math.abs(a) : Math.abs(a)),
    min: (a, b) => (a < b ? a : b),
    max: (a, b) => (a > b ? a : b),
    clamp: (x, low, high) => (x > high ? high : x > low ? x : low),
    mod: (a, b) => (b === 0 ? 0 : a % b),
    lerp,
    inverse_lerp: (a, b, x) => f(x - a) / f(b - a),
    min_angle: minAngle,
    lerprotate: (a, b, t) => a + f(t * minAngle(f(b - a))),
    hermite_blend: (t) => f(t * t) * f(3 - f(2 * t)),
    sin: (x) => library.sin(x),
    cos: (x) => library.cos(x),
    exp: (x) => library.exp(x),
    ln: (x) => library.ln(x),
    pow: (x, y) => library.pow(x, y),
    asin: (x) => library.asin(x),
    acos: (x) => library.acos(x),
    atan: (x) => library.atan2(x, 1),
    atan2: (y, x) => library.atan2(y, x),
    ...Object.fromEntries(
      EASINGS.map(({ family, side }) => [
        `ease_${side}_${family}`,
        (a, b, t) => lerp(a, b, f(library.ease(family, side, t))),
      ]),
    ),
  };
}
