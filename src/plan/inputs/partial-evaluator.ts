import type { InputMap } from '../../game/inputs.js';
import { givenInput } from '../../game/inputs.js';
import { ACTIONS, type Values } from '../../game/values.js';
import { inputsUsedBy } from '../../link/program.js';
import type { Routine } from '../../molang/compiler.js';
import type { Graph, Value } from '../../molang/graph.js';
import { isPure, Op, VALUE_OPERANDS } from '../../molang/opcodes.js';
import { FIRST_FREE_SLOT, Slot, type Symbols } from '../../molang/symbols.js';
import { isTemp } from '../../molang/variables.js';
import { remembered } from '../../util/lists.js';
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

/** One `Valuation` in progress. */
interface Evaluation {
  readonly inputs: InputMap;
  readonly thisValue: number | undefined;
  readonly values: Map<Value, Known>;
  depth: number;
}

interface RoutineSources {
  readonly inputs: readonly string[];
  /** Whether it also reads a clock, keys, a draw, or a variable that is carried from an earlier frame. */
  readonly readsTime: boolean;
}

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
  private readonly inputNames = new Map<number, string | false>();
  private readonly dependencies = new Map<Value, readonly Value[]>();
  private readonly routineSources = new Map<Routine, RoutineSources>();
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
  private inputIn(slot: number): string | false {
    let input = this.inputNames.get(slot);
    if (input === undefined) this.inputNames.set(slot, (input = this.findInputIn(slot)));
    return input;
  }

  private findInputIn(slot: number): string | false {
    const name = slot >= FIRST_FREE_SLOT ? this.symbols.nameOf(slot) : undefined;
    if (!name || isTemp(name) || this.simulator.program.assignedInPlay.has(name)) return false;
    // The game's own clocks run as they do.
    const isClock = !(name in ACTIONS) && this.simulator.restingMolang(name).includes('query.life_time');
    return !isClock && name;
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
    return routine ? this.sourcesOf(routine).inputs : NO_INPUTS;
  }

  /** Whether what a routine gives can change from frame to frame, whatever flags are added to these inputs. */
  mayVary(routine: Routine, inputs: InputMap): boolean {
    const sources = this.sourcesOf(routine);
    const varies = (name: string): boolean => {
      const input = this.simulator.inputValue(name, inputs);
      return input !== undefined && input.value === undefined;
    };
    return sources.readsTime || sources.inputs.some(varies);
  }

  private sourcesOf(routine: Routine): RoutineSources {
    let sources = this.routineSources.get(routine);
    if (sources) return sources;
    const { graph } = this;
    const inputs: string[] = [];
    const seen = new Set<Value>();
    let readsTime = false;
    const note = (node: Value): void => {
      const op = graph.op(node);
      if (op === Op.Draw || op === Op.BlendKeys || op === Op.KeyIndex) readsTime = true;
      if (op !== Op.Load) return;
      const slot = graph.operand(node, 0);
      const name = this.inputIn(slot);
      if (name) inputs.push(name);
      else if (slot !== Slot.Weight && this.definitionOf(node) === undefined) readsTime = true;
    };
    for (let index = 0; index < routine.live.length; index++) {
      const node = routine.live[index];
      const op = graph.op(node);
      if (op === Op.Load) this.visit(node, seen, note);
      else if (!isPure(op)) note(node);
    }
    this.routineSources.set(routine, (sources = { inputs, readsTime }));
    return sources;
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
    const nodes: Value[] = [];
    this.visit(root, new Set(), (node) => nodes.push(node));
    if (nodes.length <= MOST_DEPENDENCIES_KEPT) this.dependencies.set(root, nodes);
    return nodes;
  }

  private visit(root: Value, seen: Set<Value>, action: (node: Value) => void): void {
    const { graph } = this;
    for (const stack = [root]; stack.length > 0;) {
      const node = stack.pop()!;
      if (seen.has(node)) continue;
      seen.add(node);
      action(node);
      const op = graph.op(node);
      const earlier =
        op === Op.Load ? (this.definitionOf(node) ?? this.derived.get(graph.operand(node, 0))) : undefined;
      if (earlier !== undefined) stack.push(earlier);
      for (let index = 2, values = VALUE_OPERANDS[op]; values !== 0 && index >= 0; index--)
        if (values & (1 << index)) stack.push(graph.operand(node, index));
    }
  }

  /** Evaluates nodes as they would be under these inputs. `this` is unknown unless `thisValue` gives it. */
  under(inputs: InputMap, thisValue?: number): Valuation {
    const evaluation: Evaluation = { inputs, thisValue, values: new Map(), depth: 0 };
    return (node) => this.valueOf(node, evaluation);
  }

  private valueOf(node: Value, evaluation: Evaluation): Known {
    const op = this.graph.op(node);
    if (op === Op.Constant) return this.graph.number(node);
    const { values } = evaluation;
    let value = values.get(node);
    if (value !== undefined || values.has(node) || evaluation.depth >= DEEPEST_EVALUATION) return value;
    evaluation.depth++;
    if (op === Op.Load) {
      // Only through a variable can a value depend on itself.
      values.set(node, undefined);
      value = this.loaded(node, evaluation);
    } else if (isPure(op)) value = this.computed(op, node, evaluation);
    else if (op === Op.This) value = evaluation.thisValue;
    values.set(node, value);
    evaluation.depth--;
    return value;
  }

  private loaded(node: Value, evaluation: Evaluation): Known {
    const definition = this.definitionOf(node);
    if (definition !== undefined) return this.valueOf(definition, evaluation);
    const { graph, symbols, simulator } = this;
    const word = graph.operand(node, 0);
    if (word < FIRST_FREE_SLOT) return undefined;
    // The word after a name's says whether it is set.
    const slot = symbols.nameOf(word) ? word : word - 1;
    const name = symbols.nameOf(slot) ?? '';
    const input = simulator.inputValue(name, evaluation.inputs);
    if (input !== undefined) return slot === word ? input.value : 1;
    if (simulator.program.assignedInPlay.has(name)) return undefined;
    const initial = simulator.program.initialize?.stores.get(slot);
    if (initial === undefined) return 0;
    return slot !== word ? 1 : graph.isConstant(initial) ? graph.number(initial) : undefined;
  }

  private computed(op: number, node: Value, evaluation: Evaluation): Known {
    const { graph } = this;
    const a = this.valueOf(graph.operand(node, 0), evaluation);
    if (op === Op.Select && a !== undefined)
      return this.valueOf(graph.operand(node, a !== 0 ? 1 : 2), evaluation);
    if (op === Op.And && a === 0) return 0;
    if (op === Op.Or && a) return 1;
    const b = VALUE_OPERANDS[op] & 2 ? this.valueOf(graph.operand(node, 1), evaluation) : a;
    const c = VALUE_OPERANDS[op] & 4 ? this.valueOf(graph.operand(node, 2), evaluation) : b;
    if (a !== undefined && b !== undefined && c !== undefined) return graph.arithmetic(op, a, b, c);
    if ((op === Op.And || op === Op.Mul || op === Op.Div) && (a === 0 || b === 0)) return 0;
    if (op === Op.Or && b) return 1;
    return op === Op.Select && b === c ? b : undefined;
  }
}
