// The sections that older readers skip; the mirror of src/runtime/read-extras.ts.
import { SECTION, type Loss } from '../../runtime/format.js';
import { CHANNEL_KINDS, type BakedEntity, type Channel } from '../../runtime/tables.js';
import { withKernels, type Address, type Kernels } from '../kernels.js';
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
      if (jumpCount > 0) {
        out.uint(id);
        writeJumps(out, kernels, call.jumpsOf(address), jumpCount);
      }
      call.release(mark);
    }
  });
  return [SECTION.jumps, out.bytes];
}

/** `jumps` has a `Jump` of assembly/export/jumps.ts for each: a step's number, and a drift. */
function writeJumps(out: ByteWriter, { ints, floats }: Kernels, jumps: Address, count: number): void {
  out.uint(count);
  for (let jump = 0, next = 0; jump < count; jump++) {
    const step = ints[(jumps >> 2) + 2 * jump];
    const drift = floats[(jumps >> 2) + 2 * jump + 1];
    out.uint((step - next) * 2 + Number(drift !== 0));
    if (drift !== 0) out.float32(drift);
    next = step + 1;
  }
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
