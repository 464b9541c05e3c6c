import type { Graph, Value } from './graph.js';
import { EASING_FAMILIES, EASING_SIDES, Op } from './opcodes.js';

export interface MathFunction {
  readonly arity: number;
  /** Whether the game pays for a library call here, and not for a few instructions. */
  readonly costly: boolean;
  readonly random?: boolean;
  /** A random function gets a fresh draw as the argument after its own. */
  readonly build: (graph: Graph, a: Value, b: Value, c: Value, draw: Value) => Value;
}

const direct = (op: number, arity: number, costly = false): MathFunction => ({
  arity,
  costly,
  build:
    arity === 1
      ? (g, a) => g.apply(op, a)
      : arity === 2
        ? (g, a, b) => g.apply(op, a, b)
        : (g, a, b, c) => g.apply(op, a, b, c),
});

const cheap = (arity: number, build: MathFunction['build']): MathFunction => ({
  arity,
  costly: false,
  build,
});
const random = (arity: number, build: MathFunction['build']): MathFunction => ({
  arity,
  costly: true,
  random: true,
  build,
});

export function lerp(g: Graph, from: Value, to: Value, t: Value): Value {
  return g.apply(Op.Add, from, g.apply(Op.Mul, t, g.apply(Op.Sub, to, from)));
}

function randomInteger(g: Graph, a: Value, b: Value, _: Value, draw: Value): Value {
  const [low, high] = [g.apply(Op.Min, a, b), g.apply(Op.Max, a, b)];
  const drawn = g.apply(Op.Floor, lerp(g, low, g.apply(Op.Add, high, g.constant(1)), draw));
  return g.apply(Op.Clamp, drawn, low, high);
}

function dieRoll(whole: boolean): MathFunction['build'] {
  return (g, count, a, b, draw) => {
    const bound = (op: number): Value => (whole ? g.apply(Op.Floor, g.apply(op, a, b)) : g.apply(op, a, b));
    const low = bound(Op.Min);
    const span = g.apply(Op.Sub, bound(Op.Max), low);
    const rolls = g.apply(Op.Max, g.apply(Op.Trunc, count), g.constant(0));
    const aboveLow = whole
      ? g.apply(Op.Dice, rolls, g.apply(Op.Add, span, g.constant(1)), draw)
      : g.apply(Op.Mul, span, g.apply(Op.Dice, rolls, g.constant(0), draw));
    return g.apply(Op.Add, g.apply(Op.Mul, rolls, low), aboveLow);
  };
}

const easings = EASING_FAMILIES.flatMap((family, familyIndex) =>
  EASING_SIDES.map((side, sideIndex): [string, MathFunction] => [
    `ease_${side}_${family}`,
    {
      arity: 3,
      costly: ['sine', 'expo', 'circ', 'elastic'].includes(family),
      build: (g, from, to, t) =>
        lerp(g, from, to, g.apply(Op.Ease, t, g.constant(familyIndex * 3 + sideIndex))),
    },
  ]),
);

