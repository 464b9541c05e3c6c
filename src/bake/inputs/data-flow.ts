import type { LinkedEntity } from '../../link/link.js';
import type { DrawOutputs, Output } from '../../link/render.js';
import type { Routine } from '../../molang/compiler.js';
import type { Graph, Value } from '../../molang/graph.js';
import { isEffect, Op, VALUE_OPERANDS } from '../../molang/opcodes.js';
import { append, groupBy } from '../../util/lists.js';

/** What an input can change: textures and colours, what is drawn at all, the whole model's scale, or bones. */
export const ASPECTS = ['coat', 'parts', 'size', 'motion'] as const;
export type Aspect = (typeof ASPECTS)[number];

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Where values go in a whole program. A variable carries all that is ever stored in it to each of its loads. */
export class DataFlow {
  readonly graph: Graph;
  /** By slot. */
  readonly loads = new Map<number, Value[]>();
  /** The transitions' conditions. */
  readonly conditions = new Set<Value>();
  /** The results of the render controllers, by the column in which they are recorded. */
  readonly columns = new Map<number, Value>();
  private readonly stores = new Map<number, Value[]>();
  private readonly users = new Map<Value, Value[]>();
  /** For a store in a state's script, the conditions that decide whether it runs. */
  private readonly guards = new Map<Value, readonly Value[]>();
  private readonly reaching: ReadonlyMap<Aspect, ReadonlySet<Value>>;

  constructor(private readonly program: LinkedEntity) {
    const graph = (this.graph = program.compiler.graph);
    for (let node = 0; node < graph.size; node++) {
      if (graph.op(node) === Op.Load) addTo(this.loads, graph.operand(node, 0), node);
      if (graph.op(node) === Op.Store) addTo(this.stores, graph.operand(node, 0), node);
      for (const operand of this.operandsOf(node)) addTo(this.users, operand, node);
    }
    for (const put of this.effectsOf(program.render, Op.Put))
      this.columns.set(graph.operand(put, 0), graph.operand(put, 1));
    const sinks = {
      ...this.drawSinks(),
      size: this.effectsOf(program.render, Op.Blend),
      motion: this.motionSinks(),
    };
    this.reaching = new Map(ASPECTS.map((aspect) => [aspect, this.sourcesOf(sinks[aspect])]));
  }

  /** What depends on any of these nodes. */
  aspectsOf(nodes: readonly Value[]): Aspect[] {
    return ASPECTS.filter((aspect) => nodes.some((node) => this.reaching.get(aspect)!.has(node)));
  }

  usersOf(node: Value): readonly Value[] {
    return this.users.get(node) ?? [];
  }

  /** The nodes and all that they depend on. */
  sourcesOf(nodes: readonly Value[]): Set<Value> {
    const { graph } = this;
    const found = new Set(nodes);
    const followed = new Set<readonly Value[]>();
    for (const node of found) {
      const further =
        graph.op(node) === Op.Load ? this.stores.get(graph.operand(node, 0)) : this.guards.get(node);
      for (const operand of this.operandsOf(node)) found.add(operand);
      if (!further || followed.has(further)) continue;
      followed.add(further);
      for (const source of further) found.add(source);
    }
    return found;
  }

  private operandsOf(node: Value): Value[] {
    const operands = VALUE_OPERANDS[this.graph.op(node)];
    return [0, 1, 2].flatMap((index) => (operands & (1 << index) ? this.graph.operand(node, index) : []));
  }

  private effectsOf(routine: Routine | undefined, op?: number): Value[] {
    const matches = (own: number): boolean =>
      op === undefined ? isEffect(own) && own !== Op.Store : own === op;
    return Array.from(routine?.live ?? []).filter((node) => matches(this.graph.op(node)));
  }

  private drawSinks(): Record<'coat' | 'parts', Value[]> {
    const { draws, bindings } = this.program.outputs;
    const coat: Output[] = [];
    const parts = [...bindings.values()];
    for (const own of draws) {
      const fixedGeometry = ({ geometry }: DrawOutputs) =>
        geometry && 'constant' in geometry ? geometry.constant : undefined;
      const byGeometry = groupBy(own, fixedGeometry);
      for (const draw of own) {
        const { active, geometry, textures, materials, partVisibility, vectors } = draw;
        // Controllers that draw one geometry are its coats, or layers of them.
        const fixed = fixedGeometry(draw);
        (fixed !== undefined && byGeometry.get(fixed)!.length > 1 ? coat : parts).push(active);
        append(parts, [...(geometry ? [geometry] : []), ...partVisibility.map(({ value }) => value)]);
        append(coat, [
          ...textures,
          ...materials.map(({ value }) => value),
          ...vectors.flatMap(([, all]) => all),
        ]);
      }
    }
    const nodesOf = (outputs: Output[]): Value[] =>
      outputs.flatMap((output) => ('column' in output ? this.columns.get(output.column)! : []));
    return { coat: nodesOf(coat), parts: nodesOf(parts) };
  }

  private motionSinks(): Value[] {
    const routines = new Set<Routine | undefined>();
    for (const { weight, animation, states } of this.program.players) {
      routines.add(weight);
      if (animation) {
        const { pose, timeUpdate, blendWeight, startDelay, loopDelay } = animation;
        for (const routine of [pose, timeUpdate, blendWeight, startDelay, loopDelay]) routines.add(routine);
      }
      const transitions = states.flatMap(({ conditions }) => conditions.map(({ result }) => result));
      for (const condition of transitions) this.conditions.add(condition);
      for (const script of states.flatMap(({ expose, onEntry, onExit }) => [expose, onEntry, onExit]))
        for (const store of this.effectsOf(script, Op.Store)) this.guards.set(store, transitions);
    }
    return [...this.conditions, ...[...routines].flatMap((routine) => this.effectsOf(routine))];
  }
}
