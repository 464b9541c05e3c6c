import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { sum } from '../../util/lists.js';
import type { Library } from '../catalog/library.js';
import { asObject, parseBare, type JsonObject } from '../json/parse.js';
import type { Animation, Controller, Geometry, RenderController } from '../model.js';
import { readAnimation } from './animation.js';
import { scanBones } from './bone-scanner.js';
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

/** With less animation than this, the scanner does not repay the time that V8 takes to optimise it. */
const BYTES_WORTH_SCANNING = 2 * 1024 * 1024;

/** Parses and normalises definitions, and keeps those that turn out to be shared. */
export class Normalizer {
  private readonly cache = new Map<number, Normalized>();
  private readonly isShared: Uint8Array;
  private readonly scansBones: boolean;
  private cachedBytes = 0;

  /** `uses` lists the definitions of each entity to come. Those that several use are kept from the start. */
  constructor(
    private readonly library: Library,
    uses: readonly (readonly number[])[] = [],
    private readonly needsCubes = false,
  ) {
    const { length } = library.contents.definitions;
    const [isUsed, isShared] = [new Uint8Array(length), new Uint8Array(length)];
    for (const own of uses)
      for (const definition of own) (isUsed[definition] ? isShared : isUsed)[definition] = 1;
    this.isShared = isShared;
    const animationBytes = sum(library.contents.definitions, ({ kind, start, end }) =>
      kind === 'animation' ? end - start : 0,
    );
    this.scansBones = !library.keepsJson && animationBytes > BYTES_WORTH_SCANNING;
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
    const place = library.place(definition);
    const scanned =
      kind === 'animation' && this.scansBones
        ? scanBones(reader, library.text(definition), place)
        : undefined;
    const json = scanned?.rest ?? library.json(definition);
    warnOfMisspeltKeys(reader, kind, json, place);
    return scanned
      ? readAnimation(reader, id, json, place, scanned.bones)
      : READERS[kind](reader, id, json, place);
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
    const layerOf = (each: number, json: JsonObject) => ({
      id: definitions[each].id,
      json,
      place: library.place(each),
    });
    const defers =
      !this.needsCubes && !library.keepsJson && !chain.some((each) => isMendedByCubes(definitions[each].id));
    const texts = defers ? chain.map((each) => library.text(each)) : [];
    const layers = chain.map((each, at) =>
      layerOf(each, defers ? asObject(parseBare(withoutSoundCubes(texts[at]))) : library.json(each)),
    );
    for (const { json, place } of layers) warnOfMisspeltKeys(reader, 'geometry', json, place);
    if (!defers) return readGeometry(reader, layers);
    const whole = () => layers.map((layer, at) => ({ ...layer, json: asObject(parseBare(texts[at])) }));
    return readGeometry(reader, layers, () => readGeometry(new Reader(), whole()));
  }
}
