// The sections that older readers skip; the mirror of src/runtime/read-extras.ts.
import { SECTION, type Loss } from '../../runtime/format.js';
import { CHANNEL_KINDS, type BakedEntity, type Channel } from '../../runtime/tables.js';
import { withKernels } from '../kernels.js';
import { StoredTable } from '../stored-tables.js';
import { ByteWriter } from './byte-writer.js';
import type { TablePool } from './table-pool.js';
import type { TextPool } from './text-pool.js';
import type { Section } from './write-file.js';

export function lossSection(
  { tolerance, error, clip, geometry, bone, time }: Loss,
  texts: TextPool,
): Section {
  const out = new ByteWriter(64);
  out.real(tolerance);
  out.real(error);
  for (const name of [clip, geometry, bone]) out.uint(texts.indexOf(name));
  out.real(time);
  return [SECTION.loss, out.bytes];
}

/** `channels` has a `channelId` for each use of a moving table. Jumps are found before any quantising. */
export function jumpSection(channels: ReadonlySet<number>, pool: TablePool): Section {
  const out = new ByteWriter(64);
  if (channels.size === 0) return [SECTION.jumps, out.bytes];
  withKernels((kernels) => {
    const { call } = kernels;
    const mark = call.mark();
    for (const id of channels) {
      const index = Math.floor(id / CHANNEL_KINDS.length);
      const kind = CHANNEL_KINDS[id % CHANNEL_KINDS.length];
      const { address, jumpCount } = new StoredTable(
        kernels,
        index,
        pool.tables[index] as Channel,
        kind,
        false,
      );
      call.release(mark);
      if (jumpCount === 0) continue;
      out.uint(id);
      out.uint(jumpCount);
      const { ints, floats } = kernels;
      for (let at = call.jumpsOf(address) >> 2, left = jumpCount, next = 0; left > 0; left--, at += 2) {
        const drift = floats[at + 1];
        out.uint((ints[at] - next) * 2 + Number(drift !== 0));
        if (drift !== 0) out.float32(drift);
        next = ints[at] + 1;
      }
    }
  });
  return [SECTION.jumps, out.bytes];
}

export function aliasSection({ clips }: BakedEntity, texts: TextPool): Section {
  const out = new ByteWriter(64);
  clips.forEach(({ aliases }, clip) => {
    for (const alias of aliases ?? []) {
      out.uint(clip);
      out.uint(texts.indexOf(alias));
    }
  });
  return [SECTION.aliases, out.bytes];
}

export function unscaledLocatorSection({ skeletons }: BakedEntity): Section {
  const out = new ByteWriter(64);
  [...skeletons.values()].forEach((bones, skeleton) => {
    bones.forEach(({ locators }, bone) => {
      locators?.forEach(({ ignoreInheritedScale }, locator) => {
        if (ignoreInheritedScale) for (const index of [skeleton, bone, locator]) out.uint(index);
      });
    });
  });
  return [SECTION.unscaledLocators, out.bytes];
}
