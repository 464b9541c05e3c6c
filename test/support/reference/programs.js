// fast-check generators of Molang trees: `{ type, name?, value?, args? }`. They keep clear of what the game
// does by accident: arithmetic on strings, jumps from inside an operand, and the sign of a NaN.
import fc from 'fast-check';
import { mathFunctions } from './math.js';

const node = (type, name, ...args) => ({ type, name, args });
const number = (value) => ({ type: 'number', value });
const build = (type, name, ...parts) =>
  fc.tuple(typeof name === 'string' ? fc.constant(name) : name, ...parts).map((all) => node(type, ...all));
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const memoised = (make) => {
  const made = new Map();
  return (...args) => made.get(String(args)) ?? made.set(String(args), make(...args)).get(String(args));
};

export const QUERIES = ['anim_time', 'life_time', 'ground_speed', 'vertical_speed', 'key_frame_lerp_time'];
export const VARIABLES = ['a', 'b', 'p', 'p.x', 'p.in.y', 'r', 'r.x', 'r.in', 'r.in.y'].map(
  (name) => `variable.${name}`,
);
const TEMPS = ['temp.i', 'temp.j'];

const variable = weighted(
  [3, fc.constantFrom(...VARIABLES.slice(0, 2))],
  [2, fc.constantFrom(...VARIABLES)],
  [2, fc.constantFrom(...TEMPS)],
);
const textVariable = fc.constantFrom('variable.word', 'temp.word');

const literal = weighted(
  [6, fc.integer({ min: -3, max: 5 })],
  [4, fc.integer({ min: -4000, max: 4000 }).map((value) => value / 100)],
  [1, fc.constantFrom(0.5, -2.5, 90, 180, 360, 1e-7, 16777216, 3e38, 1e-30)],
).map(number);

const leaf = weighted(
  [4, literal],
  [4, build('query', fc.constantFrom(...QUERIES))],
  [4, build('name', variable)],
  [1, fc.constant({ type: 'this' })],
);
const text = fc.oneof(
  fc.constantFrom('', 'oak', 'Oak', 'a;b ?').map((value) => ({ type: 'string', value })),
  build('name', textVariable),
);

const FUNCTIONS = Object.entries(mathFunctions());
const functionsWhere = (test) => fc.constantFrom(...FUNCTIONS.filter(([name]) => test(name)));
const anyFunction = weighted(
  [9, functionsWhere((name) => !name.startsWith('ease'))],
  [1, functionsWhere((name) => name.startsWith('ease'))],
);

function call([name, { length }], args) {
  // `max` with a constant turns a NaN, whose sign is the processor's choice, into a number.
  if (name === 'copy_sign') return node('math', name, args[0], node('math', 'max', args[1], number(-9)));
  return node('math', name, ...args.slice(0, length));
}

/** A number. With `assigns`, parts of it may assign. */
const value = memoised((depth, assigns) => {
  if (depth === 0) return leaf;
  const inner = value(depth - 1, assigns);
  const arm = assigns ? weighted([2, inner], [1, build('assign', variable, inner)]) : inner;
  const test = weighted([9, inner], [1, text]);
  const guarded = weighted([4, build('name', variable)], [1, value(depth - 1, false)]);
  return weighted(
    [4, leaf],
    [8, build('binary', fc.constantFrom('+', '-', '*', '/'), inner, inner)],
    [3, build('binary', fc.constantFrom('<', '<=', '>', '>=', '==', '!='), inner, inner)],
    [2, build('binary', fc.constantFrom('&&', '||'), test, arm)],
    [1, build('binary', fc.constantFrom('==', '!='), text, text)],
    [2, build('unary', fc.constantFrom('-', '!'), inner)],
    [6, fc.tuple(anyFunction, fc.tuple(inner, inner, inner)).map((parts) => call(...parts))],
    [3, build('conditional', '', test, arm, arm)],
    [1, build('conditional', '', test, arm)],
    [2, build('coalesce', '', guarded, arm)],
    [1, build('query', fc.constantFrom('in_range', 'any', 'all', 'count'), inner, inner, inner)],
  );
});

/** Pure programs assign temps only and never loop, which lets them run in blocks. */
const statement = memoised((depth, pure) => {
  const operand = value(2, !pure);
  const target = pure ? fc.constantFrom(...TEMPS) : variable;
  const counted = target.map((name) =>
    node('assign', name, node('binary', '+', node('name', name), number(1))),
  );
  const simple = weighted(
    [5, build('assign', target, operand)],
    [2, counted],
    [2, build('assign', target, build('name', variable))],
    [
      1,
      build(
        'assign',
        pure ? 'temp.word' : textVariable,
        fc.oneof(text, build('conditional', '', operand, text, text)),
      ),
    ],
    [1, operand],
  );
  if (depth === 0) return simple;
  const body = block(depth - 1, pure);
  const passes = fc.oneof(
    fc.constantFrom(-1, 0, 1, 2.5, 4).map(number),
    operand.map((count) => node('math', 'clamp', count, number(-1), number(4))),
  );
  return weighted(
    [5, simple],
    [2, build('conditional', '', operand, body)],
    [1, build('conditional', '', operand, body, body)],
    [1, build('coalesce', '', build('name', variable), body)],
    [pure ? 0 : 3, build('loop', '', passes, body)],
  );
});

const block = memoised((depth, pure) => {
  const jump = fc.oneof(
    fc.constantFrom({ type: 'break' }, { type: 'continue' }),
    build('return', '', value(1, false)),
  );
  const sometimes = build('conditional', '', value(1, false), jump);
  const statements = fc.array(weighted([4, statement(depth, pure)], [1, sometimes]), {
    minLength: 1,
    maxLength: 3,
  });
  return fc
    .tuple(statements, weighted([4, fc.constant([])], [1, fc.tuple(jump)]))
    .map((parts) => node('block', '', ...parts.flat()));
});

const read = (name) => node('name', name);
const sum = (...terms) => terms.reduce((total, term) => node('binary', '+', total, term));
const setUp = (name, start) => node('assign', name, node('coalesce', '', read(name), start));
const TEMP_STARTS = [setUp('temp.i', node('query', 'ground_speed')), setUp('temp.j', number(2.5))];
const VARIABLE_STARTS = [
  setUp('variable.a', number(1.5)),
  setUp('variable.b', node('query', 'life_time')),
  setUp('variable.p.in.y', number(-3)),
];

/** It may set names first and add some into its result, or most programs would be worth 0 whatever they did. */
const script = (pure) =>
  fc
    .tuple(
      fc.subarray(pure ? TEMP_STARTS : [...TEMP_STARTS, ...VARIABLE_STARTS]),
      fc.array(statement(2, pure), { minLength: 1, maxLength: 5 }),
      value(2, !pure),
      fc.subarray([...TEMPS, ...VARIABLES].map(read)),
    )
    .map(([starts, body, result, added]) =>
      node('statements', '', ...starts, ...body, node('return', '', sum(result, ...added))),
    );

/** One expression with no statement in it. */
export const pureExpression = value(4, false);
/** Statements with temps and returns, which leave nothing behind. */
export const pureScript = script(true);
/** The whole language: variables, structs, loops and jumps. */
export const anyScript = script(false);
