import type { Limits } from '../../diagnostics/limits.js';
import {
  givenInput,
  namesReadBy,
  parseInput,
  toInputMap,
  type InputMap,
  type Inputs,
} from '../../game/inputs.js';
import { propertyOf } from '../../game/resting.js';
import { readsSkeleton } from '../../game/skeleton-queries.js';
import { FLAG_NAMES, OTHER_FLAG_NAMES } from '../../game/values.js';
import type { Attachments } from '../../link/actors.js';
import { link, type LinkedEntity } from '../../link/link.js';
import { spell } from '../../molang/disassemble.js';
import type { Value } from '../../molang/graph.js';
import { OWNING_ENTITY } from '../../molang/lower.js';
import { Op } from '../../molang/opcodes.js';
import { builtInSlot } from '../../molang/symbols.js';
import { childrenOf, type Node } from '../../molang/syntax.js';
import { isTemp } from '../../molang/variables.js';
import type { Entity, Script } from '../../pack/model.js';
import { PartialEvaluator } from '../../plan/inputs/partial-evaluator.js';
import { compare } from '../../util/lists.js';
import { VmSimulator } from '../vm-simulator.js';
import { ASPECTS, DataFlow, type Aspect } from './data-flow.js';
import { InputTests } from './distinct-values.js';

/** A query, variable or context value that an entity reads and that is given from outside. */
export interface EntityInput {
  /** As `--set` takes it. */
  readonly name: string;
  /** Molang for what it holds when nothing sets it. */
  readonly resting: string;
  /** Molang for one value of each case that the pack tells apart. */
  readonly values: readonly string[];
  /** Whether the pack also computes with it, as with an angle or a speed, so that any value shows. */
  readonly isAmount: boolean;
  readonly changes: readonly Aspect[];
}

export interface ListOptions {
  readonly limits: Limits;
  readonly attachments?: Attachments;
  /** These are inputs even if a script assigns them, and rest at the value given. */
  readonly set?: Inputs;
}

/** What an entity reads, by name. Throws a `Refusal` if linking it passes a limit. */
export function listInputs(entity: Entity, options: ListOptions): EntityInput[] {
  const { limits, attachments } = options;
  const set = toInputMap(options.set ?? {});
  return new InputLister(link(entity, { limits, attachments, pinned: new Set(set.keys()) }), set).list();
}

export class InputLister {
  readonly flow: DataFlow;
  readonly simulator: VmSimulator;
  private readonly atRest: (node: Value) => number;

  constructor(
    private readonly program: LinkedEntity,
    private readonly set: InputMap,
  ) {
    this.flow = new DataFlow(program);
    this.simulator = new VmSimulator(program);
    const valueOf = new PartialEvaluator(this.simulator, set).under(set);
    this.atRest = (node) => valueOf(node) ?? 0;
  }

  list(): EntityInput[] {
    const names = this.simulator.inputs.namesRead().filter((name) => this.isInput(name));
    const inputs = new Map(names.map((name) => [name, this.describe(name)]));
    // What a resting value is computed from changes the same things. The loop also visits what it adds.
    for (const { resting, changes } of inputs.values()) {
      for (const name of namesReadBy(parseInput(resting).root).filter((read) => this.isInput(read))) {
        const input = inputs.get(name) ?? this.describe(name);
        const all = ASPECTS.filter((aspect) => changes.includes(aspect) || input.changes.includes(aspect));
        inputs.set(name, { ...input, changes: all });
      }
    }
    return [...inputs.values()].sort((a, b) => compare(a.name, b.name));
  }

  private isInput(name: string): boolean {
    if (this.set.has(name)) return true;
    if (builtInSlot(name) !== undefined || name === OWNING_ENTITY) return false;
    if (isTemp(name) || readsSkeleton(name) || this.program.assignedInPlay.has(name)) return false;
    // What `initialize` merely gives a start is left to the game, but not what it computes from other values.
    const initial = this.initialNode(name);
    const { graph } = this.flow;
    return (
      initial === undefined || ![...this.flow.sourcesOf([initial])].some((node) => graph.op(node) === Op.Load)
    );
  }

  private initialNode(name: string): Value | undefined {
    const { initialize, compiler } = this.program;
    return initialize?.stores.get(compiler.symbols.slots.get(name) ?? -1);
  }

  private describe(name: string): EntityInput {
    const { symbols } = this.program.compiler;
    const slot = symbols.slots.get(name) ?? -1;
    const resting = this.restingOf(name);
    const changes = this.flow.aspectsOf([slot, slot + 1].flatMap((word) => this.flow.loads.get(word) ?? []));
    const tests = new InputTests(this.flow, slot, this.atRest);
    const declared = propertyOf(name, this.program.actors[0].entity)?.values;
    const strings = [
      ...(declared ?? []).map((text) => `'${text}'`),
      ...tests.constants.map((value) => spell(value, symbols)).filter((molang) => molang.startsWith("'")),
    ];
    if (strings.length > 0) {
      const text = resting === '0' ? "''" : resting;
      // Unless all are declared, any string that the pack does not name is one more case.
      const values = [...new Set([text, ...strings, ...(declared ? [] : ["''"])])];
      return { name, resting: text, values, isAmount: false, changes };
    }
    if (FLAG_NAMES.test(name) || OTHER_FLAG_NAMES.test(name))
      return { name, resting, values: ['0', '1'], isAmount: false, changes };
    const given = this.simulator.inputValue(name, this.set);
    // The game's own clocks pass through every value.
    const isClock = given !== undefined && given.value === undefined;
    const numbers = isClock ? [] : tests.numbers(Math.fround(Number(resting) || (given?.value ?? 0)));
    const values = numbers.map((value) => spell(value, symbols));
    return {
      name,
      resting,
      values,
      isAmount: tests.isAmount || values.length === 0,
      changes,
    };
  }

  private restingOf(name: string): string {
    const given = givenInput(this.set, name);
    const initial = this.initialNode(name);
    if (given !== undefined || initial === undefined) return given ?? this.simulator.restingMolang(name);
    const { graph, symbols } = this.program.compiler;
    if (graph.isConstant(initial)) return spell(graph.number(initial), symbols);
    return lastAssigned(name, this.program.entity.initialize) ?? '0';
  }
}

/** The Molang that a script assigns to a variable, such as a random draw. */
function lastAssigned(name: string, script: Script): string | undefined {
  const assignedIn = (node: Node, text: string): string[] =>
    node.kind === 'assign' && node.target.name === name
      ? [text.slice(node.value.start, node.value.end)]
      : childrenOf(node).flatMap((child) => assignedIn(child, text));
  return script.flatMap(({ text }) => assignedIn(parseInput(text).root, text)).at(-1);
}
