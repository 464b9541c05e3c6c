const LEAST_LIKENESS = 1 / 3;

/**
 * The name most like `wanted`, which may be only the end of it: `walk` finds `scenario/walk`. The runtime
 * imports nothing, so this is simpler than the command's matcher: it counts the pairs of letters in common.
 */
export function nearestName(wanted: string, names: Iterable<string>): string | undefined {
  const wantedPairs = pairsOf(wanted);
  let nearest: string | undefined;
  let best = LEAST_LIKENESS;
  for (const name of names) {
    const ending = name.slice(name.lastIndexOf('/') + 1);
    const score = Math.max(likeness(wantedPairs, pairsOf(name)), likeness(wantedPairs, pairsOf(ending)));
    if (score > best) [nearest, best] = [name, score];
  }
  return nearest;
}

function pairsOf(name: string): Set<string> {
  const padded = ` ${name.toLowerCase()} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, at) => padded.slice(at, at + 2)));
}

/** From 0 to 1. */
function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  return (2 * [...a].filter((pair) => b.has(pair)).length) / (a.size + b.size);
}
