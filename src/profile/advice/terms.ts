import { MATH_FUNCTIONS } from '../../molang/functions.js';
import { canonicalName, literalArguments } from '../../molang/names.js';
import { childrenOf, type Node } from '../../molang/syntax.js';
import type { Expression } from '../../pack/model.js';

/** A part of an expression that runs on each of its evaluations, and always at the same cost. */
export interface Term {
  readonly expression: Expression;
  readonly node: Node;
  /** The same for every spelling of it. */
  readonly key: string;
  readonly operations: number;
  /** The canonical names that it reads, each with where it does. */
  readonly reads: readonly { readonly name: string; readonly node: Node }[];
}

type Shape = Pick<Term, 'key' | 'operations' | 'reads'>;

/** The terms of an expression without statements that are worth more than reading a variable. */
export function termsOf(expression: Expression, root: Node): Term[] {
  const terms: Term[] = [];
  const visit = (node: Node): Shape | undefined => {
    const shape = shapeOf(node, alwaysRun(node).map(visit));
    if (shape && shape.operations > 1 && shape.reads.length > 0) terms.push({ expression, node, ...shape });
    return shape;
  };
  if (!hasJump(root)) visit(root);
  return terms;
}

export const overlap = (a: Term, b: Term): boolean => a.node.start < b.node.end && b.node.start < a.node.end;

const hasJump = (node: Node): boolean =>
  ['return', 'break', 'continue', 'block'].includes(node.kind) || childrenOf(node).some(hasJump);

const shortCircuits = (operator: string): boolean => operator === '&&' || operator === '||';

function alwaysRun(node: Node): readonly Node[] {
  if (node.kind === 'conditional') return [node.test];
  if (node.kind === 'binary' && shortCircuits(node.operator)) return [node.left];
  return ['binary', 'math', 'negate', 'not'].includes(node.kind) ? childrenOf(node) : [];
}

function shapeOf(node: Node, operands: readonly (Shape | undefined)[]): Shape | undefined {
  const applied = (operator: string): Shape | undefined =>
    operands.every((operand) => operand !== undefined)
      ? {
          key: `${operator}(${operands.map(({ key }) => key).join(',')})`,
          operations: operands.reduce((total, { operations }) => total + operations, 1),
          reads: operands.flatMap(({ reads }) => reads),
        }
      : undefined;
  const read = (name: string): Shape => ({ key: name, operations: 1, reads: [{ name, node }] });

  switch (node.kind) {
    case 'number':
      return { key: `${node.value}`, operations: 0, reads: [] };
    case 'string':
      return { key: `'${node.value}'`, operations: 0, reads: [] };
    case 'name':
      return node.namespace === 'variable' ? read(node.name) : undefined;
    case 'query':
      return literalArguments(node.args) && read(canonicalName(node));
    case 'math':
      return MATH_FUNCTIONS.get(node.name)!.random ? undefined : applied(node.name);
    case 'binary':
      return shortCircuits(node.operator) ? undefined : applied(node.operator);
    case 'negate':
    case 'not':
      return applied(node.kind);
    default:
      return undefined;
  }
}
