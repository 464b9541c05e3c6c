import type { ChannelKind } from '../../pack/model.js';
import { DRAW_TABLES, type Loss } from '../../runtime/format.js';
import type { BakedEntity, Channel } from '../../runtime/tables.js';
import { remembered } from '../../util/lists.js';
import type { ExportSource } from '../exporter.js';
import { withKernels } from '../kernels.js';
import { StoredTables } from '../stored-tables.js';
import { ToleranceFit, type FittedUse } from '../tolerance/fit.js';
import { ByteWriter } from './byte-writer.js';
import { QuantisedTable } from './quantised-table.js';
import type { TablePool } from './table-pool.js';

export interface ErrorBound {
  /** In model units. */
  readonly tolerance: number;
  /** The shapes at whose corners it holds. */
  readonly geometries: ExportSource['geometries'];
}

export interface Quantised {
  /** By the index in the pool; tables that stay exact are left out. */
  readonly tables: ReadonlyMap<number, Uint8Array>;
  readonly loss: Loss;
}

/** Each of a table's three axes may be off by the allowance, so it starts low. */
const BOLDNESS = 0.5;

/** Stores each moving channel as coarsely as the tolerance lets it. */
export function quantise(
  baked: BakedEntity,
  pool: TablePool,
  { tolerance, geometries }: ErrorBound,
): Quantised {
  return withKernels((kernels) => {
    const fit = new ToleranceFit(
      kernels,
      { baked, geometries },
      { tolerance, boldness: BOLDNESS, isThorough: true },
    );
    const stored = new StoredTables(kernels, false, pool);
    const exact = drawTables(baked, pool);
    const quantised = new Map<number, QuantisedTable>();
    const out = new ByteWriter();
    const useOf = (node: number, channel: Channel, kind: ChannelKind): FittedUse => {
      const table = stored.of(channel, kind);
      if (table.frames === 1 || exact.has(table.index)) return { node, table, approximation: undefined };
      return {
        node,
        table,
        approximation: remembered(quantised, table.index, () => new QuantisedTable(kernels, table, out)),
      };
    };

    for (const clip of baked.clips) {
      for (const { geometry, tracks } of clip.poses) {
        const uses = [useOf(0, clip.scale, 'scale')];
        for (const { bone, position, rotation, scale } of tracks) {
          if (position) uses.push(useOf(bone + 1, position, 'position'));
          if (rotation) uses.push(useOf(bone + 1, rotation, 'rotation'));
          if (scale) uses.push(useOf(bone + 1, scale, 'scale'));
        }
        fit.add(clip, geometry, uses);
      }
    }
    fit.run();

    const tables = new Map<number, Uint8Array>();
    quantised.forEach((table, index) => table.lossy && tables.set(index, table.bytes));
    return { tables, loss: fit.loss() };
  });
}

/** Colours and texture offsets have no place in model space, so a table that one of them shares stays exact. */
function drawTables({ clips }: BakedEntity, pool: TablePool): Set<number> {
  const indices = new Set<number>();
  for (const { poses } of clips) {
    for (const { draws } of poses) {
      for (const draw of draws)
        for (const [name] of DRAW_TABLES) if (draw[name]) indices.add(pool.indexOf(draw[name]));
    }
  }
  return indices;
}
