import type { LinkedActor } from '../link/actors.js';
import type { DrawOutputs, Output } from '../link/render.js';
import { resourceName } from '../molang/lower.js';
import type { Symbols } from '../molang/symbols.js';
import type { Geometry } from '../pack/model.js';
import type { Draw, Flags, Steps } from '../runtime/tables.js';
import { matchesBone } from '../util/bone-pattern.js';
import { ALWAYS, both, either, NEVER, simplified } from '../util/frame-flags.js';
import type { Recording } from './recording.js';

// Turns the render controllers' recorded results into what a clip says about its geometries.

export interface DrawnGeometry {
  readonly geometry: Geometry;
  readonly draws: readonly Draw[];
  /** For each bone; missing where it always shows. */
  readonly visible: readonly (Flags | undefined)[];
}

type Series = ArrayLike<number>;

function flagsOf(series: Series): Flags {
  if (series.length > 1) return simplified(Uint8Array.from(series));
  return series[0] ? ALWAYS : NEVER;
}

function interleaved(series: readonly Series[]): Float32Array {
  const values = new Float32Array(Math.max(...series.map((one) => one.length)) * series.length);
  series.forEach((one, component) => {
    for (let at = component, frame = 0; at < values.length; at += series.length, frame++) {
      const value = one[one.length > 1 ? frame : 0];
      values[at] = Number.isFinite(value) ? value : 0;
    }
  });
  return values;
}

export class DrawReader {
  /** For each controller and geometry, the last `part_visibility` rule that matches each bone. */
  private readonly rules = new Map<DrawOutputs, Map<Geometry, (Output | undefined)[]>>();

  /** What was drawn in the recordings whose results never changed, by those results. */
  private readonly unchanging = new Map<string, readonly DrawnGeometry[]>();

  constructor(
    private readonly actor: LinkedActor,
    private readonly outputs: readonly DrawOutputs[],
    private readonly symbols: Symbols,
    private readonly channels: readonly number[],
  ) {}

  /** Each distinct geometry drawn, in the order of the render controllers; without any, the default one. */
  read(recording: Recording): readonly DrawnGeometry[] {
    const key = recording.signature(this.channels);
    const drawn = (key !== undefined && this.unchanging.get(key)) || this.groupByGeometry(recording);
    if (key !== undefined) this.unchanging.set(key, drawn);
    return drawn;
  }

  private groupByGeometry(recording: Recording): DrawnGeometry[] {
    const drawn = new Map<Geometry, { outputs: DrawOutputs; active: Flags }[]>();
    for (const outputs of this.outputs) {
      const on = flagsOf(recording.series(outputs.active));
      const choices = outputs.geometry ? recording.series(outputs.geometry) : [0];
      const geometries = Array.from(choices, (value) =>
        outputs.geometry ? this.resource(this.actor.entity.geometries, value) : this.actor.defaultGeometry,
      );
      for (const geometry of new Set(geometries)) {
        const active = both(on, flagsOf(geometries.map((chosen) => (chosen === geometry ? 1 : 0))));
        if (geometry && active !== NEVER)
          drawn.set(geometry, [...(drawn.get(geometry) ?? []), { outputs, active }]);
      }
    }
    if (drawn.size === 0) return [this.fallback()];
    return [...drawn].map(([geometry, uses]) => {
      const shown = uses.map(({ outputs, active }) => this.shownBones(recording, outputs, geometry, active));
      const visible = shown.reduce((all, one) => all.map((flags, bone) => either(flags, one[bone])));
      const draws = uses.map(({ outputs, active }, index): Draw => {
        const hiddenBones =
          uses.length > 1
            ? visible.flatMap((flags, bone) =>
                flags !== NEVER && shown[index][bone] === NEVER ? [bone] : [],
              )
            : [];
        return {
          ...this.draw(recording, outputs),
          ...(active !== ALWAYS && { active }),
          ...(hiddenBones.length > 0 && { hiddenBones }),
        };
      });
      return { geometry, draws, visible: visible.map((flags) => (flags === ALWAYS ? undefined : flags)) };
    });
  }

  private shownBones(recording: Recording, outputs: DrawOutputs, geometry: Geometry, active: Flags): Flags[] {
    if (outputs.partVisibility.length === 0) return geometry.bones.map(() => active);
    const byGeometry = this.rules.get(outputs) ?? new Map<Geometry, (Output | undefined)[]>();
    const rules =
      byGeometry.get(geometry) ??
      geometry.bones.map(
        ({ name }) => outputs.partVisibility.findLast(({ pattern }) => matchesBone(pattern, name))?.value,
      );
    this.rules.set(outputs, byGeometry.set(geometry, rules));
    return rules.map((rule) => (rule ? both(active, flagsOf(recording.series(rule))) : active));
  }

  private draw(recording: Recording, { controller, textures, materials, vectors }: DrawOutputs): Draw {
    const { entity } = this.actor;
    const namesOverTime = (output: Output, names: ReadonlyMap<string, string>): Steps => {
      const series = recording.series(output);
      const steps: Steps[number][] = [];
      for (let frame = 0; frame < series.length; frame++) {
        if (frame > 0 && series[frame] === series[frame - 1]) continue;
        const value = this.resource(names, series[frame]) ?? '';
        if (value !== steps.at(-1)?.value) steps.push({ frame, value });
      }
      return steps;
    };
    return {
      controller,
      textures: textures.map((texture) => namesOverTime(texture, entity.textures)),
      materials: materials.map(({ pattern, value }) => ({
        bones: pattern,
        material: namesOverTime(value, entity.materials),
      })),
      ...Object.fromEntries(
        vectors.map(([name, components]) => [
          name,
          interleaved(components.map((output) => recording.series(output))),
        ]),
      ),
    };
  }

  private fallback(): DrawnGeometry {
    const { entity, defaultGeometry } = this.actor;
    const defaultOf = (names: ReadonlyMap<string, string>): Steps[] =>
      [...(names.has('default') ? [names.get('default')!] : names.values())]
        .slice(0, 1)
        .map((value) => [{ frame: 0, value }]);
    const materials = defaultOf(entity.materials).map((material) => ({ bones: '*', material }));
    return {
      geometry: defaultGeometry,
      draws: [{ controller: '', textures: defaultOf(entity.textures), materials }],
      visible: [],
    };
  }

  /** What a value such as `texture.skin` stands for in one of the entity's tables. */
  private resource<T>(table: ReadonlyMap<string, T>, value: number): T | undefined {
    const name = resourceName(this.symbols.textOf(value));
    return name === undefined ? undefined : table.get(name.slice(name.indexOf('.') + 1));
  }
}