const functions: Record<string, MathFunction> = {
  abs: direct(Op.Abs, 1),
  acos: direct(Op.Acos, 1, true),
  asin: direct(Op.Asin, 1, true),
  atan: { arity: 1, costly: true, build: (g, x) => g.apply(Op.Atan2, x, g.constant(1)) },
  atan2: direct(Op.Atan2, 2, true),
  ceil: direct(Op.Ceil, 1),
  clamp: direct(Op.Clamp, 3),
  copy_sign: direct(Op.CopySign, 2),
  cos: direct(Op.Cos, 1, true),
  die_roll: random(3, dieRoll(false)),
  die_roll_integer: random(3, dieRoll(true)),
  exp: direct(Op.Exp, 1, true),
  floor: direct(Op.Floor, 1),
  hermite_blend: cheap(1, (g, t) => {
    const falling = g.apply(Op.Sub, g.constant(3), g.apply(Op.Add, t, t));
    return g.apply(Op.Mul, g.apply(Op.Mul, t, t), falling);
  }),
  inverse_lerp: cheap(3, (g, a, b, x) => g.apply(Op.Ratio, g.apply(Op.Sub, x, a), g.apply(Op.Sub, b, a))),
  lerp: cheap(3, lerp),
  lerprotate: cheap(3, (g, a, b, t) =>
    g.apply(Op.Add, a, g.apply(Op.Mul, t, g.apply(Op.MinAngle, g.apply(Op.Sub, b, a)))),
  ),
  ln: direct(Op.Ln, 1, true),
  max: direct(Op.Max, 2),
  min: direct(Op.Min, 2),
  min_angle: direct(Op.MinAngle, 1),
  mod: direct(Op.Mod, 2, true),
  pow: {
    arity: 2,
    costly: true,
    // A square is rounded once either way, and a product has a vector form.
    build: (g, x, y) => (g.is(y, 2) ? g.apply(Op.Mul, x, x) : g.apply(Op.Pow, x, y)),
  },
  random: random(2, (g, a, b, _, draw) => lerp(g, g.apply(Op.Min, a, b), g.apply(Op.Max, a, b), draw)),
  random_integer: random(2, randomInteger),
  round: direct(Op.Round, 1),
  sign: cheap(1, (g, x) =>
    g.apply(Op.Select, g.apply(Op.Less, x, g.constant(0)), g.constant(-1), g.constant(1)),
  ),
  sin: direct(Op.Sin, 1, true),
  sqrt: direct(Op.Sqrt, 1, true),
  trunc: direct(Op.Trunc, 1),
};

/** By full name. `math.pi` is a number, not a function. */
export const MATH_FUNCTIONS: ReadonlyMap<string, MathFunction> = new Map(
  [...Object.entries(functions), ...easings].map(([name, definition]) => [`math.${name}`, definition]),
);

export interface PureQuery {
  readonly minArgs: number;
  readonly maxArgs: number;
  readonly build: (graph: Graph, args: Value[], text: (text: string) => Value) => Value;
}

/** Joins the results of testing each later argument against the first. */
function againstFirst(
  minArgs: number,
  join: number,
  test: (g: Graph, first: Value, other: Value) => Value,
): PureQuery {
  return {
    minArgs,
    maxArgs: Infinity,
    build: (g, [first, ...others]) =>
      others.map((other) => test(g, first, other)).reduce((all, one) => g.apply(join, all, one)),
  };
}

const equal = (g: Graph, a: Value, b: Value): Value => g.apply(Op.Equal, a, b);
const nearlyEqual = (g: Graph, a: Value, b: Value): Value =>
  g.apply(Op.LessEqual, g.apply(Op.Abs, g.apply(Op.Sub, a, b)), g.constant(1e-7));

/** The queries that need no entity. */
export const PURE_QUERIES: ReadonlyMap<string, PureQuery> = new Map<string, PureQuery>([
  ['query.all', againstFirst(3, Op.And, equal)],
  ['query.any', againstFirst(3, Op.Or, equal)],
  ['query.approx_eq', againstFirst(2, Op.And, nearlyEqual)],
  ['query.count', { minArgs: 0, maxArgs: Infinity, build: (g, args) => g.constant(args.length) }],
  ['query.log', { minArgs: 1, maxArgs: Infinity, build: (_, [first]) => first }],
  [
    'query.in_range',
    {
      minArgs: 3,
      maxArgs: 3,
      build: (g, [x, low, high]) =>
        g.apply(Op.And, g.apply(Op.LessEqual, low, x), g.apply(Op.LessEqual, x, high)),
    },
  ],
  [
    'query.item_slot_to_bone_name',
    {
      minArgs: 1,
      maxArgs: 1,
      build: (g, [slot], text) => {
        const otherwise = g.apply(Op.Select, equal(g, slot, text('off_hand')), text('leftitem'), slot);
        return g.apply(Op.Select, equal(g, slot, text('main_hand')), text('rightitem'), otherwise);
      },
    },
  ],
]);
