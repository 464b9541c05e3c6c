/** No common period is sought beyond this many seconds, unless the main motion alone takes longer. */
export const LONGEST_COMMON_PERIOD = 20;
/** Or beyond this, for a loop that would otherwise jump far. */
const LONGEST_TRUE_PERIOD = 60;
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

/**
 * The shortest time that all the waves repeat in; failing that, whole laps of the first that suit the others.
 * It is no more than `longest`, unless one lap is.
 */
export function commonPeriod([main, ...others]: readonly Wave[], longest: number): CommonPeriod {
  const usual = Math.min(LONGEST_COMMON_PERIOD, longest);
  const seconds = exactPeriod(main, others, Math.max(usual, main.period));
  if (seconds) return { seconds, coversAll: true };
  return { seconds: roundSeconds(main.period * lapsWithSmallestJump(main, others, usual)), coversAll: false };
}

/** For a loop that jumps far: the time in which all its waves repeat, or so nearly that no jump shows. */
export function truePeriod([main, ...others]: readonly Wave[], longest: number): number | undefined {
  const cap = Math.min(LONGEST_TRUE_PERIOD, longest);
  const exact = exactPeriod(main, others, cap);
  for (let laps = 1; laps <= MOST_LAPS && laps * main.period <= (exact ?? cap); laps++)
    if (jumpAfter(laps * main.period, others) < UNSEEN_JUMP) return roundSeconds(laps * main.period);
  return exact;
}

function exactPeriod(main: Wave, others: readonly Wave[], cap: number): number | undefined {
  let seconds = main.period;
  for (const wave of others) {
    const multiple = smallestMultiple(seconds, wave, cap * (1 + 1e-6));
    if (!multiple) return undefined;
    seconds *= multiple;
  }
  return roundSeconds(seconds);
}

/** The laps of the main wave that leave the smallest jump in the others, for what they add in length. */
function lapsWithSmallestJump(main: Wave, others: readonly Wave[], cap: number): number {
  let [best, lowestCost] = [1, Infinity];
  for (let laps = 1; laps <= MOST_LAPS && (laps === 1 || laps * main.period <= cap); laps++) {
    const cost = (jumpAfter(laps * main.period, others) + UNSEEN_JUMP) * laps;
    if (cost >= lowestCost) continue;
    best = laps;
    lowestCost = cost;
  }
  return best;
}

/** The most that any of the waves can jump, roughly in degrees. */
function jumpAfter(seconds: number, waves: readonly Wave[]): number {
  let jump = 0;
  for (let index = 0; index < waves.length; index++) {
    const { period, swing } = waves[index];
    jump = Math.max(
      jump,
      2 * Math.max(swing, UNKNOWN_SWING) * Math.abs(Math.sin((Math.PI * seconds) / period)),
    );
  }
  return jump;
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
  const rounded = Math.round(seconds * 1e4) / 1e4;
  return Math.abs(rounded - seconds) <= seconds * 3e-7 ? rounded : seconds;
}
