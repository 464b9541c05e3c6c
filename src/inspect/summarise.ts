import type { Loss } from '../runtime/format.js';
import { readCacheContents, type CacheContents } from '../runtime/read-cache.js';
import type { BakedEntity, Clip } from '../runtime/tables.js';

/** Position, a quaternion and scale, as f32: the usual measure of an uncompressed bone on one frame. */
const RAW_BONE_BYTES = 10 * 4;

export type ClipSummary = Omit<Clip, 'scale' | 'poses' | 'events'> & {
  readonly geometries: readonly string[];
  readonly eventCount: number;
};

/** In bytes. The first four are the tables' size after each saving in turn; the file adds the metadata. */
export interface Sizes {
  /** Ten floats for each bone and frame. */
  raw: number;
  /** Three floats for each frame of a channel that moves, three for a constant one, none for one at rest. */
  afterConstants: number;
  afterRepeats: number;
  afterQuantising: number;
  metadata: number;
  file: number;
}

export interface EntitySummary {
  readonly id: string;
  readonly kind: BakedEntity['kind'];
  readonly file: string;
  readonly skeletons: readonly { readonly geometry: string; readonly bones: number }[];
  readonly clips: readonly ClipSummary[];
  readonly sizes: Sizes;
  /** Only on a quantised cache. */
  readonly loss?: Loss;
}

export interface Totals {
  readonly entities: number;
  readonly clips: number;
  readonly states: number;
  readonly reachedStates: number;
  readonly loops: number;
  readonly seamlessLoops: number;
  readonly sizes: Sizes;
  /** The worst of all the entities'. */
  readonly loss?: Loss & { readonly entity: string };
}

/** What one cache holds, without its tables. Throws a `CacheError`. */
export function summariseCache(file: string, bytes: Uint8Array): EntitySummary {
  const contents = readCacheContents(bytes);
  const { id, kind, skeletons, clips } = contents.entity;
  return {
    id,
    kind,
    file,
    skeletons: [...skeletons].map(([geometry, bones]) => ({ geometry, bones: bones.length })),
    clips: clips.map(summariseClip),
    sizes: sizesOf(contents, bytes.length),
    loss: contents.loss,
  };
}

function summariseClip(clip: Clip): ClipSummary {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- named only to leave it out
  const { scale, poses, events, ...fields } = clip;
  return { ...fields, geometries: poses.map(({ geometry }) => geometry), eventCount: events.length };
}

function sizesOf({ entity, tables, tableBytes }: CacheContents, file: number): Sizes {
  let raw = 0;
  let afterConstants = 0;
  for (const clip of entity.clips) {
    afterConstants += clip.scale.byteLength;
    for (const { geometry, tracks, draws } of clip.poses) {
      raw += RAW_BONE_BYTES * clip.frameCount * (entity.skeletons.get(geometry)?.length ?? 0);
      for (const field of [...tracks, ...draws].flatMap((owner): unknown[] => Object.values(owner))) {
        if (ArrayBuffer.isView(field)) afterConstants += field.byteLength;
      }
    }
  }
  const afterRepeats = tables.reduce((sum, table) => sum + table.byteLength, 0);
  return {
    raw,
    afterConstants,
    afterRepeats,
    afterQuantising: tableBytes,
    metadata: file - tableBytes,
    file,
  };
}

export function totalsOf(entities: readonly EntitySummary[]): Totals {
  const clips = entities.flatMap((entity) => entity.clips);
  const count = (test: (clip: ClipSummary) => boolean): number => clips.filter(test).length;
  const sizes: Sizes = {
    raw: 0,
    afterConstants: 0,
    afterRepeats: 0,
    afterQuantising: 0,
    metadata: 0,
    file: 0,
  };
  let loss: Totals['loss'];
  for (const entity of entities) {
    for (const name of Object.keys(sizes) as (keyof Sizes)[]) sizes[name] += entity.sizes[name];
    if (entity.loss && (!loss || entity.loss.error > loss.error))
      loss = { entity: entity.id, ...entity.loss };
  }
  return {
    entities: entities.length,
    clips: clips.length,
    states: count(({ reached }) => reached !== undefined),
    reachedStates: count(({ reached }) => reached === true),
    loops: count(({ loop }) => loop === true),
    seamlessLoops: count(({ loop, seamless }) => loop === true && seamless === true),
    sizes,
    loss,
  };
}
