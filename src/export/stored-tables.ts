import type { ChannelKind } from '../pack/model.js';
import { channelId } from '../runtime/format.js';
import { CHANNEL_KINDS, type Channel } from '../runtime/tables.js';
import { TablePool } from './cache/table-pool.js';
import type { Address, Kernels } from './kernels.js';

/** A channel's values in the kernels' memory, with its jumps found. */
export class StoredTable {
  /** Tells it from the entity's other tables, and from the same values as another kind of channel. */
  readonly id: number;
  readonly frames: number;
  readonly address: Address;
  readonly jumpCount: number;
  private knownBounds?: readonly number[];

  constructor(
    private readonly kernels: Kernels,
    /** In the pool. */
    readonly index: number,
    channel: Channel,
    readonly kind: ChannelKind,
    mustBeFinite: boolean,
  ) {
    const { call } = kernels;
    this.id = channelId(index, CHANNEL_KINDS.indexOf(kind));
    this.frames = channel.length / 3;
    this.address = call.tableAt(kernels.store(channel), this.frames, CHANNEL_KINDS.indexOf(kind));
    if (mustBeFinite) call.makeFinite(this.address);
    this.jumpCount = call.findJumps(this.address);
  }

  /** The lowest x, y and z, then the highest. */
  get bounds(): readonly number[] {
    if (this.knownBounds) return this.knownBounds;
    const at = this.kernels.call.boundsOf(this.address) >> 2;
    const { floats } = this.kernels;
    return (this.knownBounds = [
      floats[at],
      floats[at + 1],
      floats[at + 2],
      floats[at + 4],
      floats[at + 5],
      floats[at + 6],
    ]);
  }
}

/** Stores each of an entity's distinct channels once. */
export class StoredTables {
  private readonly tables: (StoredTable | undefined)[] = [];

  constructor(
    private readonly kernels: Kernels,
    private readonly mustBeFinite: boolean,
    private readonly pool = new TablePool(),
  ) {}

  of(channel: Channel, kind: ChannelKind): StoredTable {
    const index = this.pool.indexOf(channel);
    const id = channelId(index, CHANNEL_KINDS.indexOf(kind));
    while (this.tables.length <= id) this.tables.push(undefined);
    return (this.tables[id] ??= new StoredTable(this.kernels, index, channel, kind, this.mustBeFinite));
  }
}
