// The numbers that the cache's writer and reader share. docs/cache-format.md gives the whole layout.

export const CACHE_EXTENSION = '.bbcache';

/** As in PNG, the high bit and the line ends expose a transfer in text mode. */
export const MAGIC: readonly number[] = [0x89, 0x42, 0x42, 0x4b, 0x0d, 0x0a, 0x1a, 0x0a];
export const VERSION = 1;

/** Where each u32 of the header is. The checksum covers the file from `length` on. */
export const HEADER = { version: 8, checksum: 12, length: 16, sectionCount: 20, sections: 24 } as const;
/** A tag, an offset and a length. */
export const SECTION_ENTRY_BYTES = 12;
export const FLOAT_ALIGNMENT = 16;

/** A reader must know every tag that starts with a capital, and skips the others that it doesn't. */
export const SECTION = {
  text: 'TEXT',
  entity: 'ENTY',
  directory: 'TABL',
  bytes: 'BYTE',
  floats: 'FLTS',
  loss: 'loss',
  jumps: 'jump',
  aliases: 'alia',
  unscaledLocators: 'unsc',
} as const;

/** A directory entry is `length * TABLE_KINDS + kind`. */
export const TABLE = { floats: 0, flags: 1, quantised: 2 } as const;
export const TABLE_KINDS = 4;

/** Names a table as one kind of channel: 0 for position, 1 for rotation and 2 for scale. */
export function channelId(table: number, kind: number): number {
  return table * 3 + kind;
}

export const LOOP_MODES = [false, true, 'hold_on_last_frame'] as const;

/** The bits of a clip's `flags`. */
export const CLIP = { seamless: 1, notSeamless: 2, seam: 4, reached: 8, notReached: 16, reason: 32 } as const;

/** The low bits of a track's head say which tables follow; the rest counts the bones skipped. */
export const TRACK = { position: 1, rotation: 2, scale: 4, visible: 8 } as const;
export const TRACK_MASKS = 16;

/** A draw's float tables and their numbers for each frame, in the order of their bits in its mask. */
export const DRAW_TABLES = [
  ['color', 4],
  ['overlayColor', 4],
  ['hurtColor', 4],
  ['fireColor', 4],
  ['uvOffset', 2],
  ['uvScale', 2],
] as const;
export const DRAW = { active: 64, hiddenBones: 128 } as const;

/** A `real` is a short decimal with this many places, or else an f64. */
export const DECIMAL_SCALES: readonly number[] = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];
export const REAL_IS_F64 = 7;

/** Finer steps than this are below what an f32 tells apart, and their codes would outgrow 30 bits. */
export const MAX_STEPS = 1 << 22;
export const MAX_ORDER = 2;

/** The value of one level of a quantised axis. The ends of the range come back exactly. */
export function levelValue(level: number, steps: number, low: number, high: number): number {
  return level === steps ? high : low + ((high - low) * level) / steps;
}

/** What a level is expected to be: nothing, the previous one, or the line through the previous two. */
export function predictLevel(order: number, previous: number, beforePrevious: number): number {
  if (order === 0) return 0;
  return order === 1 ? previous : 2 * previous - beforePrevious;
}

/** What quantising cost, as the writer measured it on the decoded values. */
export interface Loss {
  /** The bound that was asked for, in model units. */
  readonly tolerance: number;
  /** The largest error found. Where it is 0 the names are empty. */
  readonly error: number;
  readonly clip: string;
  readonly geometry: string;
  readonly bone: string;
  readonly time: number;
}
