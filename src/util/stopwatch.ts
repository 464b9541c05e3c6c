/** Named sums: milliseconds for each stage, or the baker's counts. */
export type Totals = Record<string, number>;

export function addTo(total: Totals, part: Readonly<Totals>): void {
  for (const name in part) total[name] = (total[name] ?? 0) + part[name];
}

export class Stopwatch {
  readonly milliseconds: Totals = {};
  private last = performance.now();

  /** Counts the time since the last lap towards a stage. */
  lap(stage: string): void {
    const now = performance.now();
    this.milliseconds[stage] = (this.milliseconds[stage] ?? 0) + now - this.last;
    this.last = now;
  }

  /** Drops the time since the last lap, which was counted elsewhere. */
  restart(): void {
    this.last = performance.now();
  }
}
