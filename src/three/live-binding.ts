/** Draws a live entity with the meshes that a glb holds for its program. They are in no scene. */
import type { Material, Matrix4, Mesh, Object3D, Texture } from 'three';
import type { GLTF } from 'three/addons/loaders/GLTFLoader.js';
import type { LiveDraw, LiveEntity, Program } from '../live/api.js';
import type { Batches, Binding } from './batches.js';
import { FloatTexture } from './float-texture.js';
import { floatsOf, withBoxes, type Surface } from './surface.js';

/** The bones that one of a render controller's material rules covers, in one geometry. */
interface Layer<Coat> {
  readonly controller: string;
  readonly geometry: string;
  /** An index into the draw's materials, or -1. */
  readonly rule: number;
  /** At least one. */
  readonly coats: readonly Coat[];
}

/** What a draw asks for. */
interface CoatName {
  readonly textures: readonly string[];
  readonly material: string;
}

/** As the file's `extras.program` has it, with indices into its meshes, materials and textures. */
type StoredLayer = Layer<CoatName & { index: number; dyeMask?: number }> & { mesh: number };
type LoadedLayer = Layer<CoatName & { readonly surface: Surface }>;

/** Nothing for a model that was baked without its program. */
export async function readLayers({ parser, userData }: GLTF): Promise<ProgramLayers | undefined> {
  const stored: StoredLayer[] | undefined = userData.program;
  const read = async (layer: StoredLayer): Promise<LoadedLayer> => {
    const { attributes, index }: Mesh['geometry'] = (await parser.getDependency('mesh', layer.mesh)).geometry;
    const shape = withBoxes({
      geometry: layer.geometry,
      positions: floatsOf(attributes.position),
      normals: floatsOf(attributes.normal),
      uvs: floatsOf(attributes.uv),
      bones: floatsOf(attributes._bone),
      indices: new Uint32Array(index!.array),
    });
    const coats = layer.coats.map(async (coat) => {
      const material: Material = await parser.getDependency('material', coat.index);
      const dyeMask: Texture | undefined =
        coat.dyeMask === undefined ? undefined : await parser.getDependency('texture', coat.dyeMask);
      return { ...coat, surface: { shape, material, dyeMask } };
    });
    return { ...layer, coats: await Promise.all(coats) };
  };
  return stored && new ProgramLayers(await Promise.all(stored.map(read)));
}

/** A program's matrices go to the GPU as they are, once for all the figures and crowds that draw it. */
const matricesByProgram = new WeakMap<Program, FloatTexture>();

/** The surfaces that were chosen for a draw, and what they were chosen by. */
interface Choice {
  readonly controller: string;
  readonly geometry: string;
  readonly textures: readonly string[];
  readonly materials: readonly string[];
  readonly surfaces: readonly Surface[];
}

/** Finds a model's surfaces for a draw. Entities that look alike share a choice, which keeps a crowd's memory small. */
export class ProgramLayers {
  private readonly choices = new Map<string, Choice>();

  constructor(private readonly layers: readonly LoadedLayer[]) {}

  surfaces(): Surface[] {
    return this.layers.flatMap(({ coats }) => coats.map(({ surface }) => surface));
  }

  choose({ controller, geometry, textures, materials: rules }: LiveDraw): Choice {
    const materials = rules.map(({ material }) => material);
    const key = JSON.stringify([controller, geometry, textures, materials]);
    let choice = this.choices.get(key);
    if (!choice) {
      const surfaces = this.layers
        .filter((layer) => layer.controller === controller && layer.geometry === geometry)
        .map(({ coats, rule }) => {
          const scores = coats.map((coat) => likeness(coat, { textures, material: materials[rule] ?? '' }));
          return coats[scores.indexOf(Math.max(...scores))].surface;
        });
      choice = { controller, geometry, textures: [...textures], materials, surfaces };
      this.choices.set(key, choice);
    }
    return choice;
  }
}

export class LiveBinding implements Binding {
  private readonly matrices: FloatTexture;
  /** By the draw's place in the entity's list. Few change from one frame to the next. */
  private readonly choices: Choice[] = [];

  constructor(
    private readonly layers: ProgramLayers,
    private readonly entity: LiveEntity,
  ) {
    this.matrices = matricesByProgram.get(entity.program) ?? new FloatTexture();
    matricesByProgram.set(entity.program, this.matrices);
  }

  draw(batches: Batches, owner: Object3D, placement: Matrix4): void {
    const draws = this.entity.draws();
    if (draws.length > 0) this.matrices.use(this.entity.program.matrices);
    for (let index = 0; index < draws.length; index++) {
      const draw = draws[index];
      if (!stillFits(this.choices[index], draw)) this.choices[index] = this.layers.choose(draw);
      const { surfaces } = this.choices[index];
      for (let at = 0; at < surfaces.length; at++) {
        batches.batchOf(surfaces[at], this.matrices).addInstance(owner, placement, draw);
      }
    }
  }
}

function stillFits(
  choice: Choice | undefined,
  { controller, geometry, textures, materials }: LiveDraw,
): boolean {
  if (choice?.controller !== controller || choice.geometry !== geometry) return false;
  for (let at = 0; at < textures.length; at++) if (choice.textures[at] !== textures[at]) return false;
  for (let at = 0; at < materials.length; at++)
    if (choice.materials[at] !== materials[at].material) return false;
  return true;
}

/** A model may lack some mixes of layers. The lower a layer, the more it counts, and the material counts least. */
function likeness(coat: CoatName, wanted: CoatName): number {
  const matches = wanted.textures.map((path, layer) => path === coat.textures[layer]);
  return [...matches, coat.material === wanted.material].reduce((score, same) => 2 * score + Number(same), 0);
}
