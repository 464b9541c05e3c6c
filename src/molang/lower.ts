import { Flow } from './flow.js';
import { MATH_FUNCTIONS, PURE_QUERIES, type PureQuery } from './functions.js';
import type { Graph, Value } from './graph.js';
import { canonicalName, isResource, literalArguments } from './names.js';
import { Op, SMALLEST_DIVISOR } from './opcodes.js';
import { TALLIES, type Element, type Scope, type Tally } from './scope.js';
import { parentsOf, type Shapes } from './shapes.js';
import type { Symbols } from './symbols.js';
import { childrenOf, isLiteral, type NameNode, type Node, type QueryNode } from './syntax.js';
import { Variables, type Binding } from './variables.js';

type NodeOf<Kind extends Node['kind']> = Extract<Node, { kind: Kind }>;

export const OWNING_ENTITY = 'context.owning_entity';

/** Turns the syntax trees of one routine into graph nodes. */
export class Lowering {
  readonly variables: Variables;
  readonly flow: Flow;
  private scope!: Scope;
  /** On the left of a `??`: whether an unset name has been read. */
  private missed: Value | undefined;
  /** Inside an array's elements: the arrays met so far. Lowering them at each use could double at every level. */
  private loweredArrays: Map<string, Value[]> | undefined;
  /** In a profiled program, the work since `active` last changed. One instruction counts each kind of it. */
  private tallied: { readonly active: Value; readonly counts: number[] } | undefined;

  /** `nextDrawSite` numbers the routine's random calls. */
  constructor(
    readonly graph: Graph,
    private readonly symbols: Symbols,
    private readonly shapes: Shapes,
    private nextDrawSite: number,
  ) {
    graph.beginRoutine();
    this.variables = new Variables(graph, symbols);
    this.flow = new Flow(graph, this.variables);
  }

  /** The value of one expression. Its temps last until `variables.forgetTemps()`. */
  expression(root: Node, scope: Scope): Value {
    this.scope = scope;
    this.tally('evaluations');
    const value = this.lower(root);
    this.emitTallies();
    return this.flow.finish(value);
  }

  /** It and `query` hold no closure, since that would make V8 allocate on each call. */
  private lower(node: Node): Value {
    const { graph, flow } = this;
    if (node.kind === 'number') return graph.constant(node.value);
    if (this.scope.counters !== undefined && node.kind !== 'string' && node.kind !== 'block')
      this.tally('operations');
    switch (node.kind) {
      case 'binary':
        return this.binary(node);
      case 'math':
        return this.math(node);
      case 'query':
        return this.query(node);
      case 'name':
        return this.name(node);
      case 'negate':
        return graph.apply(Op.Neg, this.lower(node.operand));
      case 'not':
        return graph.apply(Op.Not, this.lower(node.operand));
      case 'string':
        return this.text(node.value);
      case 'this':
        return this.scope.current?.() ?? graph.constant(0);
      case 'conditional':
      case 'coalesce':
        return this.chooseValue(node);
      case 'element':
        return this.element(node);
      case 'arrow':
        return this.arrow(node);
      case 'assign':
        return this.assign(node);
      case 'block':
        for (const statement of node.statements) this.lower(statement);
        break;
      case 'return':
        flow.return(this.lower(node.operand));
        break;
      case 'break':
      case 'continue':
        flow.leavePass(node.kind);
        break;
      case 'loop':
        this.loop(node);
        break;
      case 'for_each':
        // It walks lists of entities only, and a bake has no other entities: there is never a pass.
        this.lower(node.list);
    }
    return graph.constant(0);
  }

  private loop({ count, body }: NodeOf<'loop'>): void {
    const passes = this.lower(count);
    this.emitTallies();
    this.flow.loop(passes, this.assignedIn(body), () => {
      this.tally('loopPasses');
      this.lower(body);
      this.emitTallies();
    });
  }

