// The strongest rival: each animation as one JavaScript function, with the loop over frames inside it.
import { timed } from '../timing.js';
import { columnOf, FRAMES, inputsOf } from './inputs.js';

const RADIANS = Math.PI / 180;
const DIRECT = ['abs', 'ceil', 'exp', 'floor', 'max', 'min', 'pow', 'round', 'sqrt', 'trunc'];

const FUNCTIONS = {
  ...Object.fromEntries(DIRECT.map((name) => [name, (...args) => `Math.${name}(${args})`])),
  sin: (x) => `Math.sin(${x} * ${RADIANS})`,
  cos: (x) => `Math.cos(${x} * ${RADIANS})`,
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

const identifierOf = (name) => name.replaceAll('.', '$');

/** The code for a syntax tree and the inputs that it reads; nothing if it is more than arithmetic on inputs. */
export function toJavaScript(root) {
  const inputs = new Set();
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
      case 'math':
        return FUNCTIONS[node.name.slice('math.'.length)]?.(...node.args.map(code)) ?? refuse();
      default:
        return refuse();
    }
  }
  const javascript = code(root);
  return isPlain ? { javascript, inputs: [...inputs] } : undefined;
}

function compile(animation) {
  const inputs = inputsOf(animation);
  const body = `return (out) => {
    for (let frame = 0; frame < ${FRAMES}; frame++) {
      ${inputs.map((name, index) => `const ${identifierOf(name)} = column${index}[frame];`).join('\n')}
      ${animation.expressions.map(({ javascript }, index) => `out[${index * FRAMES} + frame] = ${javascript};`).join('\n')}
    }
  }`;
  return new Function('lerp', 'clamp', ...inputs.map((_, index) => `column${index}`), body)(
    lerp,
    clamp,
    ...inputs.map(columnOf),
  );
}

export function generatedJavaScript(animations) {
  const functions = animations.map(compile);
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
