/** No common period is sought beyond this many seconds, unless the main motion alone takes longer. */
export const LONGEST_COMMON_PERIOD = 20;
/** A wave slower than this is a drift, not a loop. Key tables, whose length is the author's, may be longer. */
export const LONGEST_WAVE = 120;

/** In degrees, how far off a wave may be at the end of a common period. The baked values have the last word. */
const ALLOWED_GAP = 0.005;
/** Where not all waves fit, one that swings less than this share of the main one doesn't lengthen the clip. */
const SLIGHT_SHARE = 0.25;

export interface Wave {
  readonly period: number;
  /** Roughly in degrees. */
  readonly swing: number;
}

export interface CommonPeriod {
  readonly seconds: number;
  readonly coversAll: boolean;
}

/** The shortest time that all the waves repeat in; failing that, the first and as many large ones as fit. */
export function commonPeriod([main, ...others]: readonly Wave[]): CommonPeriod {
  const cap = Math.max(LONGEST_COMMON_PERIOD, main.period) * (1 + 1e-6);
  const covering = (waves: readonly Wave[]): CommonPeriod => {
    let [seconds, coversAll] = [main.period, waves.length === others.length];
    for (const wave of waves) {
      const multiple = smallestMultiple(seconds, wave, cap);
      if (multiple) seconds *= multiple;
      else coversAll = false;
    }
    return { seconds: tidy(seconds), coversAll };
  };
  const all = covering(others);
  return all.coversAll
    ? all
    : covering(others.filter(({ swing }) => swing > 0 && swing >= main.swing * SLIGHT_SHARE));
}

function smallestMultiple(seconds: number, { period, swing }: Wave, cap: number): number | undefined {
  const allowedTurns = Math.min(1e-4, ALLOWED_GAP / (2 * Math.PI * swing));
  // A period far below a frame would make for a long search, and for nothing that shows.
  for (let multiple = 1; multiple * seconds <= cap && multiple <= 1000; multiple++) {
    const turns = (multiple * seconds) / period;
    if (Math.abs(turns - Math.round(turns)) <= Math.max(allowedTurns, turns * 2e-7)) return multiple;
  }
  return undefined;
}

/** Drops the noise that f32 constants leave in a round number of seconds. */
export function tidy(seconds: number): number {
  const rounded = Number(seconds.toFixed(4));
  return Math.abs(rounded - seconds) <= seconds * 3e-7 ? rounded : seconds;
}
