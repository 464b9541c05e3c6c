import { counted } from '../util/words.js';
import { MATH_FUNCTIONS, PURE_QUERIES } from './functions.js';
import { KNOWN_QUERIES } from './known-queries.js';
import { Refused } from './lexer.js';
import { CLIP_TIME, isResource } from './names.js';
import type { Rules } from './rules.js';
import type { Node, Problem } from './syntax.js';

// What the game refuses although the grammar allows it.

const TAKES_ANYTHING = new Set(['==', '!=', '&&', '||']);

function nonNumber(node: Node): string | undefined {
  switch (node.kind) {
    case 'string':
      return 'a string';
    case 'name':
      return isResource(node.namespace) ? `a ${node.namespace}` : undefined;
    case 'assign':
      return 'an assignment';
    case 'loop':
    case 'for_each':
    case 'break':
    case 'continue':
      return `"${node.kind}"`;
    default:
      return undefined;
  }
}

export function checkOperand(operand: Node, operator: string): void {
  const what = nonNumber(operand);
  if (what && !TAKES_ANYTHING.has(operator))
    throw new Refused(`${operator} needs a number, not ${what}`, operand.start);
}

export function checkMathCall(name: string, args: readonly Node[], offset: number, rules: Rules): void {
  const arity = MATH_FUNCTIONS.get(name)?.arity ?? 0;
  if (args.length !== arity)
    throw new Refused(`${name} takes ${counted(arity, 'argument')}, not ${args.length}`, offset);
  if (rules.checksOperands) for (const arg of args) checkOperand(arg, name);
}

/** Refuses a wrong call of a pure query. An unknown query is only a problem, since it can be an input. */
export function queryProblem(name: string, args: readonly Node[], offset: number): Problem | undefined {
  const pure = PURE_QUERIES.get(name);
  if (pure && (args.length < pure.minArgs || args.length > pure.maxArgs)) {
    const wanted = `${pure.maxArgs > pure.minArgs ? 'at least ' : ''}${counted(pure.minArgs, 'argument')}`;
    throw new Refused(`${name} takes ${wanted}, not ${args.length}`, offset);
  }
  if (name === 'query.in_range') for (const arg of args) checkOperand(arg, name);
  if (KNOWN_QUERIES.has(name) || name === CLIP_TIME) return undefined;
  return { code: 'unknown-query', message: `the game has no ${name}; it reads 0 unless it is set`, offset };
}
