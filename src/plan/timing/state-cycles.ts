import type { RunSettings, Simulator } from '../simulator.js';
import { LONGEST_COMMON_PERIOD } from './periods.js';

/** An entity that keeps its states for this many seconds counts as keeping them. */
const QUIET_SECONDS = 5;

/**
 * Conditions that vary may still never hold, so this watches. Gives nothing if no state changes, and
 * otherwise the period in which the changes repeat, if they do.
 */
export function watchStates(simulator: Simulator, settings: RunSettings): { period?: number } | undefined {
  const { players, compiler } = simulator.program;
  const states = players.flatMap((player) => player.states);
  let dryRun = simulator.dryRun(settings);
  // Each state counts differently, so that the difference between two frames tells which were entered.
  const entriesAfter = (frames: number): number => {
    dryRun.advance(frames);
    return states.reduce((sum, state, index) => sum + dryRun.timesEntered(state) * (index + 1), 0);
  };
  if (entriesAfter(settings.warmupFrames + 1) === entriesAfter(Math.ceil(QUIET_SECONDS / settings.step)))
    return undefined;
  if (compiler.graph.hasDraws) return {};

  dryRun = simulator.dryRun(settings);
  const most = Math.floor(LONGEST_COMMON_PERIOD / settings.step);
  const totals = Array.from({ length: 2 * most + 1 }, (_, frame) =>
    entriesAfter(frame === 0 ? settings.warmupFrames + 1 : 1),
  );
  const entered = totals.slice(1).map((total, frame) => total - totals[frame]);
  for (let frames = 1; frames <= most; frames++) {
    if (entered.every((entry, frame) => frame < frames || entry === entered[frame - frames]))
      return { period: frames * settings.step };
  }
  return {};
}
