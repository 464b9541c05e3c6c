/** No common period is sought beyond this many seconds, unless the main motion alone takes longer. */
export const LONGEST_COMMON_PERIOD = 20;
/** A wave slower than this is a drift, not a loop. Key tables, whose length is the author's, may be longer. */
export const LONGEST_WAVE = 120;

/** In degrees, how far off a wave may be at the end of a common period. The baked values have the last word. */
const ALLOWED_GAP = 0.005;
const MOST_LAPS = 1000;
/** In degrees: a jump too small to be worth a longer clip, and the swing taken for a wave that rides on another. */
const UNSEEN_JUMP = 0.5;
const UNKNOWN_SWING = 1;

export interface Wave {
  readonly period: number;
  /** Roughly in degrees: in the channel that swings most, and summed over all. */
  readonly swing: number;
  readonly total: number;
}

export interface CommonPeriod {
  readonly seconds: number;
  readonly coversAll: boolean;
}

/** The shortest time that all the waves repeat in; failing that, whole laps of the first that suit the others. */
export function commonPeriod([main, ...others]: readonly Wave[]): CommonPeriod {
  const cap = Math.max(LONGEST_COMMON_PERIOD, main.period) * (1 + 1e-6);
  let seconds = main.period;
  for (const wave of others) {
    const multiple = smallestMultiple(seconds, wave, cap);
    if (!multiple)
      return { seconds: roundSeconds(main.period * lapsWithSmallestJump(main, others)), coversAll: false };
    seconds *= multiple;
  }
  return { seconds: roundSeconds(seconds), coversAll: true };
}

/** The laps of the main wave that leave the smallest jump in the others, for what they add in length. */
function lapsWithSmallestJump(main: Wave, others: readonly Wave[]): number {
  let [best, lowestCost] = [1, Infinity];
  for (
    let laps = 1;
    laps <= MOST_LAPS && (laps === 1 || laps * main.period <= LONGEST_COMMON_PERIOD);
    laps++
  ) {
    let jump = 0;
    for (const { period, swing } of others) {
      const most = Math.max(swing, UNKNOWN_SWING) * 2;
      jump = Math.max(jump, most * Math.abs(Math.sin((Math.PI * laps * main.period) / period)));
    }
    const cost = (jump + UNSEEN_JUMP) * laps;
    if (cost < lowestCost) [best, lowestCost] = [laps, cost];
  }
  return best;
}

function smallestMultiple(seconds: number, { period, swing }: Wave, cap: number): number | undefined {
  const allowedTurns = Math.min(1e-4, ALLOWED_GAP / (2 * Math.PI * swing));
  // A period far below a frame would make for a long search, and for nothing that shows.
  for (let multiple = 1; multiple * seconds <= cap && multiple <= MOST_LAPS; multiple++) {
    const turns = (multiple * seconds) / period;
    if (Math.abs(turns - Math.round(turns)) <= Math.max(allowedTurns, turns * 2e-7)) return multiple;
  }
  return undefined;
}

/** Drops the noise that f32 constants leave in a round number of seconds. */
export function roundSeconds(seconds: number): number {
  const rounded = Number(seconds.toFixed(4));
  return Math.abs(rounded - seconds) <= seconds * 3e-7 ? rounded : seconds;
}
