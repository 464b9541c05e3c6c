/** Milliseconds. */
export function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/**
 * The least time of each contender, a function that returns its own milliseconds. They take turns, so that a
 * busy spell of the machine falls on all alike; and since noise only adds time, the least is the truest.
 */
export function race(contenders, rounds) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders))
      best[name] = Math.min(best[name] ?? Infinity, run());
  }
  return best;
}

const SETTLED_AFTER = { runs: 20, ms: 1500 };

/** Repeats a contender until it has long stopped getting faster: V8 optimises thousands of functions slowly. */
export function warmUp(run) {
  let best = Infinity;
  let since;
  do {
    const ms = run();
    if (ms < best * 0.97) [best, since] = [ms, { runs: 0, ms: 0 }];
    since.runs++;
    since.ms += ms;
  } while (since.runs < SETTLED_AFTER.runs || since.ms < SETTLED_AFTER.ms);
}
