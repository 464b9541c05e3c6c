import { error, Refusal, type Diagnostic, type Location } from './diagnostic.js';

/** Bounds on what one input may ask for. Each is far above what real packs need. */
export interface Limits {
  /** Bytes in one file. */
  fileBytes: number;
  /** Bytes in one archive once unpacked, nested archives included. */
  archiveBytes: number;
  /** Depth of nested JSON. */
  jsonDepth: number;
  /** Depth of one Molang expression. */
  molangDepth: number;
  /** References to animations and controllers in one entity, with nested controllers expanded. */
  players: number;
  /** VM instructions run by loops in one frame. */
  frameSteps: number;
  /** Frames in one clip, and in its warm-up. */
  clipFrames: number;
  /** Bytes in one clip's tables. */
  clipBytes: number;
}

const MIB = 1024 * 1024;

export const DEFAULT_LIMITS: Readonly<Limits> = {
  fileBytes: 128 * MIB,
  archiveBytes: 1024 * MIB,
  jsonDepth: 128,
  molangDepth: 256,
  players: 50_000,
  frameSteps: 5_000_000,
  clipFrames: 500_000,
  clipBytes: 1024 * MIB,
};

const ADVICE = '; raise it with --limit ';

/** The refusal for passing a limit, naming the limit and the option that raises it. */
export function overLimit(name: keyof Limits, limits: Limits, what: string, location?: Location): Refusal {
  const message = `${what} is over the limit of ${limits[name]}${ADVICE}${name}=<n>`;
  return new Refusal(error('limit-exceeded', message, location));
}

/** For a caller that takes no limits, and so has none to raise. */
export function withoutLimitAdvice(diagnostic: Diagnostic): Diagnostic {
  return { ...diagnostic, message: diagnostic.message.split(ADVICE)[0] };
}
