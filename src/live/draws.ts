import type { LiveDraw } from './api.js';
import {
  VECTORS,
  type Description,
  type DrawDescription,
  type Output,
  type VectorName,
} from './description.js';

const VECTOR_NAMES = Object.keys(VECTORS) as VectorName[];
const asBits = new Int32Array(1);
const asFloat = new Float32Array(asBits.buffer);

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A `LiveDraw` as its entity fills it. */
export interface OwnDraw extends Writable<LiveDraw> {
  readonly textures: string[];
  readonly materials: { readonly bones: string; material: string }[];
}

// The loops below count, because `for...of` allocates an iterator until it is optimised.

/** Reads one render controller's results out of an entity's memory. */
export class DrawReader {
  readonly #draw: DrawDescription;
  readonly #program: Description;
  readonly #textures: ReadonlyMap<number, string>;
  readonly #materials: ReadonlyMap<number, string>;
  readonly #vectors: readonly VectorName[];
  readonly #parts: ReadonlyMap<number, DrawDescription['parts'][number]['bones']>;

  constructor(draw: DrawDescription, program: Description) {
    this.#draw = draw;
    this.#program = program;
    this.#textures = new Map(program.actors[draw.actor].textures);
    this.#materials = new Map(program.actors[draw.actor].materials);
    this.#vectors = VECTOR_NAMES.filter((name) => draw.vectors[name]);
    this.#parts = new Map(draw.parts.map(({ skeleton, bones }) => [skeleton, bones]));
  }

  /** The index of the skeleton that it draws, or -1. `base` is the entity's first word in `ints`. */
  skeletonIn(ints: Int32Array, base: number): number {
    const skeleton = ints[base + this.#draw.drawn];
    return this.#parts.has(skeleton) ? skeleton : -1;
  }

  /** Fills `earlier` if that is of the same skeleton, and otherwise a new draw. */
  read(ints: Int32Array, base: number, skeleton: number, earlier: OwnDraw | undefined): OwnDraw {
    const { drawn, textures, materials, vectors } = this.#draw;
    const draw =
      earlier?.geometry === this.#program.skeletons[skeleton].id ? earlier : this.#create(skeleton);
    draw.firstMatrix = ints[base + drawn + 1];
    for (let layer = 0; layer < textures.length; layer++)
      draw.textures[layer] = this.#textures.get(this.#bits(ints, base, textures[layer])) ?? '';
    for (let rule = 0; rule < materials.length; rule++)
      draw.materials[rule].material =
        this.#materials.get(this.#bits(ints, base, materials[rule].material)) ?? '';
    for (let index = 0; index < this.#vectors.length; index++) {
      const outputs = vectors[this.#vectors[index]]!;
      const vector = draw[this.#vectors[index]]!;
      for (let component = 0; component < vector.length; component++) {
        asBits[0] = this.#bits(ints, base, outputs[component]);
        vector[component] = asFloat[0];
      }
    }
    const parts = this.#parts.get(skeleton)!;
    for (let part = 0; part < parts.length; part++)
      draw.visible[parts[part][0]] = this.#bits(ints, base, parts[part][1]) === 0 ? 0 : 1;
    return draw;
  }

  #bits(ints: Int32Array, base: number, output: Output): number {
    return output < 0 ? this.#program.constants[~output] : ints[base + output];
  }

  #create(skeleton: number): OwnDraw {
    const { controller, textures, materials } = this.#draw;
    const { id, bones } = this.#program.skeletons[skeleton];
    const draw: OwnDraw = {
      controller,
      geometry: id,
      firstMatrix: 0,
      visible: new Uint8Array(bones.length).fill(1),
      textures: textures.map(() => ''),
      materials: materials.map((rule) => ({ bones: rule.bones, material: '' })),
    };
    for (const name of this.#vectors) draw[name] = new Float32Array(VECTORS[name]);
    return draw;
  }
}
