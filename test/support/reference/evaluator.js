// A plain tree-walking Molang evaluator, which the compiler and the VM are held to. It rounds to f32 after
// every step, and really skips and jumps. The trees are those of programs.js.
import { mathFunctions } from './math.js';

const f = Math.fround;

export const VERSIONS = ['1.16.0', '1.17.40', '1.18.10', '1.18.20', '1.19.60'];
export const isFrom = (version, first) => VERSIONS.indexOf(version) >= VERSIONS.indexOf(first);

class Jump {
  constructor(kind, value = 0) {
    Object.assign(this, { kind, value });
  }
}

const isTrue = (value) => value !== 0;
const flag = (holds) => (holds ? 1 : 0);
/** A struct is a Map of its members, and is worth 0. */
const scalar = (value) => (value instanceof Map ? 0 : value);
const copyOf = (value) =>
  value instanceof Map ? new Map([...value].map(([member, inner]) => [member, copyOf(inner)])) : value;

const OPERATORS = {
  '+': (a, b) => f(a + b),
  '-': (a, b) => f(a - b),
  '*': (a, b) => f(a * b),
  '<': (a, b) => flag(a < b),
  '<=': (a, b) => flag(a <= b),
  '>': (a, b) => flag(a > b),
  '>=': (a, b) => flag(a >= b),
  '==': (a, b) => flag(a === b),
  '!=': (a, b) => flag(a !== b),
};

const PURE_QUERIES = {
  in_range: (x, low, high) => flag(low <= x && x <= high),
  any: (x, ...others) => flag(others.some((other) => other === x)),
  all: (x, ...others) => flag(others.every((other) => other === x)),
  count: (...values) => values.length,
};

const isConstant = ({ type, args = [] }) =>
  ['number', 'unary', 'binary', 'conditional', 'math'].includes(type) && args.every(isConstant);

/** One entity's Molang: its variables last from one `run` to the next. */
export class Evaluator {
  #names = new Map();
  #context = {};
  /** How many `??` have their left side running. */
  #guards = 0;

  constructor({ version = VERSIONS.at(-1), library } = {}) {
    this.version = version;
    this.math = mathFunctions(library);
  }

  /** `context` holds the queries by name, and `this`. */
  run(tree, context = {}) {
    this.#context = context;
    this.#names.delete('temp');
    try {
      return this.#value(tree);
    } catch (jump) {
      if (!(jump instanceof Jump)) throw jump;
      return jump.value;
    }
  }

  #value(node) {
    return scalar(this.#walk(node));
  }

  #walk(node) {
    const { type, name, args = [] } = node;
    const [first, second, third] = args;
    switch (type) {
      case 'number':
        return f(node.value);
      case 'string':
        return node.value === '' ? 0 : node.value;
      case 'this':
        return this.#context.this ?? 0;
      case 'query':
        return PURE_QUERIES[name]?.(...args.map((arg) => this.#value(arg))) ?? this.#context[name] ?? 0;
      case 'name':
        return this.#read(name);
      case 'unary':
        return name === '-' ? -this.#value(first) : flag(!isTrue(this.#value(first)));
      case 'binary':
        return this.#binary(name, first, second);
      case 'math':
        return this.#call(name, args);
      case 'conditional':
        if (isTrue(this.#value(first))) return this.#walk(second);
        return third ? this.#walk(third) : 0;
      case 'coalesce':
        return this.#coalesce(first, second);
      case 'assign':
        return this.#write(name, copyOf(this.#walk(first)));
      case 'block':
      case 'statements':
        for (const statement of args) this.#walk(statement);
        return 0;
      case 'loop':
        return this.#loop(this.#value(first), second);
      case 'return':
        throw new Jump(type, this.#value(first));
      case 'break':
      case 'continue':
        throw new Jump(type);
      default:
        throw new Error(`no such node: ${type}`);
    }
  }

  #binary(operator, left, right) {
    if (operator === '&&') return flag(isTrue(this.#value(left)) && isTrue(this.#value(right)));
    if (operator === '||') return flag(isTrue(this.#value(left)) || isTrue(this.#value(right)));
    if (operator !== '/') return OPERATORS[operator](this.#value(left), this.#value(right));
    const signed = this.#value(right);
    const dividend = this.#value(left);
    const divisor = isFrom(this.version, '1.19.60') || isConstant(right) ? signed : Math.abs(signed);
    return Math.abs(divisor) < 2 ** -23 ? 0 : f(dividend / divisor);
  }

  #call(name, args) {
    const values = args.map((arg) => this.#value(arg));
    if (name === 'mod' && values[1] === 0 && isConstant(args[1])) return NaN;
    // Where the comparison fails the second argument wins, unless the first alone is a constant.
    if ((name === 'min' || name === 'max') && isConstant(args[0]) && !isConstant(args[1])) values.reverse();
    return f(this.math[name](...values));
  }

  #coalesce(left, right) {
    this.#guards++;
    try {
      return this.#walk(left);
    } catch (jump) {
      if (jump.kind !== 'unset') throw jump;
    } finally {
      this.#guards--;
    }
    return this.#walk(right);
  }

  #loop(count, body) {
    for (let pass = 0; pass < Math.ceil(count); pass++) {
      try {
        this.#walk(body);
      } catch (jump) {
        if (jump.kind === 'break') break;
        if (jump.kind !== 'continue') throw jump;
      }
    }
    return 0;
  }

  #read(name) {
    const found = name
      .split('.')
      .reduce((at, part) => (at instanceof Map ? at.get(part) : undefined), this.#names);
    if (found === undefined && this.#guards > 0) throw new Jump('unset');
    return found ?? 0;
  }

  #write(name, value) {
    const path = name.split('.');
    let struct = this.#names;
    for (const part of path.slice(0, -1)) {
      if (!(struct.get(part) instanceof Map)) struct.set(part, new Map());
      struct = struct.get(part);
    }
    struct.set(path.at(-1), value);
    return value;
  }
}
