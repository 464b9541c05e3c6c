import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Library } from '../catalog/library.js';
import { asObject, parseBare, withoutComments } from '../json/parse.js';
import type { Animation, Controller, Geometry, RenderController } from '../model.js';
import { readAnimation } from './animation.js';
import { readController } from './controller.js';
import { withoutSoundCubes } from './deferred-cubes.js';
import { isMendedByCubes, readGeometry } from './geometry.js';
import { warnOfMisspeltKeys } from './misspelt-keys.js';
import { Reader } from './reader.js';
import { readRenderController } from './render-controller.js';

/** A definition that entities refer to, with what is wrong in it. */
export interface Normalized {
  /** Absent for a controller without states. */
  readonly value: Animation | Controller | Geometry | RenderController | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

const READERS = {
  animation: readAnimation,
  controller: readController,
  renderController: readRenderController,
};

/** The bytes of JSON whose models are kept for the next entity. Past that, all are let go. */
const CACHED_BYTES = 2 * 1024 * 1024;

/** Parses and normalises definitions, and keeps those that turn out to be shared. */
export class Normalizer {
  private readonly cache = new Map<number, Normalized>();
  private readonly isShared: Uint8Array;
  private cachedBytes = 0;

  /** `uses` lists the definitions of each entity to come. Those that several use are kept from the start. */
  constructor(
    private readonly library: Library,
    uses: readonly (readonly number[])[] = [],
  ) {
    const { length } = library.contents.definitions;
    const [isUsed, isShared] = [new Uint8Array(length), new Uint8Array(length)];
    for (const own of uses)
      for (const definition of own) (isUsed[definition] ? isShared : isUsed)[definition] = 1;
    this.isShared = isShared;
  }

  get(definition: number): Normalized {
    const cached = this.cache.get(definition);
    if (cached) return cached;
    const reader = new Reader();
    const normalized = { value: this.read(reader, definition), diagnostics: reader.diagnostics };

    // Most definitions have one user, and keeping those would only give the garbage collector work.
    if (this.isShared[definition]) {
      const { start, end } = this.library.contents.definitions[definition];
      if ((this.cachedBytes += end - start) > CACHED_BYTES) {
        this.cache.clear();
        this.cachedBytes = end - start;
      }
      this.cache.set(definition, normalized);
    }
    this.isShared[definition] = 1;
    return normalized;
  }

  private read(reader: Reader, definition: number): Normalized['value'] {
    const { library } = this;
    const { kind, id } = library.contents.definitions[definition];
    if (kind === 'geometry') return this.readAncestry(reader, definition);
    if (kind === 'entity' || kind === 'attachable' || kind === 'behavior' || kind === 'project')
      return undefined;
    const [json, place] = [library.json(definition), library.place(definition)];
    warnOfMisspeltKeys(reader, kind, json, place);
    return READERS[kind](reader, id, json, place);
  }

  private readAncestry(reader: Reader, geometry: number): Geometry {
    const { library } = this;
    const { definitions } = library.contents;
    const chain = library.ancestry(geometry);
    const eldest = chain[chain.length - 1];
    const { id, parent } = definitions[eldest];
    if (parent !== undefined) {
      const isCycle = library.candidates('geometry', parent).length > 0;
      const cause = isCycle ? 'which closes a cycle' : 'which is not defined';
      const message = `${id} inherits from ${parent}, ${cause}; it is read without a parent`;
      reader.warn(isCycle ? 'geometry-cycle' : 'missing-geometry', message, library.place(eldest));
    }
    const layers = chain.map((each) => ({
      id: definitions[each].id,
      text: withoutComments(library.bytes(each).toString()),
      place: library.place(each),
    }));
    const parsed = (edit: (text: string) => string) =>
      layers.map(({ id, text, place }) => ({ id, json: asObject(parseBare(edit(text))), place }));
    const whole = () => parsed((text) => text);
    const defers = !layers.some(({ id }) => isMendedByCubes(id));
    const first = defers ? parsed(withoutSoundCubes) : whole();
    for (const { json, place } of first) warnOfMisspeltKeys(reader, 'geometry', json, place);
    return readGeometry(reader, first, defers ? () => readGeometry(new Reader(), whole()) : undefined);
  }
}
