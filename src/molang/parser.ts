import { Lexer, Refused } from './lexer.js';
import { modCall, modWordOf, withLastAsValue } from './mod-dialect.js';
import { isResource, wordOf } from './names.js';
import { checkMathCall, checkOperand, queryProblem } from './refusals.js';
import type { Rules } from './rules.js';
import { withCause } from './slips.js';
import type { BinaryOperator, Node, Parsed, Problem } from './syntax.js';

/** The parser and the compiler recurse, so the stack bounds the depth however far its limit is raised. */
const DEEPEST_ON_THE_STACK = 512;

/** Parses one expression. It never throws: text that is refused comes back as 0, with the problem. */
export function parse(text: string, rules: Rules, maxDepth: number): Parsed {
  const outcome = attempt(text, rules, maxDepth);
  if (!(outcome instanceof Refused)) return outcome;
  const problem = withCause(
    outcome,
    text,
    (mended) => !(attempt(mended, rules, maxDepth) instanceof Refused),
  );
  const root: Node = { kind: 'number', value: 0, start: 0, end: text.length };
  return { root, problems: [problem], usesThis: false, hasEffects: false, isPlain: true };
}

function attempt(text: string, rules: Rules, maxDepth: number): Parsed | Refused {
  try {
    return new Parser(text, rules, maxDepth).whole();
  } catch (thrown) {
    if (thrown instanceof Refused) return thrown;
    throw thrown;
  }
}

class Parser {
  private readonly lexer: Lexer;
  private readonly isMod: boolean;
  private readonly problems: Problem[] = [];
  private usesThis = false;
  private assigns = false;
  private loops = false;
  private dependsOnSite = false;
  private openLoops = 0;
  /** How deep the parser is now, and the deepest that the operand in hand reaches. */
  private depth = 0;
  private deepest = 0;

  constructor(
    private readonly text: string,
    private readonly rules: Rules,
    private readonly maxDepth: number,
  ) {
    this.isMod = rules.dialect === 'mod';
    this.lexer = new Lexer(text, this.isMod);
  }

  whole(): Parsed {
    const { lexer } = this;
    lexer.next();
    if (lexer.token === 'end') throw new Refused('the expression is empty', 0);
    const first = lexer.token === ';' ? undefined : this.statement();
    const isBare = first && lexer.token === 'end' && (!this.assigns || first.kind === 'return');
    const parsed = isBare ? this.bare(first) : this.statements(0, 'end', first);
    const root = this.isMod ? withLastAsValue(parsed) : parsed;
    if (lexer.oddSpace >= 0) this.tolerate('this invisible character is not a plain space', lexer.oddSpace);
    const { problems, usesThis } = this;
    const hasEffects = this.assigns || this.loops;
    const isPlain = root.kind !== 'block' && !hasEffects && !usesThis && !this.dependsOnSite;
    return { root, problems, usesThis, hasEffects, isPlain };
  }

  /** A whole text with no `;`, which is worth its value. */
  private bare(node: Node): Node {
    if (node.kind === 'coalesce' && (node.left.kind !== 'name' || node.left.name.split('.').length > 2)) {
      this.tolerate('the game wants a plain variable on the left of ??', node.start);
    }
    if (node.kind !== 'return') return node;
    if (this.isMod) return node.operand;
    this.problems.push({
      code: 'molang-dialect',
      message: 'without a ";" this return is worth 0, as in the game',
      offset: node.end,
    });
    return { kind: 'block', statements: [node.operand], start: node.start, end: node.end };
  }

  private statements(start: number, closer: 'end' | '}', first?: Node): Node {
    const { lexer } = this;
    const statements: Node[] = [];
    if (!first && lexer.token === ';') this.tolerate('the game refuses a leading ";"', lexer.start);
    for (let statement = first; ; statement = undefined) {
      if (!statement) {
        while (this.take(';'));
        if (lexer.token === closer) break;
        if (lexer.token === 'end') throw new Refused('this "{" is never closed', start);
        if (closer === 'end' && statements.at(-1)?.kind === 'return') {
          this.tolerate('the game refuses statements after a return', lexer.start);
        }
        statement = this.statement();
      }
      statements.push(statement);
      if (lexer.token === closer)
        this.tolerate('the game wants a ";" after the last statement', lexer.previousEnd);
      else if (lexer.token !== ';' && lexer.token !== 'end') throw this.unexpected();
    }
    if (closer === '}' && statements.length === 0) this.tolerate('the game refuses an empty block', start);
    if (closer === '}') lexer.next();
    return { kind: 'block', statements, start, end: lexer.previousEnd };
  }

  private statement(): Node {
    this.descend();
    const left = this.coalesce();
    const node = this.lexer.token === '=' ? this.assignment(left) : left;
    this.depth--;
    return node;
  }

  private assignment(target: Node): Node {
    if (target.kind !== 'name' || (target.namespace !== 'variable' && target.namespace !== 'temp')) {
      throw new Refused('only a variable or a temp can be assigned', target.start);
    }
    this.assigns = true;
    this.lexer.next();
    const valueStart = this.lexer.start;
    const value = this.statement();
    if (value.kind === 'assign' && value.start === valueStart) {
      this.tolerate('the game wants brackets round the second assignment', valueStart);
    }
    return { kind: 'assign', target, value, start: target.start, end: this.lexer.previousEnd };
  }

