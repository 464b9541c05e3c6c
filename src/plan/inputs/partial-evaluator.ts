import type { InputMap } from '../../game/inputs.js';
import { givenInput } from '../../game/inputs.js';
import { ACTIONS, type Values } from '../../game/values.js';
import { inputsUsedBy } from '../../link/program.js';
import type { Routine } from '../../molang/compiler.js';
import type { Graph, Value } from '../../molang/graph.js';
import { isPure, Op, VALUE_OPERANDS } from '../../molang/opcodes.js';
import { FIRST_FREE_SLOT, type Symbols } from '../../molang/symbols.js';
import { isTemp } from '../../molang/variables.js';
import { append, remembered } from '../../util/lists.js';
import type { Simulator } from '../simulator.js';

/** A number, or nothing where it depends on time, on chance, or on what has happened so far. */
export type Known = number | undefined;
/** Gives nodes their values under one set of inputs. */
export type Valuation = (node: Value) => Known;

/** A script can chain thousands of assignments. What lies deeper than this is unknown, to spare the stack. */
const DEEPEST_EVALUATION = 600;
/** Many nodes can depend on one long script, so keeping all their lists would take quadratic memory. */
const MOST_DEPENDENCIES_KEPT = 200;
const NO_INPUTS: readonly string[] = [];

/** What the planner can tell about an entity's values without running it. */
export class PartialEvaluator {
  readonly graph: Graph;
  readonly symbols: Symbols;
  /** For each variable that `pre_animation` assigns, the node that it is left with. */
  private readonly derived: ReadonlyMap<number, Value>;
  private readonly scriptNodes: readonly [first: Value, last: Value];
  /** For each variable that a state exposes, the same. */
  private readonly exposed = new Map<number, Value>();
  private readonly programSize: number;
  private comparedStrings: Map<string, Set<string>> | undefined;
  private readonly strings = new Map<string, readonly string[]>();
  private readonly applicables = new Map<Values, [string, string][]>();
  private readonly inputNames = new Map<number, string | undefined>();
  private readonly dependencies = new Map<Value, readonly Value[]>();
  private readonly routineSources = new Map<Routine, readonly string[]>();
  private readonly sources = new Map<Value, readonly string[]>();

  /** `fixed` holds the user's inputs, which no inference may change. */
  constructor(
    private readonly simulator: Simulator,
    private readonly fixed: InputMap,
  ) {
    const { compiler, preAnimation, subjects } = simulator.program;
    ({ graph: this.graph, symbols: this.symbols } = compiler);
    this.programSize = this.graph.size;
    this.derived = preAnimation?.stores ?? new Map();
    this.scriptNodes = preAnimation
      ? [preAnimation.live[0], preAnimation.live[preAnimation.live.length - 1]]
      : [0, -1];
    for (const { states } of subjects)
      for (const { expose } of states)
        for (const [slot, node] of expose?.stores ?? []) this.exposed.set(slot, node);
  }

  /** The node that a load stands for, if a script has computed it earlier on the same frame. */
  definitionOf(load: Value): Value | undefined {
    const slot = this.graph.operand(load, 0);
    if (load >= this.scriptNodes[0] && load <= this.scriptNodes[1]) return undefined;
    const exposed = this.exposed.get(slot);
    return exposed !== undefined && exposed < load ? exposed : this.derived.get(slot);
  }

  /** Whether inference may choose an input: the user has not. */
  isFree(name: string): boolean {
    return givenInput(this.fixed, name) === undefined;
  }

  /** Those of the values that the entity uses and the user has left open. */
  applicable(values: Values): readonly [string, string][] {
    return remembered(this.applicables, values, () =>
      inputsUsedBy(this.simulator.program, values).filter(([name]) => this.isFree(name)),
    );
  }

  /** The input that a slot holds, unless scripts or the game's clocks decide its value. */
  private inputIn(slot: number): string | undefined {
    return remembered(this.inputNames, slot, () => {
      const name = slot >= FIRST_FREE_SLOT ? this.symbols.nameOf(slot) : undefined;
      if (!name || isTemp(name) || this.simulator.program.assignedInPlay.has(name)) return undefined;
      // The game's own clocks run as they do.
      const isClock = !(name in ACTIONS) && this.simulator.restingMolang(name).includes('query.life_time');
      return isClock ? undefined : name;
    });
  }

  /** As Molang, the strings that the program compares an input with, or that its property allows. */
  stringsFor(name: string): readonly string[] {
    return remembered(this.strings, name, () => {
      const compared = (this.comparedStrings ??= this.findComparedStrings()).get(name) ?? [];
      const property = /^query\.property\('(.*)'\)$/.exec(name)?.[1] ?? '';
      const declared = this.simulator.program.entity.properties.get(property)?.values ?? [];
      // The shortest is mostly the plainest: `rolled_up` before `rolled_up_peeking`.
      return [...compared, ...declared.map((value) => `'${value}'`)].sort((a, b) => a.length - b.length);
    });
  }

