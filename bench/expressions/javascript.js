// The strongest rival: each animation as one JavaScript function, with the loop over frames inside it. It gets
// the VM's own polynomial for sines, and computes a repeated sine once, as the VM does.
import { timed } from '../timing.js';
import { columnOf, FRAMES, inputsOf } from './inputs.js';

const RADIANS = Math.PI / 180;
const DIRECT = ['abs', 'ceil', 'exp', 'floor', 'max', 'min', 'pow', 'round', 'sqrt', 'trunc'];

const FUNCTIONS = {
  ...Object.fromEntries(DIRECT.map((name) => [name, (...args) => `Math.${name}(${args})`])),
  sin: (x) => `sine(${x})`,
  cos: (x) => `sine(${x} + 90)`,
  asin: (x) => `(Math.asin(${x}) * ${1 / RADIANS})`,
  acos: (x) => `(Math.acos(${x}) * ${1 / RADIANS})`,
  atan: (x) => `(Math.atan(${x}) * ${1 / RADIANS})`,
  atan2: (y, x) => `(Math.atan2(${y}, ${x}) * ${1 / RADIANS})`,
  ln: (x) => `Math.log(${x})`,
  mod: (a, b) => `(${a} % ${b})`,
  clamp: (x, low, high) => `clamp(${x}, ${low}, ${high})`,
  lerp: (a, b, t) => `lerp(${a}, ${b}, ${t})`,
};
const lerp = (a, b, t) => a + t * (b - a);
const clamp = (x, low, high) => (x > high ? high : x > low ? x : low);

/** Adding 1.5 * 2^52 rounds a double to a whole number, faster than `Math.round`. */
const ROUNDER = 6755399441055744;

/** See assembly/trigonometry.ts. It is written out at each use, since V8 inlines only a function's first few calls. */
const polynomialSine = (degrees) => `(
  x = ${degrees}, halfTurns = x * ${1 / 180} + ${ROUNDER} - ${ROUNDER},
  x = (x - halfTurns * 180) * ${1 / 90}, square = x * x,
  (x + x * (1 - square) * (square * square * (square * -0.00015082 + 0.004521408) + (square * -0.075167073 + 0.57079629)))
    * (1 - 2 * (halfTurns & 1)))`;

const exactSine = (degrees) => `Math.sin((${degrees}) * ${RADIANS})`;

/** Replaces each `sine(...)` in the code, innermost first. */
function withSines(code, sine) {
  const start = code.lastIndexOf('sine(');
  if (start < 0) return code;
  const from = start + 'sine('.length;
  let end = from;
  for (let depth = 1; depth > 0; end++) depth += code[end] === '(' ? 1 : code[end] === ')' ? -1 : 0;
  return withSines(code.slice(0, start) + sine(code.slice(from, end - 1)) + code.slice(end), sine);
}

const identifierOf = (name) => name.replaceAll('.', '$');

/** The code for a syntax tree and the inputs that it reads; nothing if it is more than arithmetic on inputs. */
export function toJavaScript(root) {
  const inputs = new Set();
  const sines = [];
  let isPlain = true;
  const refuse = () => void (isPlain = false);
  const input = (name) => inputs.add(name) && identifierOf(name);

  function binary(operator, left, right) {
    return '+-*/'.includes(operator)
      ? `(${left} ${operator} ${right})`
      : `(${left} ${operator} ${right} ? 1 : 0)`;
  }

  function code(node) {
    switch (node.kind) {
      case 'number':
        return `(${node.value})`;
      case 'this':
        return input('context.this');
      case 'name':
        return node.namespace === 'variable' ? input(node.name) : refuse();
      case 'query':
        return node.args.length === 0 && !node.member ? input(node.name) : refuse();
      case 'negate':
        return `(-${code(node.operand)})`;
      case 'not':
        return `(${code(node.operand)} ? 0 : 1)`;
      case 'binary':
        return binary(node.operator, code(node.left), code(node.right));
      case 'conditional':
        return `(${code(node.test)} ? ${code(node.yes)} : ${node.no ? code(node.no) : 0})`;
      case 'math': {
        const call = FUNCTIONS[node.name.slice('math.'.length)]?.(...node.args.map(code)) ?? refuse();
        if (call?.startsWith('sine(')) sines.push(call);
        return call;
      }
      default:
        return refuse();
    }
  }
  const javascript = code(root);
  return isPlain ? { javascript, sines, inputs: [...inputs] } : undefined;
}

/** The animation's expressions, and the declarations of the sines that occur in them more than once. */
function withSharedSines({ expressions }) {
  const seen = new Set();
  const repeated = new Set(
    expressions.flatMap(({ sines }) => sines).filter((call) => seen.has(call) || !seen.add(call)),
  );
  // The longest first, since one may hold another.
  const shared = [...repeated].sort((a, b) => b.length - a.length);
  const replaced = (code) =>
    shared.reduce((text, call, index) => text.replaceAll(call, `shared${index}`), code);
  return {
    declarations: shared.map((call, index) => `const shared${index} = ${call};`),
    values: expressions.map(({ javascript }) => replaced(javascript)),
  };
}

function compile(animation, sine) {
  const { declarations, values } = withSharedSines(animation);
  const inputs = inputsOf(animation);
  const lines = [
    ...declarations,
    ...values.map((javascript, index) => `out[${index * FRAMES} + frame] = ${javascript};`),
  ];
  const body = `return (out) => {
    for (let frame = 0; frame < ${FRAMES}; frame++) {
      ${inputs.map((name, index) => `const ${identifierOf(name)} = column${index}[frame];`).join('\n')}
      let x = 0.5, halfTurns = 0.5, square = 0.5;
      ${lines.map((line) => withSines(line, sine)).join('\n')}
    }
  }`;
  return new Function('lerp', 'clamp', ...inputs.map((_, index) => `column${index}`), body)(
    lerp,
    clamp,
    ...inputs.map(columnOf),
  );
}

/** With `Math.sin` in doubles. It gives the answers that all contenders are held to. */
export const exactJavaScript = (animations) => generated(animations, exactSine);
export const fastJavaScript = (animations) => generated(animations, polynomialSine);

function generated(animations, sine) {
  const functions = animations.map((animation) => compile(animation, sine));
  const out = new Float32Array(
    Math.max(0, ...animations.map(({ expressions }) => expressions.length)) * FRAMES,
  );
  return {
    answers(index) {
      functions[index](out);
      return out.slice(0, animations[index].expressions.length * FRAMES);
    },
    time: () => timed(() => functions.forEach((run) => run(out))),
  };
}