  private binary({ operator, left, right }: NodeOf<'binary'>): Value {
    const { graph } = this;
    if (operator === '/') return this.divide(left, right);
    const a = this.lower(left);
    if (operator === '&&' || operator === '||') return this.logic(operator, a, right);
    const b = this.lower(right);
    switch (operator) {
      case '*':
        return graph.apply(Op.Mul, a, b);
      case '+':
        return graph.apply(Op.Add, a, b);
      case '-':
        return graph.apply(Op.Sub, a, b);
      case '%':
        return graph.apply(Op.Mod, a, b);
      case '<':
        return graph.apply(Op.Less, a, b);
      case '<=':
        return graph.apply(Op.LessEqual, a, b);
      case '>':
        return graph.apply(Op.Less, b, a);
      case '>=':
        return graph.apply(Op.LessEqual, b, a);
      case '==':
        return graph.apply(Op.Equal, a, b);
      case '!=':
        return graph.apply(Op.NotEqual, a, b);
    }
  }

  private logic(operator: '&&' | '||', left: Value, right: Node): Value {
    const { graph } = this;
    const undecided = operator === '&&' ? left : graph.apply(Op.Not, left);
    return graph.apply(
      operator === '&&' ? Op.And : Op.Or,
      left,
      this.flow.when(undecided, () => this.lower(right)),
    );
  }

  private divide(left: Node, right: Node): Value {
    const { graph } = this;
    // The game evaluates the divisor first.
    let divisor = this.lower(right);
    const dividend = this.lower(left);
    if (!this.scope.rules.signedDivision && !isLiteral(right)) divisor = graph.apply(Op.Abs, divisor);
    const isSafe = graph.isConstant(divisor) && Math.abs(graph.number(divisor)) >= SMALLEST_DIVISOR;
    const quotient = graph.apply(isSafe ? Op.Ratio : Op.Div, dividend, divisor);
    if (isSafe || this.scope.rules.dialect !== 'mod') return quotient;
    // GeckoLib leaves out a division by 0.
    return graph.apply(Op.Select, divisor, quotient, dividend);
  }

  private math({ name, args }: NodeOf<'math'>): Value {
    const { graph } = this;
    const { build, costly, random } = MATH_FUNCTIONS.get(name)!;
    const a = this.lower(args[0]);
    const b = args.length > 1 ? this.lower(args[1]) : a;
    const c = args.length > 2 ? this.lower(args[2]) : b;
    if (costly) this.tally('costlyCalls');
    if (args.length === 2) {
      // Against NaN a literal wins on either side; and only a literal 0 makes a remainder NaN.
      if ((name === 'math.min' || name === 'math.max') && isLiteral(args[0]) && !isLiteral(args[1]))
        return build(graph, b, a, a, a);
      if (name === 'math.mod' && graph.is(b, 0) && isLiteral(args[1])) return graph.constant(NaN);
    }
    if (random) graph.hasDraws = true;
    const draw = random ? graph.unique(Op.Draw, this.nextDrawSite++ | 0, this.flow.inLoop ? 1 : 0) : a;
    return build(graph, a, b, c, draw);
  }

  private query(node: QueryNode, owner = ''): Value {
    const pure = PURE_QUERIES.get(node.name);
    if (pure) return this.pureQuery(pure, node.args);
    const value = this.read(owner + canonicalName(node), node.start);
    return node.args.length === 0 || literalArguments(node.args)
      ? value
      : this.computedCall(node, owner, value);
  }

  private pureQuery({ build }: PureQuery, args: readonly Node[]): Value {
    return build(
      this.graph,
      args.map((arg) => this.lower(arg)),
      (text) => this.text(text),
    );
  }

  /** Computed arguments choose among the forms of this query that the program knows. `value` is for any other. */
  private computedCall(node: QueryNode, owner: string, value: Value): Value {
    const { graph } = this;
    const args = node.args.map((arg) => this.lower(arg));
    return this.shapes.formsOfComputedCall(node.name).reduce((otherwise, form) => {
      if (form.args.length !== args.length || form.member !== node.member) return otherwise;
      const matches = form.args
        .map((arg, index) =>
          graph.apply(Op.Equal, args[index], typeof arg === 'string' ? this.text(arg) : graph.constant(arg)),
        )
        .reduce((all, one) => graph.apply(Op.And, all, one));
      return graph.apply(Op.Select, matches, this.read(owner + form.name, node.start), otherwise);
    }, value);
  }

