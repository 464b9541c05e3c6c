import { existsSync } from 'node:fs';
import path from 'node:path';
import type { BakeOptions } from '../config/options.js';
import type { Settings } from '../config/settings.js';
import { UsageError } from '../diagnostics/diagnostic.js';
import { digestOf, keyOf } from '../output/digest.js';
import { OutputFolder } from '../output/folder.js';
import type { EntityRecord } from '../output/ledger.js';
import { gatherPacks, readTexture, type Gathered } from '../pack/gather.js';
import { packMaterials } from '../pack/materials.js';
import type { TextureFile } from '../pack/textures.js';
import { thisBuild } from '../util/dist.js';
import { Stopwatch } from '../util/stopwatch.js';
import type { Pool } from './workers/pool.js';

/** Reads the bytes of the inputs and bases, and parses none of them. A `pool` starts its workers meanwhile. */
export function gatherInputs(
  { inputs, bases, subpack, out, recipe, entities }: Settings,
  pool?: Pool,
): Gathered {
  const ignore = out === undefined ? [] : [path.resolve(out)];
  // The size of the inputs says nothing of a selection from them.
  const early = entities.length === 0 ? pool : undefined;
  const onListed = (count: number) => early?.prepareForListing(count);
  const packs = gatherPacks({ ...recipe, inputs, bases, subpack, ignore, onListed });
  early?.prepareFor(packs);
  return packs;
}

export type Hooks = Pick<BakeOptions, 'signal' | 'onProgress' | 'onWait'>;

/** One call of `bake`: what it is given, and the keys that tell whether earlier output still serves. */
export class Run {
  readonly stopwatch = new Stopwatch();
  readonly folder: OutputFolder;
  readonly packs: Gathered;
  /** Under an equal one, each entity gives the same bytes if its textures are the same too. */
  readonly batchKey: string;
  /** Under an equal one, so does the index. */
  readonly key: string;

  constructor(
    readonly settings: Settings,
    readonly hooks: Hooks,
    pool?: Pool,
  ) {
    const { out, inputs, bases, recipe, entities, shard, silence, configFile } = settings;
    if (out === undefined) throw new UsageError('Name the output folder, with -o <dir> or the option "out"');
    if ([...inputs, ...bases].some((input) => path.resolve(input) === path.resolve(out))) {
      throw new UsageError(`The output folder ${out} is also an input; choose another one, or one inside it`);
    }
    this.folder = new OutputFolder(out);
    const isSurelyBaking = settings.force || !existsSync(this.folder.workFolder);
    this.packs = gatherInputs(settings, isSurelyBaking ? pool : undefined);
    this.batchKey = keyOf(thisBuild(), recipe, this.packs.digest);
    this.key = keyOf(this.batchKey, entities, shard, silence, configFile);
    this.stopwatch.lap('gather');
  }

  /** Whether the record's files are as they were written, and its textures as they were read. */
  isIntact({ textures, texturePack, digests }: EntityRecord): boolean {
    const isUnchanged = ([texture, digest]: readonly [string, string]) => {
      try {
        if (texture === MATERIALS) return keyOf(packMaterials(this.packs, texturePack)) === digest;
        return textureDigest(readTexture(this.packs, texture, texturePack)) === digest;
      } catch {
        // Baking the entity again reports the cause.
        return false;
      }
    };
    return textures.every(isUnchanged) && this.folder.holdsAll(digests);
  }
}

/** Stands for the packs' `.material` files among a record's textures. No texture's path starts with a slash. */
export const MATERIALS = '/materials';

export function textureDigest(file: TextureFile | undefined): string {
  return file ? keyOf({ ...file, bytes: digestOf(file.bytes) }) : '';
}
