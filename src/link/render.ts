import { parseInput } from '../game/inputs.js';
import { behaviorScale } from '../game/resting.js';
import type { Routine } from '../molang/compiler.js';
import type { Value } from '../molang/graph.js';
import type { Lowering } from '../molang/lower.js';
import { Op } from '../molang/opcodes.js';
import { NEWEST_RULES } from '../molang/rules.js';
import type { Element } from '../molang/scope.js';
import type { Bone, ColorName, Molang, RenderController } from '../pack/model.js';
import { CONSTANTS } from '../vm/layout.js';
import type { LinkedActor } from './actors.js';
import type { Surroundings } from './sources.js';
import type { Workspace } from './workspace.js';

/** A render controller's result: known when linking, or recorded in a column on every frame. */
export type Output = { readonly constant: number } | { readonly column: number };

export interface RuleOutput {
  readonly pattern: string;
  readonly value: Output;
}

export interface DrawOutputs {
  readonly controller: string;
  readonly active: Output;
  readonly geometry?: Output;
  readonly textures: readonly Output[];
  readonly materials: readonly RuleOutput[];
  readonly partVisibility: readonly RuleOutput[];
  readonly vectors: readonly (readonly [ColorName | 'uvOffset' | 'uvScale', readonly Output[]])[];
}

export interface LinkedRender {
  readonly routine: Routine;
  readonly step: number;
  /** The channels that hold its results. They follow those of the bones. */
  readonly channels: readonly number[];
  /** For each actor. */
  readonly draws: readonly (readonly DrawOutputs[])[];
  /** The name of the holder's bone that each bound bone asks for. */
  readonly bindings: ReadonlyMap<Bone, Output>;
}

export const { MODEL_SCALE_CHANNEL } = CONSTANTS;

/** What `this` is in each colour: white for a tint, and clear for what is laid over the model. */
const RESTING_COLORS: Readonly<Record<ColorName, number>> = {
  color: 1,
  overlayColor: 0,
  hurtColor: 0,
  fireColor: 0,
};
const MOST_ARRAY_ELEMENTS = 100_000;
const DEEPEST_ARRAY = 64;

/** Compiles the last step of every frame. All bones must have their numbers by now. */
export function linkRender(workspace: Workspace, actors: readonly LinkedActor[]): LinkedRender {
  const firstColumn = workspace.boneCount * 9;
  const columns = new Map<Value, number>();
  const draws: DrawOutputs[][] = [];
  const bindings = new Map<Bone, Output>();

  const build = (lowering: Lowering): void => {
    const { graph } = lowering;
    const output = (value: Value): Output => {
      if (graph.isConstant(value)) return { constant: graph.number(value) };
      if (!columns.has(value)) {
        graph.unique(Op.Put, firstColumn + columns.size, value);
        columns.set(value, firstColumn + columns.size);
      }
      return { column: columns.get(value)! };
    };
    lowerModelScale(workspace, lowering, actors[0]);
    for (const actor of actors) {
      draws.push(
        actor.entity.renderControllers.map((entry) => lowerDraw(workspace, lowering, actor, entry, output)),
      );
      if (actor.owner === undefined) continue;
      for (const bone of [...actor.entity.geometries.values()].flatMap(({ bones }) => bones)) {
        if (bone.binding) bindings.set(bone, output(workspace.sources.value(lowering, bone.binding, actor)));
      }
    }
  };
  const routine = workspace.sources.routine('render', build, true);
  const channels = Array.from({ length: Math.ceil(columns.size / 3) }, (_, index) => firstColumn / 3 + index);
  const step = workspace.step(routine, [MODEL_SCALE_CHANNEL, ...channels]);
  return { routine, step, channels, draws, bindings };
}

