export type BinaryOperator =
  '+' | '-' | '*' | '/' | '%' | '<' | '<=' | '>' | '>=' | '==' | '!=' | '&&' | '||';

export type Namespace =
  'query' | 'variable' | 'temp' | 'context' | 'geometry' | 'texture' | 'material' | 'array';

/** `start` and `end` are offsets into the text. */
interface Span {
  readonly start: number;
  readonly end: number;
}

/** A name in lower case with its namespace spelled out, such as `variable.pos.x`. */
export interface NameNode extends Span {
  readonly kind: 'name';
  readonly namespace: Namespace;
  readonly name: string;
}

export interface QueryNode extends Span {
  readonly kind: 'query';
  readonly name: string;
  readonly args: readonly Node[];
  /** What follows the call, such as `.min.y`, or nothing. */
  readonly member: string;
}

export type Node =
  | NameNode
  | QueryNode
  | (Span &
      (
        | { readonly kind: 'number'; readonly value: number }
        | { readonly kind: 'string'; readonly value: string }
        | { readonly kind: 'this' | 'break' | 'continue' }
        | { readonly kind: 'negate' | 'not' | 'return'; readonly operand: Node }
        | {
            readonly kind: 'binary';
            readonly operator: BinaryOperator;
            readonly left: Node;
            readonly right: Node;
          }
        | { readonly kind: 'coalesce'; readonly left: Node; readonly right: Node }
        | { readonly kind: 'conditional'; readonly test: Node; readonly yes: Node; readonly no?: Node }
        | { readonly kind: 'math'; readonly name: string; readonly args: readonly Node[] }
        | { readonly kind: 'element'; readonly array: string; readonly index: Node }
        | { readonly kind: 'arrow'; readonly owner: Node; readonly target: NameNode | QueryNode }
        | { readonly kind: 'assign'; readonly target: NameNode; readonly value: Node }
        | { readonly kind: 'block'; readonly statements: readonly Node[] }
        | { readonly kind: 'loop'; readonly count: Node; readonly body: Node }
        | { readonly kind: 'for_each'; readonly target: NameNode; readonly list: Node; readonly body: Node }
      ));

export type ProblemCode =
  /** The game refuses it, and it is worth 0. */
  | 'molang-syntax'
  /** The game refuses it or reads it otherwise, but it has one obvious meaning. */
  | 'molang-dialect'
  | 'molang-too-deep'
  | 'unknown-query'
  | 'unknown-resource';

export interface Problem {
  readonly code: ProblemCode;
  readonly message: string;
  readonly offset: number;
}

export interface Parsed {
  /** The number 0 where the text was refused. */
  readonly root: Node;
  readonly problems: readonly Problem[];
  readonly usesThis: boolean;
  /** Whether it assigns or loops. */
  readonly hasEffects: boolean;
  /** Whether its value follows from the variables alone, wherever it stands and however often it runs. */
  readonly isPlain: boolean;
}

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'negate':
    case 'not':
    case 'return':
      return [node.operand];
    case 'binary':
    case 'coalesce':
      return [node.left, node.right];
    case 'conditional':
      return node.no ? [node.test, node.yes, node.no] : [node.test, node.yes];
    case 'math':
    case 'query':
      return node.args;
    case 'element':
      return [node.index];
    case 'arrow':
      return [node.owner, node.target];
    case 'assign':
      return [node.target, node.value];
    case 'block':
      return node.statements;
    case 'loop':
      return [node.count, node.body];
    case 'for_each':
      return [node.target, node.list, node.body];
    default:
      return [];
  }
}

/** Whether the game sees a constant here. A few of its rules depend on that and not on the value. */
export function isLiteral(node: Node): boolean {
  switch (node.kind) {
    case 'number':
      return true;
    case 'math':
      return !/random|die_roll/.test(node.name) && node.args.every(isLiteral);
    case 'negate':
    case 'not':
    case 'binary':
    case 'conditional':
      return childrenOf(node).every(isLiteral);
    default:
      return false;
  }
}