  private name(node: NameNode): Value {
    const { graph } = this;
    if (isResource(node.namespace) || node.name === OWNING_ENTITY) return this.text(resourceText(node.name));
    if (node.namespace === 'array') return this.unknownArray(node.name, node.start, 'needs an index');
    const name = this.qualified(node);
    if (this.missed !== undefined) {
      const misses = graph.apply(Op.And, this.flow.active(), graph.apply(Op.Not, this.variables.isSet(name)));
      this.missed = graph.apply(Op.Or, this.missed, misses);
    }
    return this.read(name, node.start);
  }

  private read(name: string, offset: number): Value {
    const own = this.scope.override?.(name);
    if (own !== undefined) return own;
    this.scope.onRead?.(name, offset, this.missed !== undefined);
    return this.variables.value(name);
  }

  /** Another entity's values are inputs named by the whole path, unless it is the holder in this program. */
  private arrow({ owner, target }: NodeOf<'arrow'>): Value {
    const { graph } = this;
    const holder = this.scope.actor.owner;
    const readOn = (entity: string): Value => {
      const isHolder = entity === OWNING_ENTITY && holder !== undefined;
      if (target.kind === 'query') return this.query(target, isHolder ? '' : `${entity}->`);
      return this.read((isHolder ? holder : `${entity}->`) + target.name, target.start);
    };
    if (owner.kind === 'query' || (owner.kind === 'name' && owner.namespace === 'context'))
      return readOn(canonicalName(owner));
    const isOwner = graph.apply(Op.Equal, this.lower(owner), this.text(resourceText(OWNING_ENTITY)));
    return graph.apply(Op.Select, isOwner, readOn(OWNING_ENTITY), graph.constant(0));
  }

  private element({ array, index, start }: NodeOf<'element'>): Value {
    const { graph } = this;
    const wanted = graph.apply(Op.Trunc, graph.apply(Op.Max, this.lower(index), graph.constant(0)));
    const elements = this.scope.array?.(array);
    if (!elements?.length)
      return this.unknownArray(array, start, elements ? 'is empty' : 'is not defined here');
    const wrapped = graph.apply(Op.Mod, wanted, graph.constant(elements.length));
    const chosen = (position: number): Value => graph.apply(Op.Equal, wrapped, graph.constant(position));
    const outer = this.loweredArrays;
    const lowered = (this.loweredArrays ??= new Map<string, Value[]>());
    const values =
      lowered.get(array) ??
      elements.map((element, at) => this.flow.when(chosen(at), () => this.lowerElement(element)));
    lowered.set(array, values);
    this.loweredArrays = outer;
    return values.reduce(
      (otherwise, value, at) => graph.apply(Op.Select, chosen(at), value, otherwise),
      graph.constant(0),
    );
  }

  private lowerElement({ root, listeners }: Element): Value {
    const outer = this.scope;
    // Most are the bare name of a texture, which has nothing to report.
    if (root.kind !== 'name' || !isResource(root.namespace)) this.scope = { ...outer, ...listeners };
    const value = this.lower(root);
    this.scope = outer;
    return value;
  }

  private unknownArray(name: string, offset: number, cause: string): Value {
    this.scope.report({ code: 'unknown-resource', message: `${name} ${cause}; it reads 0`, offset });
    return this.graph.constant(0);
  }

  private chooseValue(node: NodeOf<'conditional' | 'coalesce'>): Value {
    return this.choose(node, (arm) => [this.lower(arm)])[0];
  }

  /** A conditional or `??` whose arms each give a list of values; a missing arm gives zeros. */
  private choose(node: NodeOf<'conditional' | 'coalesce'>, lowerArm: (arm: Node) => Value[]): Value[] {
    const { graph, flow } = this;
    if (node.kind === 'conditional') {
      const { yes, no } = node;
      const test = this.lower(node.test);
      const taken = flow.when(test, () => lowerArm(yes));
      const other = no && flow.when(graph.apply(Op.Not, test), () => lowerArm(no));
      return taken.map((value, index) =>
        graph.apply(Op.Select, test, value, other?.[index] ?? graph.constant(0)),
      );
    }
    const outer = this.missed;
    this.missed = graph.constant(0);
    const wanted = lowerArm(node.left);
    const { missed } = this;
    this.missed = outer;
    const fallback = flow.when(missed, () => lowerArm(node.right));
    return wanted.map((value, index) => graph.apply(Op.Select, missed, fallback[index], value));
  }