  private coalesce(): Node {
    const { start } = this.lexer;
    const outer = this.beginChain();
    let left = this.conditional();
    while (this.take('??')) {
      const right = this.conditional();
      left = { kind: 'coalesce', left, right, start, end: this.link() };
    }
    this.endChain(outer);
    return left;
  }

  private conditional(): Node {
    const { start } = this.lexer;
    let test = this.binary(1);
    while (this.take('?')) {
      const yesStart = this.lexer.start;
      const yes = this.branch(true);
      const nestsRightwards = this.rules.conditionalsNestRightwards;
      if (!nestsRightwards && yes.kind === 'conditional' && yes.start === yesStart) {
        this.tolerate('before 1.18.10 the game wants brackets round this inner conditional', yesStart);
      }
      const no = this.take(':') ? this.branch(nestsRightwards) : undefined;
      test = { kind: 'conditional', test, yes, no, start, end: this.link() };
    }
    return test;
  }

  private branch(takesConditional: boolean): Node {
    this.descend();
    let node = takesConditional ? this.conditional() : this.binary(1);
    if (this.lexer.token === '=') {
      this.tolerate('the game wants brackets round an assignment in a conditional', node.start);
      node = this.assignment(node);
    }
    this.depth--;
    return node;
  }

  private binary(loosest: number): Node {
    const { lexer, rules } = this;
    const { start } = lexer;
    const outer = this.beginChain();
    let left = this.unary();
    for (let level; (level = rules.precedence.get(lexer.token) ?? 0) >= loosest;) {
      const operator = lexer.token as BinaryOperator | '^';
      if (operator === '%') this.tolerate('the game has no % operator, only math.mod', lexer.start);
      lexer.next();
      const right = this.binary(level + 1);
      if (rules.checksOperands) {
        checkOperand(left, operator);
        checkOperand(right, operator);
      }
      const end = this.link();
      if (operator === '^') left = { kind: 'math', name: 'math.pow', args: [left, right], start, end };
      else left = { kind: 'binary', operator, left, right, start, end };
    }
    this.endChain(outer);
    return left;
  }

  private unary(): Node {
    const { lexer } = this;
    const { token, start } = lexer;
    if (token !== '-' && token !== '!' && token !== '+') return this.arrow();
    lexer.next();
    if (token === '+') this.tolerate('the game has no unary +', start);
    if (token === '-' && lexer.token === '-') this.tolerate('the game refuses a double minus', start);
    this.descend();
    const operand = this.unary();
    this.depth--;
    if (this.rules.checksOperands) checkOperand(operand, token);
    const end = lexer.previousEnd;
    if (token === '+') return operand;
    if (token === '-' && operand.kind === 'number')
      return { kind: 'number', value: -operand.value, start, end };
    return { kind: token === '-' ? 'negate' : 'not', operand, start, end };
  }

  private arrow(): Node {
    const owner = this.primary();
    if (!this.take('->')) return owner;
    const target = this.primary();
    if (target.kind !== 'query' && (target.kind !== 'name' || target.namespace !== 'variable')) {
      throw new Refused('only a variable or a query can follow ->', target.start);
    }
    if (this.lexer.token === '->') throw new Refused('-> cannot be chained', this.lexer.start);
    if (target.kind === 'name' && target.name.split('.').length > 2) {
      this.tolerate('the game refuses a member on the right of ->', target.start);
    }
    return { kind: 'arrow', owner, target, start: owner.start, end: target.end };
  }

  private primary(): Node {
    const { lexer } = this;
    const { token, start, end, text, number } = lexer;
    if (token !== 'number' && token !== 'name' && token !== '(' && token !== 'string' && token !== '{') {
      throw new Refused(`expected a value, found ${lexer.describe()}`, start);
    }
    lexer.next();
    if (token === 'number') return { kind: 'number', value: number, start, end };
    if (token === 'name') return this.named(text, start, end);
    if (token === 'string') return { kind: 'string', value: text, start, end };
    if (token === '{') return this.statements(start, '}');
    const inner = this.statement();
    while (!this.rules.checksOperands && this.atOperand()) {
      this.problems.push({
        code: 'molang-dialect',
        message: 'no operator joins this value, so it is ignored, as the game did before 1.17.40',
        offset: lexer.start,
      });
      this.statement();
    }
    this.close(')', start);
    return inner;
  }

