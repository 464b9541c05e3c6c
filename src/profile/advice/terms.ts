import { MATH_FUNCTIONS } from '../../molang/functions.js';
import { canonicalName, literalArguments } from '../../molang/names.js';
import { childrenOf, type Node } from '../../molang/syntax.js';
import type { Expression } from '../../pack/model.js';

export const CLOCK = 'query.anim_time';
/** It rules out most texts with no walk over their trees. */
const MAY_JUMP = /[;{]|return|break|continue/i;

/** What all spellings of a term have in common. There is one such object for each. */
export interface Formula {
  readonly number: number;
  readonly operations: number;
  readonly readsAnything: boolean;
  readonly readsClock: boolean;
}

/** A part of an expression that runs on each of its evaluations, and always at the same cost. */
export interface Term {
  readonly expression: Expression;
  readonly node: Node;
  readonly formula: Formula;
}

/** Finds the terms that could be computed elsewhere, and tells which of them are alike. */
export class TermFinder {
  /** A constant by its value, a read by its name, and an operation by its operator and its operands' numbers. */
  private readonly formulas = new Map<number | string, Formula | undefined>();
  private found: Term[] = [];

  /** `isSteady` says whether a name has the same value all through a frame. A term reads no other. */
  constructor(private readonly isSteady: (name: string) => boolean) {}

  /** Those that are worth more than reading a variable. An expression with statements has none. */
  termsOf(expression: Expression, root: Node): Term[] {
    this.found = [];
    if (!MAY_JUMP.test(expression.text) || !hasJump(root)) this.visit(expression, root);
    return this.found;
  }

  private visit(expression: Expression, node: Node): Formula | undefined {
    switch (node.kind) {
      case 'number':
        return this.leaf(node.value, 0);
      case 'string':
        return this.leaf(`'${node.value}'`, 0);
      case 'name':
        return node.namespace === 'variable' ? this.leaf(node.name, 1) : undefined;
      case 'query':
        return literalArguments(node.args) && this.leaf(canonicalName(node), 1);
      case 'math':
        return this.operation(expression, node, MATH_FUNCTIONS.get(node.name)!.random ? '' : node.name);
      case 'negate':
      case 'not':
        return this.operation(expression, node, node.kind);
      case 'binary':
        if (node.operator !== '&&' && node.operator !== '||')
          return this.operation(expression, node, node.operator);
        // Only the left side always runs, as only the test of a conditional does.
        return void this.visit(expression, node.left);
      case 'conditional':
        return void this.visit(expression, node.test);
      default:
        return undefined;
    }
  }

  private leaf(key: number | string, reads: 0 | 1): Formula | undefined {
    const { formulas } = this;
    const known = formulas.get(key);
    if (known || formulas.has(key)) return known;
    const formula =
      reads === 0 || this.isSteady(`${key}`)
        ? { number: formulas.size, operations: reads, readsAnything: reads === 1, readsClock: key === CLOCK }
        : undefined;
    formulas.set(key, formula);
    return formula;
  }

  /** Without an `operator` the node is no term, though its operands may be. */
  private operation(expression: Expression, node: Node, operator: string): Formula | undefined {
    let key = operator;
    let operations = 1;
    let readsAnything = false;
    let readsClock = false;
    const children = childrenOf(node);
    for (let index = 0; index < children.length; index++) {
      const operand = this.visit(expression, children[index]);
      key &&= operand ? `${key} ${operand.number}` : '';
      if (!operand) continue;
      operations += operand.operations;
      readsAnything ||= operand.readsAnything;
      readsClock ||= operand.readsClock;
    }
    if (!key) return undefined;

    const { formulas } = this;
    let formula = formulas.get(key);
    if (!formula)
      formulas.set(key, (formula = { number: formulas.size, operations, readsAnything, readsClock }));
    if (operations > 1 && readsAnything) this.found.push({ expression, node, formula });
    return formula;
  }
}

export const overlap = (a: Term, b: Term): boolean => a.node.start < b.node.end && b.node.start < a.node.end;

/** In the order of the text. */
export function clockReadsIn(node: Node): Node[] {
  if (node.kind === 'query') return canonicalName(node) === CLOCK ? [node] : [];
  return childrenOf(node).flatMap(clockReadsIn);
}

function hasJump(node: Node): boolean {
  const { kind } = node;
  return (
    kind === 'return' ||
    kind === 'break' ||
    kind === 'continue' ||
    kind === 'block' ||
    childrenOf(node).some(hasJump)
  );
}
