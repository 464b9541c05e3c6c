// The sections that older readers skip. Each is records up to its end, and adds to what the entity's section gave.
import type { ByteReader } from './byte-reader.js';
import { channelId, type Loss } from './format.js';
import type { Table } from './read-tables.js';
import { CHANNEL_KINDS, type BakedEntity, type Channel, type ChannelJumps, type Jump } from './tables.js';

export function readLoss(source: ByteReader, texts: readonly string[]): Loss {
  return {
    tolerance: source.real(),
    error: source.real(),
    clip: source.oneOf(texts, 'a text'),
    geometry: source.oneOf(texts, 'a text'),
    bone: source.oneOf(texts, 'a text'),
    time: source.real(),
  };
}

export function addJumps(source: ByteReader, { clips }: BakedEntity, tables: readonly Table[]): void {
  const byKind = CHANNEL_KINDS.map(() => new Map<Table, Jump[]>());
  while (source.remaining > 0) {
    const id = source.below(channelId(tables.length, 0), "a jump's table");
    const table = tables[Math.floor(id / CHANNEL_KINDS.length)];
    byKind[id % CHANNEL_KINDS.length].set(table, readJumps(source, table.length - 3));
  }

  const add = (owner: { jumps?: ChannelJumps } & Partial<Record<keyof ChannelJumps, Channel>>): void => {
    CHANNEL_KINDS.forEach((kind, at) => {
      const jumps = owner[kind] && byKind[at].get(owner[kind]);
      // Not enumerable, so that a track's keys stay its bone and its tables.
      if (jumps)
        Object.defineProperty(owner, 'jumps', {
          value: { ...owner.jumps, [kind]: jumps },
          configurable: true,
        });
    });
  };
  for (const clip of clips) {
    add(clip);
    for (const { tracks } of clip.poses) tracks.forEach(add);
  }
}

function readJumps(source: ByteReader, stepCount: number): Jump[] {
  let step = -1;
  return source.list(() => {
    const head = source.uint();
    step += 1 + (head >>> 1);
    if (step >= stepCount) throw source.fault('a jump is past the end of its table');
    return { frame: Math.floor(step / 3), axis: step % 3, drift: head & 1 ? source.float32() : 0 };
  });
}

export function addAliases(source: ByteReader, { clips }: BakedEntity, texts: readonly string[]): void {
  while (source.remaining > 0) {
    const clip = source.oneOf(clips, "an alias's clip") as { aliases?: string[] };
    (clip.aliases ??= []).push(source.oneOf(texts, 'a text'));
  }
}

export function markUnscaledLocators(source: ByteReader, entity: BakedEntity): void {
  const skeletons = [...entity.skeletons.values()];
  while (source.remaining > 0) {
    const { locators = [] } = source.oneOf(source.oneOf(skeletons, 'a skeleton'), 'a bone');
    Object.assign(source.oneOf(locators, 'a locator'), { ignoreInheritedScale: true });
  }
}