  private findComparedStrings(): Map<string, Set<string>> {
    const { graph, symbols } = this;
    const strings = new Map<string, Set<string>>();
    for (let node = 0; node < this.programSize; node++) {
      if (graph.op(node) !== Op.Equal && graph.op(node) !== Op.NotEqual) continue;
      for (let side = 0; side < 2; side++) {
        const literal = graph.operand(node, side);
        const text = graph.isConstant(literal) ? symbols.textOf(graph.number(literal)) : undefined;
        for (const input of text === undefined ? [] : this.inputsOf(graph.operand(node, 1 - side)))
          remembered(strings, input, () => new Set()).add(`'${text}'`);
      }
    }
    return strings;
  }

  /** The inputs that a node depends on, through variables too. */
  inputsOf(node: Value): readonly string[] {
    let names = this.sources.get(node);
    if (names) return names;
    const { graph } = this;
    const found = new Set<string>();
    for (const each of this.dependenciesOf(node)) {
      const name = graph.op(each) === Op.Load && this.inputIn(graph.operand(each, 0));
      if (name) found.add(name);
    }
    this.sources.set(node, (names = [...found]));
    return names;
  }

  inputsOfRoutine(routine: Routine | undefined): readonly string[] {
    if (!routine || routine.reads.length === 0) return NO_INPUTS;
    return remembered(this.routineSources, routine, () => {
      const names: string[] = [];
      for (let index = 0; index < routine.live.length; index++) {
        const node = routine.live[index];
        if (this.graph.op(node) === Op.Load) append(names, this.inputsOf(node));
      }
      return names;
    });
  }

  /** The comparisons within a node that depend on an input. */
  comparisonsOf(node: Value, name: string): Value[] {
    if (!this.inputsOf(node).includes(name)) return [];
    return this.dependenciesOf(node).filter((each) => {
      const op = this.graph.op(each);
      return op >= Op.Less && op <= Op.NotEqual && this.inputsOf(each).includes(name);
    });
  }

  /** A node and all that it depends on, in the order in which the source names them. */
  dependenciesOf(root: Value): readonly Value[] {
    const known = this.dependencies.get(root);
    if (known) return known;
    const { graph } = this;
    const seen = new Set<Value>();
    for (const stack = [root]; stack.length > 0;) {
      const node = stack.pop()!;
      if (seen.has(node)) continue;
      seen.add(node);
      const op = graph.op(node);
      const earlier =
        op === Op.Load ? (this.definitionOf(node) ?? this.derived.get(graph.operand(node, 0))) : undefined;
      if (earlier !== undefined) stack.push(earlier);
      for (let index = 2; index >= 0; index--)
        if (VALUE_OPERANDS[op] & (1 << index)) stack.push(graph.operand(node, index));
    }
    const nodes = [...seen];
    if (nodes.length <= MOST_DEPENDENCIES_KEPT) this.dependencies.set(root, nodes);
    return nodes;
  }

  /** Evaluates nodes as they would be under these inputs. `this` is unknown unless `thisValue` gives it. */
  under(inputs: InputMap, thisValue?: number): Valuation {
    const { graph } = this;
    const { initialize, assignedInPlay } = this.simulator.program;
    const memo = new Map<Value, Known>();
    let depth = 0;

    const load = (node: Value): Known => {
      const definition = this.definitionOf(node);
      if (definition !== undefined) return valueOf(definition);
      const word = graph.operand(node, 0);
      const slot = this.symbols.nameOf(word) ? word : word - 1;
      const name = this.symbols.nameOf(slot) ?? '';
      const input = slot < FIRST_FREE_SLOT ? undefined : this.simulator.inputValue(name, inputs);
      if (input !== undefined) return slot === word ? input.value : 1;
      if (slot < FIRST_FREE_SLOT || assignedInPlay.has(name)) return undefined;
      const initial = initialize?.stores.get(slot);
      if (initial === undefined) return 0;
      return slot !== word ? 1 : graph.isConstant(initial) ? graph.number(initial) : undefined;
    };

    const compute = (node: Value): Known => {
      const op = graph.op(node);
      if (op === Op.Load) return load(node);
      if (!isPure(op)) return op === Op.This ? thisValue : undefined;
      const a = valueOf(graph.operand(node, 0));
      if (op === Op.Select && a !== undefined) return valueOf(graph.operand(node, a !== 0 ? 1 : 2));
      const b = VALUE_OPERANDS[op] & 2 ? valueOf(graph.operand(node, 1)) : a;
      const c = VALUE_OPERANDS[op] & 4 ? valueOf(graph.operand(node, 2)) : b;
      if (a !== undefined && b !== undefined && c !== undefined) return graph.arithmetic(op, a, b, c);
      if ((op === Op.And || op === Op.Mul) && (a === 0 || b === 0)) return 0;
      if (op === Op.Div && (a === 0 || b === 0)) return 0;
      if (op === Op.Or && (a || b)) return 1;
      return op === Op.Select && b === c ? b : undefined;
    };

    const valueOf = (node: Value): Known => {
      if (graph.isConstant(node)) return graph.number(node);
      if (!memo.has(node) && depth < DEEPEST_EVALUATION) {
        depth++;
        memo.set(node, undefined).set(node, compute(node));
        depth--;
      }
      return memo.get(node);
    };
    return valueOf;
  }
}