function lowerModelScale(workspace: Workspace, lowering: Lowering, actor: LinkedActor): void {
  const { graph } = lowering;
  const { sources } = workspace;
  const { entity } = actor;
  const fromBehavior = lowering.expression(parseInput(behaviorScale(entity)).root, {
    rules: NEWEST_RULES,
    actor,
    report: () => undefined,
  });
  const uniform = graph.apply(Op.Mul, sources.value(lowering, entity.scale, actor), fromBehavior);
  const fault = workspace.fault(typeof entity.scale === 'number' ? entity.place : entity.scale.place);
  entity.axisScale.forEach((molang, axis) => {
    const scale = graph.apply(Op.Mul, uniform, sources.value(lowering, molang, actor));
    if (!graph.is(scale, 1))
      graph.unique(Op.Blend, MODEL_SCALE_CHANNEL * 3 + axis, scale, graph.constant(1), fault);
  });
}

function lowerDraw(
  workspace: Workspace,
  lowering: Lowering,
  actor: LinkedActor,
  { definition, condition }: { definition: RenderController; condition: Molang },
  output: (value: Value) => Output,
): DrawOutputs {
  const { graph, flow } = lowering;
  const { sources } = workspace;
  const array = arraysOf(workspace, definition);
  const lower = (molang: Molang, current = 0): Value =>
    sources.value(lowering, molang, actor, { array, current: () => graph.constant(current) });
  const active = graph.truth(lower(condition));

  return flow.when(active, () => {
    const vector = (components: readonly (Molang | undefined)[], resting: number): Output[] =>
      components.map((component) => output(lower(component ?? resting, resting)));
    const { geometry, colors, uvOffset, uvScale } = definition;
    const vectors: DrawOutputs['vectors'][number][] = Object.entries(colors).map(([key, components]) => {
      const name = key as ColorName;
      return [name, vector(components, RESTING_COLORS[name])];
    });
    if (uvOffset) vectors.push(['uvOffset', vector(uvOffset, 0)]);
    if (uvScale) vectors.push(['uvScale', vector(uvScale, 1)]);
    return {
      controller: definition.id,
      active: output(active),
      geometry: geometry === undefined ? undefined : output(lower(geometry)),
      textures: definition.textures.map((texture) => output(lower(texture))),
      materials: definition.materials.map(({ pattern, value }) => ({ pattern, value: output(lower(value)) })),
      partVisibility: definition.partVisibility.map(({ pattern, value }) => ({
        pattern,
        value: output(graph.truth(lower(value, 1))),
      })),
      vectors,
    };
  });
}

/** Gives a controller's arrays with the arrays inside them flattened, and any that lead back to themselves cut. */
function arraysOf({ sources }: Workspace, { arrays }: RenderController): Surroundings['array'] {
  const flattened = new Map<string, readonly Element[]>();
  const open = new Set<string>();

  const elementsOf = (molang: Molang): readonly Element[] => {
    if (typeof molang === 'number') return [{ root: { kind: 'number', value: molang, start: 0, end: 0 } }];
    const { root } = sources.checked(molang);
    const inner = [...molang.text.toLowerCase().matchAll(/\barray\.[\w.]+/g)].map(([name]) => name);
    const cycle = inner.find((name) => open.has(name));
    if (cycle || (inner.length > 0 && open.size >= DEEPEST_ARRAY)) {
      const cause = cycle
        ? `${cycle} ends up holding itself`
        : `arrays are nested more than ${DEEPEST_ARRAY} deep`;
      sources.report(molang, {
        code: 'unknown-resource',
        message: `${cause}; this element is skipped`,
        offset: 0,
      });
      return [];
    }
    const [first] = inner.map(flatten);
    return root.kind === 'name' && first ? first : [{ root, listeners: sources.listenersFor(molang) }];
  };

  const flatten = (name: string): readonly Element[] | undefined => {
    const elements = arrays.get(name);
    if (elements && !flattened.has(name)) {
      open.add(name);
      flattened.set(name, elements.flatMap(elementsOf).slice(0, MOST_ARRAY_ELEMENTS));
      open.delete(name);
    }
    return flattened.get(name);
  };
  return flatten;
}
