/** All that an entity's program can draw, as meshes and coats that `bonebake/three` chooses among while it plays. */
import type { BakeOrigin } from '../../bake/coats.js';
import { DataFlow } from '../../bake/inputs/data-flow.js';
import { RenderChoices } from '../../bake/inputs/render-choices.js';
import { VmSimulator } from '../../bake/vm-simulator.js';
import { warning, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { toInputMap } from '../../game/inputs.js';
import { link } from '../../link/link.js';
import type { DrawOutputs } from '../../link/render.js';
import { resourceName } from '../../molang/lower.js';
import { hasShape, type Entity, type Geometry } from '../../pack/model.js';
import { groupBy } from '../../util/lists.js';
import type { ExportSource } from '../exporter.js';
import { INVISIBLE, type Material, type MaterialLibrary } from '../material/library.js';
import type { Surface } from '../mesh/surface.js';
import { Drawables, type PossibleDraw } from '../program/drawables.js';
import { IN_PLACE, scaled, toScene } from '../space.js';
import { materialRule, type Appearance } from './appearances.js';
import { splitByFaceMaterial } from './face-materials.js';
import { buildParts, loadStencils } from './parts.js';

export interface ProgramModel {
  readonly layers: readonly ProgramLayer[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The bones that one of a render controller's material rules covers in one geometry, each in its own frame. */
export interface ProgramLayer {
  readonly controller: string;
  readonly geometry: string;
  /** An index into the draw's materials, or -1. */
  readonly rule: number;
  readonly surface: Surface;
  readonly coats: readonly ProgramCoat[];
}

export interface ProgramCoat {
  /** As a draw names them. */
  readonly textures: readonly string[];
  readonly material: string;
  readonly painted: Material;
}

/** What a render controller can give at one time. */
interface Choice {
  readonly geometry: number;
  readonly textures: readonly string[];
  readonly materials: readonly string[];
}

/** Mixes of layers multiply. Beyond either bound, a controller gets each layer's textures with the others' first. */
const MOST_MIXES = 1024;
const MOST_MIXED_TEXELS = 16 * 1024 * 1024;

export async function buildProgramModel(
  source: ExportSource,
  origin: BakeOrigin,
  library: MaterialLibrary,
): Promise<ProgramModel> {
  const builder = new LayerBuilder(source, origin, library);
  const layers = await builder.build();
  return { layers, diagnostics: [...library.diagnostics, ...builder.diagnostics] };
}

class LayerBuilder {
  readonly diagnostics: Diagnostic[] = [];
  private readonly simulator: VmSimulator;
  private readonly choices: RenderChoices;
  private readonly draws: readonly PossibleDraw[];

  constructor(
    private readonly source: ExportSource,
    { options, attachments }: BakeOrigin,
    private readonly library: MaterialLibrary,
  ) {
    const set = toInputMap(options.set);
    const program = link(source.entity, { limits: options.limits, attachments, pinned: new Set(set.keys()) });
    const { symbols } = program.compiler;
    this.choices = new RenderChoices(
      new DataFlow(program),
      (value) => resourceName(symbols.textOf(value)) !== undefined,
    );
    this.simulator = new VmSimulator(program);
    this.draws = new Drawables(this.simulator, set).draws;
  }

  async build(): Promise<ProgramLayer[]> {
    const layers: ProgramLayer[] = [];
    const drawsOfGeometry = new Map<Geometry, number>();
    let alwaysDrawn = 0;
    for (const draw of this.draws) {
      if (!draw.choices.some(({ drawable }) => drawable.geometry.bones.some(hasShape))) continue;
      const byGeometry = groupBy(await this.choicesOf(draw), ({ geometry }) => geometry);
      const drawables = groupBy(draw.choices, ({ drawable }) => drawable.geometry);
      for (const [geometry, values] of drawables) {
        const choices = values.flatMap(({ value }) => byGeometry.get(value) ?? []);
        const beneath = Math.max(alwaysDrawn, drawsOfGeometry.get(geometry) ?? 0);
        if (choices.length === 0) continue;
        drawsOfGeometry.set(geometry, beneath + 1);
        layers.push(...(await this.layersOf(draw.outputs, geometry, choices, beneath)));
      }
      if ('constant' in draw.outputs.active) alwaysDrawn++;
    }
    return layers;
  }

  private async choicesOf({ actor, outputs }: PossibleDraw): Promise<Choice[]> {
    const { entity } = this.simulator.program.actors[actor];
    const geometry = outputs.geometry ?? { constant: 0 };
    const all = [geometry, ...outputs.textures, ...outputs.materials.map(({ value }) => value)];
    const found = new Map<string, Choice>();
    const add = (results: readonly number[]): Choice => {
      const choice = this.choiceOf(entity, outputs, results);
      found.set(JSON.stringify(choice), choice);
      return choice;
    };

    let texels = 0;
    let isWhole = true;
    let count = 0;
    for (const results of this.choices.combinations(all)) {
      const [before, { textures }] = [found.size, add(results)];
      const { width = 0, height = 0 } =
        (found.size > before && (await this.library.image(textures[0] ?? ''))) || {};
      texels += width * height;
      isWhole = ++count < 16 * MOST_MIXES && found.size <= MOST_MIXES && texels <= MOST_MIXED_TEXELS;
      if (!isWhole) break;
    }
    if (isWhole) return [...found.values()];

    found.clear();
    for (let varied = 1; varied < all.length; varied++) {
      const order = [0, varied, ...[...all.keys()].filter((at) => at !== 0 && at !== varied)];
      for (const results of this.choices.combinations(
        order.map((at) => all[at]),
        2,
      ))
        add(all.map((_, at) => results[order.indexOf(at)]));
    }
    if (all.filter((output) => 'column' in output && output !== geometry).length > 1) {
      const message = `${outputs.controller} can mix its textures in too many ways; the model holds each texture in one mix, and a live entity gets the nearest`;
      this.diagnostics.push({ ...warning('too-many-coats', message), entity: this.source.entity.id });
    }
    return [...found.values()];
  }

  private choiceOf(
    entity: Entity,
    { textures }: DrawOutputs,
    [geometry, ...others]: readonly number[],
  ): Choice {
    const { symbols } = this.simulator.program.compiler;
    const lookUp = (table: ReadonlyMap<string, string>) => (value: number) => {
      const name = resourceName(symbols.textOf(value)) ?? '';
      return table.get(name.slice(name.indexOf('.') + 1)) ?? '';
    };
    return {
      geometry,
      textures: others.slice(0, textures.length).map(lookUp(entity.textures)),
      materials: others.slice(textures.length).map(lookUp(entity.materials)),
    };
  }

  private async layersOf(
    outputs: DrawOutputs,
    geometry: Geometry,
    choices: readonly Choice[],
    layer: number,
  ): Promise<ProgramLayer[]> {
    const patterns = outputs.materials.map(({ pattern }) => pattern);
    const drawnBones = [...geometry.bones.keys()].filter((bone) => hasShape(geometry.bones[bone]));
    const stencils = await loadStencils(geometry, this.source, this.library);
    const placements = geometry.bones.map(({ pivot }) => ({
      ...IN_PLACE,
      translation: scaled(toScene(pivot), -1),
    }));
    const layers: ProgramLayer[] = [];
    for (const [rule, bones] of groupBy(drawnBones, (bone) => materialRule(patterns, geometry.bones[bone]))) {
      const coats = await this.coatsOf(outputs, choices, rule, layer > 0);
      const byCoat = coats.map(({ painted }) => painted).filter((painted) => painted !== INVISIBLE);
      if (byCoat.length === 0) continue;
      const material = { ...byCoat[0], byCoat };
      let appearances = bones.map((bone): Appearance => ({
        bone,
        material,
        layer,
        uvOffset: [0, 0],
        uvScale: [1, 1],
        shown: new Map(),
      }));
      if (this.source.entity.ownTextures)
        appearances = await splitByFaceMaterial(geometry, appearances, this.library);
      for (const surface of buildParts(geometry, placements, appearances, stencils).flatMap(
        (part) => part.surfaces,
      )) {
        // Faces that name a texture of their own have it in every coat.
        const own = surface.material === material ? coats : [{ ...coats[0], painted: surface.material }];
        layers.push({ controller: outputs.controller, geometry: geometry.id, rule, surface, coats: own });
      }
    }
    return layers;
  }

  private async coatsOf(
    { vectors }: DrawOutputs,
    choices: readonly Choice[],
    rule: number,
    isOverlay: boolean,
  ): Promise<ProgramCoat[]> {
    const has = (wanted: string): boolean => vectors.some(([name]) => name === wanted);
    const coats = new Map<string, ProgramCoat>();
    // Such as armour's trim, which only the game can supply. The nearest coat will stand in.
    const isBare = ({ textures }: Choice): boolean => !isOverlay && textures[0] === '';
    for (const { textures, materials } of choices.every(isBare)
      ? choices
      : choices.filter((each) => !isBare(each))) {
      const material = materials[rule] ?? '';
      const finish = { material, textures, tiled: has('uvOffset'), colorsLater: has('color') };
      // A plain grey overlay would hide the very texture that it was meant to adorn.
      const isBlank = isOverlay && textures.every((path) => path === '');
      const painted = isBlank ? INVISIBLE : await this.library.material(finish);
      coats.set(JSON.stringify(finish), {
        textures,
        material,
        painted: isOverlay && !painted.color ? INVISIBLE : painted,
      });
    }
    return [...coats.values()];
  }
}