  private named(written: string, start: number, end: number): Node {
    const { namespace, name, dependsOnSite } = (this.isMod ? modWordOf : wordOf)(written, start);
    if (dependsOnSite) this.dependsOnSite = true;
    if (namespace === 'keyword') return this.keyword(name, start, end);
    if (namespace === 'query') return this.query(name, start);
    if (namespace === 'math') {
      if (this.isMod) return this.modMath(name, start);
      if (name === 'math.pi') return { kind: 'number', value: Math.PI, start, end };
      const args = this.args();
      checkMathCall(name, args, start, this.rules);
      return { kind: 'math', name, args, start, end: this.lexer.previousEnd };
    }
    if (this.lexer.token !== '[') return { kind: 'name', namespace, name, start, end };
    if (namespace !== 'array') throw new Refused(`only a render controller's array can be indexed`, end);
    this.lexer.next();
    const index = this.statement();
    this.close(']', end);
    return { kind: 'element', array: name, index, start, end: this.lexer.previousEnd };
  }

  private modMath(name: string, start: number): Node {
    const args = this.args();
    return modCall(name, args, start, this.lexer.previousEnd);
  }

  private query(path: string, start: number): Node {
    const { lexer } = this;
    const dot = path.startsWith('query.') ? path.indexOf('.', 'query.'.length) : -1;
    const name = dot < 0 ? path : path.slice(0, dot);
    const args = dot < 0 ? this.args() : [];
    let member = path.slice(name.length);
    if (lexer.token === 'member') {
      member += lexer.text.toLowerCase();
      lexer.next();
    }
    const problem = queryProblem(name, args, start);
    // Mods add queries of their own, so only the linker can tell which are left without a value.
    if (problem && !this.isMod) this.problems.push(problem);
    return { kind: 'query', name, args, member, start, end: lexer.previousEnd };
  }

  private keyword(word: string, start: number, end: number): Node {
    if (word === 'true' || word === 'false')
      return { kind: 'number', value: word === 'true' ? 1 : 0, start, end };
    if (word === 'return')
      return { kind: 'return', operand: this.statement(), start, end: this.lexer.previousEnd };
    if (word === 'loop' || word === 'for_each') return this.loop(word, start);
    if (word === 'this') this.usesThis = true;
    else if (this.openLoops === 0)
      this.tolerate(`this ${word} is outside any loop, so it ends the expression`, start);
    return { kind: word as 'this' | 'break' | 'continue', start, end };
  }

  private loop(word: 'loop' | 'for_each', start: number): Node {
    this.loops = true;
    this.openLoops++;
    const args = this.args();
    this.openLoops--;
    const body = args.at(-1);
    if (!body || args.length !== (word === 'loop' ? 2 : 3)) {
      throw new Refused(
        word === 'loop'
          ? 'loop takes a count and a { } block'
          : 'for_each takes a variable, a list and a { } block',
        start,
      );
    }
    if (body.kind !== 'block') this.tolerate(`the game wants { } round the body of ${word}`, body.start);
    const end = this.lexer.previousEnd;
    if (word === 'loop') return { kind: 'loop', count: args[0], body, start, end };
    if (args[0].kind !== 'name' || isResource(args[0].namespace))
      throw new Refused('for_each needs a variable or a temp here', args[0].start);
    return { kind: 'for_each', target: args[0], list: args[1], body, start, end };
  }

  private args(): Node[] {
    const { start } = this.lexer;
    const args: Node[] = [];
    if (!this.take('(') || this.take(')')) return args;
    do args.push(this.statement());
    while (this.take(','));
    this.close(')', start);
    return args;
  }

  private take(token: string): boolean {
    if (this.lexer.token !== token) return false;
    this.lexer.next();
    return true;
  }

  private close(bracket: ')' | ']', openedAt: number): void {
    if (this.take(bracket)) return;
    if (this.lexer.token !== 'end') throw this.unexpected();
    throw new Refused(`this "${this.text[openedAt]}" is never closed`, openedAt);
  }

  private atOperand(): boolean {
    return ['number', 'name', 'string', '('].includes(this.lexer.token);
  }

  private unexpected(): Refused {
    const { lexer } = this;
    if (this.atOperand())
      return new Refused(`an operator is missing before ${lexer.describe()}`, lexer.start);
    const cause = ')]}'.includes(lexer.token) ? 'closes nothing' : 'is out of place';
    return new Refused(`this ${lexer.describe()} ${cause}`, lexer.start);
  }

  private tolerate(message: string, offset: number): void {
    if (this.isMod) return;
    this.problems.push({ code: 'molang-dialect', message: `${message}; evaluated all the same`, offset });
  }

  private descend(): void {
    if (++this.depth > this.deepest) this.reach(this.depth);
  }

  // Each link of an operator chain pushes all before it one level down, as in the game.
  private beginChain(): number {
    const outer = this.deepest;
    this.deepest = this.depth;
    return outer;
  }

  /** Counts one link, and returns where it ends. */
  private link(): number {
    this.reach(this.deepest + 1);
    return this.lexer.previousEnd;
  }

  private endChain(outer: number): void {
    if (outer > this.deepest) this.deepest = outer;
  }

  private reach(depth: number): void {
    this.deepest = depth;
    if (depth > this.maxDepth)
      throw new Refused('the nesting of this expression', this.lexer.start, 'molang-too-deep');
    if (depth > DEEPEST_ON_THE_STACK)
      throw new Refused(`no expression can nest more than ${DEEPEST_ON_THE_STACK} deep`, this.lexer.start);
  }
}
