// Prints a tree with as few brackets as its engine version allows, so that the parser's precedence is tested.
import { isFrom, VERSIONS } from './evaluator.js';

// Loosest first.
const LOGIC = ['||', '&&', '== !=', '< <= > >='];
const OLD_LOGIC = ['&&', '||', '!=', '<=', '>', '>=', '==', '<'];
const ARITHMETIC = ['+ -', '*', '/'];
const [STATEMENT, COALESCE, CONDITIONAL, BINARY] = [0, 1, 2, 3];
const [UNARY, ATOM] = [20, 21];

const SPELLINGS = {
  full: (name) => name,
  short: (name) => name.replace(/^(q)uery|^(v)ariable|^(t)emp/, '$1$2$3'),
  loud: (name) => name.toUpperCase(),
};
export const STYLES = Object.keys(SPELLINGS);

export function print(tree, { version = VERSIONS.at(-1), style = 'short' } = {}) {
  const levels = [...(isFrom(version, '1.18.20') ? LOGIC : OLD_LOGIC), ...ARITHMETIC];
  const nestsRightwards = isFrom(version, '1.18.10');
  const word = SPELLINGS[style];
  const gap = style === 'short' ? '' : ' ';

  function levelOf({ type, name, value }) {
    if (type === 'binary') return BINARY + levels.findIndex((level) => level.split(' ').includes(name));
    if (type === 'unary' || (type === 'number' && value < 0)) return UNARY;
    return (
      { assign: STATEMENT, return: STATEMENT, coalesce: COALESCE, conditional: CONDITIONAL }[type] ?? ATOM
    );
  }

  const within = (level, node) => (levelOf(node) >= level ? text(node) : `(${text(node)})`);
  const call = (name, args) => `${word(name)}(${args.map(text).join(`,${gap}`)})`;
  const statements = (list) => list.map((statement) => `${text(statement)};`).join(gap);

  function conditional([test, yes, no]) {
    // A `:` would go to an inner conditional that lacks one, so such a one gets brackets.
    const isClosed = ({ type, args }) => type !== 'conditional' || (args.length === 3 && isClosed(args[2]));
    const testLevel = !nestsRightwards && isClosed(test) ? CONDITIONAL : BINARY;
    const yesLevel = nestsRightwards && (!no || isClosed(yes)) ? CONDITIONAL : BINARY;
    const start = `${within(testLevel, test)}${gap}?${gap}${within(yesLevel, yes)}`;
    return no ? `${start}${gap}:${gap}${within(nestsRightwards ? CONDITIONAL : BINARY, no)}` : start;
  }

  function text(node) {
    const { type, name, args = [] } = node;
    switch (type) {
      case 'number':
        return style === 'loud' ? `${node.value}F` : String(node.value);
      case 'string':
        return `'${node.value}'`;
      case 'name':
        return word(name);
      case 'query':
        return args.length > 0 ? call(`query.${name}`, args) : word(`query.${name}`);
      case 'math':
        return call(`math.${name}`, args);
      case 'unary':
        return name + within(name === '-' ? ATOM : UNARY, args[0]);
      case 'binary':
        return [within(levelOf(node), args[0]), name, within(levelOf(node) + 1, args[1])].join(gap);
      case 'conditional':
        return conditional(args);
      case 'coalesce':
        return [within(COALESCE, args[0]), '??', within(CONDITIONAL, args[1])].join(gap);
      case 'assign':
        return [word(name), '=', within(COALESCE, args[0])].join(gap);
      case 'statements':
        return statements(args);
      case 'block':
        return `{${statements(args)}}`;
      case 'loop':
        return call('loop', args);
      case 'return':
        return `${word('return')} ${text(args[0])}`;
      default:
        return word(type);
    }
  }
  return text(tree);
}
