import { MATH_FUNCTIONS } from '../../molang/functions.js';
import { canonicalName, literalArguments } from '../../molang/names.js';
import { childrenOf, type Node } from '../../molang/syntax.js';
import type { Template } from '../../molang/templates.js';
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

/** A stretch of an expression's text. */
interface Span {
  readonly start: number;
  readonly end: number;
}

/** A part of an expression that runs on each of its evaluations, and always at the same cost. */
export interface Term extends Span {
  readonly expression: Expression;
  readonly formula: Formula;
}

/** Finds the terms that could be computed elsewhere, and tells which of them are alike. */
export class TermFinder {
  /** A constant by its value, a read by its name, and an operation by its operator and its operands' numbers. */
  private readonly formulas = new Map<number | string, Formula | undefined>();
  private found: { node: Node; formula: Formula }[] = [];

  /** `isSteady` says whether a name has the same value all through a frame. A term reads no other. */
  constructor(private readonly isSteady: (name: string) => boolean) {}

  /** Those that are worth more than reading a variable. An expression with statements has none. */
  termsOf(expression: Expression, template: Template): Term[] {
    const { root } = template.parsed;
    this.found = [];
    if (!MAY_JUMP.test(expression.text) || !hasJump(root)) this.visit(root);
    return this.found.map(({ node, formula }) => {
      const { start, end } = spanOf(node, template);
      return { expression, start, end, formula };
    });
  }

  private visit(node: Node): Formula | undefined {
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
        return this.operation(node, MATH_FUNCTIONS.get(node.name)!.random ? '' : node.name);
      case 'negate':
      case 'not':
        return this.operation(node, node.kind);
      case 'binary':
        if (node.operator !== '&&' && node.operator !== '||') return this.operation(node, node.operator);
        // Only the left side always runs, as only the test of a conditional does.
        return void this.visit(node.left);
      case 'conditional':
        return void this.visit(node.test);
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
  private operation(node: Node, operator: string): Formula | undefined {
    let key = operator;
    let operations = 1;
    let readsAnything = false;
    let readsClock = false;
    const children = childrenOf(node);
    for (let index = 0; index < children.length; index++) {
      const operand = this.visit(children[index]);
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
    if (operations > 1 && readsAnything) this.found.push({ node, formula });
    return formula;
  }
}

export const overlap = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

/** Where a term reads the clock, in the order of the text. */
export function clockReadsIn(term: Term, template: Template): Span[] {
  const readsIn = (node: Node): Span[] => {
    if (node.kind !== 'query') return childrenOf(node).flatMap(readsIn);
    return canonicalName(node) === CLOCK ? [spanOf(node, template)] : [];
  };
  return readsIn(template.parsed.root).filter((read) => overlap(read, term));
}

const spanOf = ({ start, end }: Node, template: Template): Span => ({
  start: template.offsetOf(start),
  end: template.offsetOf(end),
});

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