  private assign({ target, value: source }: NodeOf<'assign'>): Value {
    const { graph } = this;
    const name = this.qualified(target);
    const members = this.shapes.membersOfAssigned(name);
    const [value, ...memberWords] = this.struct(source, name, members);
    const isSet = graph.constant(1);
    for (const parent of parentsOf(name)) this.write(parent, { value: graph.constant(0), isSet });
    this.write(name, { value, isSet });
    members.forEach((suffix, index) =>
      this.write(name + suffix, { value: memberWords[index * 2], isSet: memberWords[index * 2 + 1] }),
    );
    return value;
  }

  /** A value that may be a struct: its own number, then the value and the set flag of each member. */
  private struct(node: Node, target: string, members: readonly string[]): Value[] {
    const { graph, variables } = this;
    if (node.kind === 'conditional' || node.kind === 'coalesce') {
      this.tally('operations');
      return this.choose(node, (arm) => this.struct(arm, target, members));
    }
    const value = this.lower(node);
    const origin = node.kind === 'assign' ? node.target : node;
    if (origin.kind !== 'name' && (origin.kind !== 'query' || PURE_QUERIES.has(origin.name)))
      return [value, ...members.flatMap(() => [graph.constant(0), graph.constant(0)])];
    const source = origin.kind === 'name' ? this.qualified(origin) : canonicalName(origin);
    this.shapes.noteCopy(target, source);
    const words = members.flatMap((suffix) => {
      this.scope.onRead?.(source + suffix, node.start, true);
      return [variables.value(source + suffix), variables.isSet(source + suffix)];
    });
    return [value, ...words];
  }

  private write(name: string, binding: Binding): void {
    this.scope.onAssign?.(name);
    if (!this.symbols.pinned.has(name)) this.variables.assign(name, binding, this.flow.active());
  }

  private assignedIn(node: Node): string[] {
    const inner = childrenOf(node).flatMap((child) => this.assignedIn(child));
    if (node.kind !== 'assign') return inner;
    const name = this.qualified(node.target);
    return [
      ...inner,
      ...parentsOf(name),
      name,
      ...this.shapes.membersOfAssigned(name).map((suffix) => name + suffix),
    ];
  }

  private qualified({ namespace, name }: NameNode): string {
    return namespace === 'variable' || namespace === 'context' ? this.scope.actor.prefix + name : name;
  }

  private text(text: string): Value {
    return this.graph.constant(this.symbols.stringValue(text));
  }

  /** Counts the source's own work, so that a profile does not depend on what we fold or share. */
  private tally(what: Tally): void {
    const { counters } = this.scope;
    if (counters === undefined) return;
    const active = this.graph.truth(this.flow.active());
    if (active !== this.tallied?.active) this.emitTallies();
    (this.tallied ??= { active, counts: new Array<number>(TALLIES.length).fill(0) }).counts[
      TALLIES.indexOf(what)
    ]++;
  }

  private emitTallies(): void {
    const { graph, tallied } = this;
    if (!tallied) return;
    this.tallied = undefined;
    for (let index = 0; index < TALLIES.length; index++) {
      if (tallied.counts[index] === 0) continue;
      const amount = graph.apply(Op.Mul, tallied.active, graph.constant(tallied.counts[index]));
      graph.unique(Op.Count, this.scope.counters! + index, amount);
    }
  }
}

/** A resource's name as a string that no Molang literal can spell, since literals hold no quote. */
const resourceText = (name: string): string => `'${name}`;

/** `texture.skin` for the string that stands for it. */
export const resourceName = (text: string | undefined): string | undefined =>
  text?.startsWith("'") ? text.slice(1) : undefined;
