/** In seconds, the longest warm-up. A change that it could not bring on is taken as never coming. */
export const LONGEST_WARMUP = 10;
const NO_PERIODS: readonly number[] = [];

/** How a value behaves from frame 0 on, once its transients are over: `value + slope * t` plus waves. */
export class Signal {
  readonly isSteady: boolean;
  /** Steady, and with no transient either. */
  readonly isConstant: boolean;
  /** For a curve that is neither a line nor a wave, such as a square root of time: its values over a warm-up's length. */
  samples: Float64Array | undefined = undefined;

  constructor(
    readonly value: number,
    readonly slope: number,
    /** In seconds, of all the waves in it. */
    readonly periods: readonly number[],
    /** The period of the largest wave, or 0, and roughly how far the waves swing. */
    readonly main: number,
    readonly swing: number,
    /** Whether it also changes in a way that never repeats. */
    readonly irregular: boolean,
    /** Whether its slope comes from `query.clip_time`, which no warm-up can move on. */
    readonly anchored: boolean,
    /** When its transient ends: through an anchored value, and through any other. */
    readonly endsAt: number,
    readonly settlesAt: number,
  ) {
    this.isSteady = slope === 0 && periods.length === 0 && !irregular;
    this.isConstant = this.isSteady && endsAt === 0 && settlesAt === 0;
  }

  /** The same waves on another line, with another swing. */
  reshaped(value: number, slope: number, swing: number, irregular = this.irregular): Signal {
    return new Signal(
      value,
      slope,
      this.periods,
      this.main,
      swing,
      irregular,
      this.anchored,
      this.endsAt,
      this.settlesAt,
    );
  }

  /** The same, with a transient of at least this length. */
  until(endsAt: number, settlesAt: number): Signal {
    if (endsAt <= this.endsAt && settlesAt <= this.settlesAt) return this;
    const { value, slope, periods, main, swing, irregular, anchored } = this;
    return new Signal(
      value,
      slope,
      periods,
      main,
      swing,
      irregular,
      anchored,
      Math.max(endsAt, this.endsAt),
      Math.max(settlesAt, this.settlesAt),
    );
  }

  after(cause: Signal): Signal {
    return this.until(cause.endsAt, cause.settlesAt);
  }

  equals(other: Signal): boolean {
    if (this === other) return true;
    return (
      this.value === other.value &&
      this.slope === other.slope &&
      this.swing === other.swing &&
      this.main === other.main &&
      this.samples === other.samples &&
      this.irregular === other.irregular &&
      this.anchored === other.anchored &&
      this.endsAt === other.endsAt &&
      this.settlesAt === other.settlesAt &&
      this.periods.length === other.periods.length &&
      union(this.periods, other.periods) === this.periods
    );
  }
}

export const linear = (value: number, slope: number, anchored = false): Signal =>
  new Signal(value, slope, NO_PERIODS, 0, 0, false, anchored, 0, 0);

export const ZERO = linear(0, 0);
export const ONE = linear(1, 0);
export const NOISE = ZERO.reshaped(0.5, 0, 0.5, true);

export const steady = (value: number): Signal => (value === 0 ? ZERO : value === 1 ? ONE : linear(value, 0));

export function union(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a === b || b.length === 0) return a;
  if (a.length === 0) return b;
  let all = a;
  for (let index = 0; index < b.length; index++) if (!all.includes(b[index])) all = all.concat(b[index]);
  return all;
}
