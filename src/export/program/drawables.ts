import { attachSkeleton } from '../../bake/attach-skeleton.js';
import { DataFlow } from '../../bake/inputs/data-flow.js';
import { slotsOf, type GeometryChoice } from '../../bake/rest-pose.js';
import type { VmSimulator } from '../../bake/vm-simulator.js';
import type { InputMap } from '../../game/inputs.js';
import type { LinkedActor } from '../../link/actors.js';
import type { DrawOutputs, Output } from '../../link/render.js';
import { resourceName } from '../../molang/lower.js';
import type { Symbols } from '../../molang/symbols.js';
import type { Bone, Geometry } from '../../pack/model.js';

/** A geometry that a program can draw. An attachable's is put on one of its holder's. */
export interface Drawable {
  readonly index: number;
  readonly geometry: Geometry;
  /** For each of its bones, its number in the pose, or -1. */
  readonly slots: readonly number[];
  /** What each actor is posed with meanwhile. */
  readonly choices: readonly GeometryChoice[];
  readonly holder?: Drawable;
}

/** A render controller that can be active, with all that it can draw. */
export interface PossibleDraw {
  readonly actor: number;
  readonly outputs: DrawOutputs;
  /** Whether it stands in for a missing geometry, and so draws only while the actor's other draws do not. */
  readonly isFallback: boolean;
  /** `value` is the result of its `geometry` that leads there. */
  readonly choices: readonly { readonly value: number; readonly drawable: Drawable }[];
}

/** Finds all that a program's render controllers can draw, where a bake finds what they did draw. */
export class Drawables {
  /** The first is the first actor's default geometry. */
  readonly all: Drawable[] = [];
  readonly draws: PossibleDraw[] = [];
  /** The default geometry of the entity itself, which is not the first if it is on a holder. */
  readonly ownDefault: Drawable;
  readonly ownActor: number;
  private readonly byGeometry = new Map<string, Drawable>();
  private readonly flow: DataFlow;
  private readonly boundTo: ReadonlyMap<Bone, string | undefined>;

  /** `inputs` decide what the bones of attachables are bound to, since a skeleton cannot change. */
  constructor(
    private readonly simulator: VmSimulator,
    inputs: InputMap,
  ) {
    const { actors } = simulator.program;
    this.flow = new DataFlow(simulator.program);
    this.boundTo = bindingsUnder(simulator, inputs);
    const first = this.drawable(0, actors[0].defaultGeometry);
    this.addDraws(0, [undefined]);
    const holders = [...this.all];
    for (let actor = 1; actor < actors.length; actor++) this.addDraws(actor, holders);
    const own = (this.ownActor = actors.findIndex(({ prefix }) => prefix === ''));
    this.ownDefault = own === 0 ? first : this.drawable(own, actors[own].defaultGeometry, first);
  }

  private addDraws(actor: number, holders: readonly (Drawable | undefined)[]): void {
    const { actors, outputs, compiler } = this.simulator.program;
    // Returns whether the draw has all the geometries that it can ask for.
    const add = (draw: DrawOutputs, isFallback: boolean): boolean => {
      const geometries = this.geometriesOf(actors[actor], draw);
      const choices = geometries.flatMap(([value, geometry]) =>
        geometry
          ? holders.map((holder) => ({ value, drawable: this.drawable(actor, geometry, holder) }))
          : [],
      );
      if (choices.length > 0) this.draws.push({ actor, outputs: draw, isFallback, choices });
      return choices.length > 0 && geometries.every(([, geometry]) => geometry);
    };
    const areWhole = outputs.draws[actor]
      .filter(({ active }) => !('constant' in active) || active.constant !== 0)
      .map((draw) => add(draw, false));
    if (areWhole.length === 0 || areWhole.includes(false))
      add(defaultDraw(actors[actor], compiler.symbols), true);
  }

  /** Each value that can reach a draw's geometry, with the geometry that it names unless that is missing. */
  private geometriesOf(
    { entity, defaultGeometry }: LinkedActor,
    { geometry }: DrawOutputs,
  ): [number, Geometry | undefined][] {
    if (!geometry) return [[0, defaultGeometry]];
    const { graph, symbols } = this.simulator.program.compiler;
    const values =
      'constant' in geometry
        ? [geometry.constant]
        : [...this.flow.sourcesOf([this.flow.columns.get(geometry.column)!])]
            .filter((node) => graph.isConstant(node))
            .map((node) => graph.number(node));
    return [...new Set(values)].flatMap((value): [number, Geometry | undefined][] => {
      const name = shortNameIn('geometry', symbols.textOf(value));
      return name === undefined ? [] : [[value, entity.geometries.get(name)]];
    });
  }

  private drawable(actor: number, own: Geometry, holder?: Drawable): Drawable {
    const key = `${actor} ${holder?.index} ${own.id}`;
    const known = this.byGeometry.get(key);
    if (known) return known;
    const targets = own.bones.map((bone) => this.boundTo.get(bone));
    const attached = holder && attachSkeleton(own, holder.geometry, targets);
    const drawable = {
      index: this.all.length,
      geometry: attached?.geometry ?? own,
      slots: [...(holder?.slots ?? []), ...slotsOf(this.simulator.program.actors[actor], own)],
      choices: (holder?.choices ?? this.simulator.defaultGeometryChoices).with(actor, {
        geometry: own,
        hosts: attached?.hosts,
      }),
      holder,
    };
    this.all.push(drawable);
    this.byGeometry.set(key, drawable);
    return drawable;
  }
}

/** `skin`, for the text of a value such as `texture.skin`, if it is of this namespace. */
export function shortNameIn(namespace: string, text: string | undefined): string | undefined {
  const name = resourceName(text);
  return name?.startsWith(`${namespace}.`) ? name.slice(namespace.length + 1) : undefined;
}

/** What a bake too shows of an actor whose render controllers draw nothing. */
function defaultDraw({ entity }: LinkedActor, symbols: Symbols): DrawOutputs {
  const defaultOf = (namespace: string, table: ReadonlyMap<string, string>): Output[] =>
    (table.has('default') ? ['default'] : [...table.keys()].slice(0, 1)).map((name) => ({
      constant: symbols.stringValue(`'${namespace}.${name}`),
    }));
  return {
    controller: '',
    active: { constant: 1 },
    textures: defaultOf('texture', entity.textures),
    materials: defaultOf('material', entity.materials).map((value) => ({ pattern: '*', value })),
    partVisibility: [],
    vectors: [],
  };
}

/** The name that each bone's `binding` gives on the entity's first frame. */
function bindingsUnder(simulator: VmSimulator, inputs: InputMap): Map<Bone, string | undefined> {
  const { outputs, compiler } = simulator.program;
  if (outputs.bindings.size === 0) return new Map();
  const recording = simulator.record({ inputs, step: 0, seed: 0, warmupFrames: 0 }, 1);
  return new Map(
    [...outputs.bindings].map(([bone, output]) => [
      bone,
      compiler.symbols.textOf(recording.series(output)[0]),
    ]),
  );
}
