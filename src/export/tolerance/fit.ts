// Shares a tolerance out among an entity's tables: estimate, encode, measure, and tighten where the bound fails.
import type { Loss } from '../../runtime/format.js';
import { RADIANS_PER_DEGREE } from '../../runtime/matrices.js';
import type { Clip } from '../../runtime/tables.js';
import { remembered } from '../../util/lists.js';
import type { ExportSource } from '../exporter.js';
import type { Kernels } from '../kernels.js';
import { ErrorGauge, type Leverage, type LossyRows, type Measurement, type Use } from './gauge.js';

/** A lossy form of one moving table. It serves every clip that has the table, so the strictest decides. */
export interface Approximation {
  /** How far its values may be from the table's, in the table's units. It starts as infinite; 0 is exact. */
  allowance: number;
  /** What `encode` made. Absent where that is exact, as it must be once the allowance is small enough. */
  readonly lossy?: LossyRows;
  encode(): void;
}

export interface FittedUse extends Use {
  readonly approximation?: Approximation;
}

export interface FitSettings {
  /** In model units. */
  readonly tolerance: number;
  /** The first allowances, as a multiple of a cautious estimate. More gives smaller files, and more rounds. */
  readonly boldness: number;
  /** Whether to measure halfway between frames too, and find the worst error. */
  readonly isThorough: boolean;
}

/** One geometry in one clip. */
interface Trial {
  readonly clip: Clip;
  readonly geometry: string;
  readonly gauge: ErrorGauge;
  readonly uses: readonly FittedUse[];
  readonly leverage: Leverage;
  result?: Measurement;
}

/** What is shrunk to nothing in one clip may show in a blend, so it counts as one unit large at least. */
const LEAST_LEVERAGE = { position: 1, rotation: RADIANS_PER_DEGREE, scale: 1 };
/** A failing allowance shrinks by the excess and then by this, so that one more try usually holds. */
const TIGHTENING = 0.8;

export class ToleranceFit {
  private readonly gauges = new Map<string, ErrorGauge>();
  /** Poses that are the same in several clips are tried once. */
  private readonly trials = new Map<string, Trial>();
  private readonly approximations = new Set<Approximation>();

  constructor(
    private readonly kernels: Kernels,
    private readonly source: Pick<ExportSource, 'baked' | 'geometries'>,
    private readonly settings: FitSettings,
  ) {}

  /** `uses` has all the channels of one geometry in one clip, those that stay exact too. */
  add(clip: Clip, geometry: string, uses: readonly FittedUse[]): void {
    if (!uses.some(({ approximation }) => approximation)) return;
    const key = `${uses.map(({ node }) => node)} ${uses.map(({ table }) => table.id)} ${clip.duration} ${geometry}`;
    if (this.trials.has(key)) return;
    const { baked, geometries } = this.source;
    const gauge = remembered(
      this.gauges,
      geometry,
      () => new ErrorGauge(this.kernels, baked.skeletons.get(geometry) ?? [], geometries.get(geometry)),
    );
    const trial = { clip, geometry, gauge, uses, leverage: gauge.leverage(uses) };
    this.trials.set(key, trial);
    this.estimate(trial);
  }

  /** Leaves every approximation encoded. It ends, since each round shrinks an allowance and exact has no error. */
  run(): void {
    const { tolerance, isThorough } = this.settings;
    for (let changed = this.approximations; changed.size > 0;) {
      for (const approximation of changed) approximation.encode();
      const factors = new Map<Approximation, number>();
      for (const trial of this.trials.values()) {
        const { clip, gauge, uses, leverage } = trial;
        if (!uses.some(({ approximation }) => approximation && changed.has(approximation))) continue;
        trial.result = gauge.measure(uses, clip.frameCount, leverage, tolerance, isThorough);
        if (trial.result.excess) blame(trial, trial.result.excess, factors);
      }
      for (const [approximation, factor] of factors) approximation.allowance *= factor;
      changed = new Set(factors.keys());
    }
  }

  /** What a thorough `run` measured at worst. */
  loss(): Loss {
    const { tolerance } = this.settings;
    let worst: Loss = { tolerance, error: 0, clip: '', geometry: '', bone: '', time: 0 };
    for (const { clip, geometry, gauge, result } of this.trials.values()) {
      if (!result || result.error <= worst.error) continue;
      const time = (clip.duration * result.place) / (2 * (clip.frameCount - 1));
      worst = {
        tolerance,
        error: result.error,
        clip: clip.name,
        geometry,
        bone: gauge.bones[result.bone].name,
        time,
      };
    }
    return worst;
  }

  /** A first allowance for each channel, from its leverage and from how many others move the same corners. */
  private estimate({ gauge: { parents }, uses, leverage }: Trial): void {
    const { tolerance, boldness } = this.settings;
    // First the channels from the root down to a node, then on to its worst leaf.
    const chain = parents.map(() => 0);
    for (const { node, approximation } of uses) if (approximation) chain[node]++;
    for (let node = 1; node < chain.length; node++) chain[node] += chain[parents[node]];
    for (let node = chain.length - 1; node > 0; node--)
      chain[parents[node]] = Math.max(chain[parents[node]], chain[node]);

    for (const { node, table, approximation } of uses) {
      if (!approximation) continue;
      const lever = Math.max(leverage[table.kind][node], LEAST_LEVERAGE[table.kind]);
      // Errors along a chain partly cancel: n of them add up to about the square root of n.
      const allowance = (boldness * tolerance) / Math.sqrt(chain[node]) / lever;
      // Where a pose is not finite there is no estimate, and nothing to measure against.
      approximation.allowance = allowance > 0 ? Math.min(approximation.allowance, allowance) : 0;
      this.approximations.add(approximation);
    }
  }
}

/** Notes by how much to shrink the allowance of each channel that has a failing node beneath it. */
function blame(
  { gauge: { parents }, uses }: Trial,
  excess: number[],
  factors: Map<Approximation, number>,
): void {
  for (let node = excess.length - 1; node > 0; node--)
    excess[parents[node]] = Math.max(excess[parents[node]], excess[node]);
  for (const { node, approximation } of uses) {
    if (excess[node] === 0 || !approximation?.lossy) continue;
    factors.set(approximation, Math.min(factors.get(approximation) ?? 1, TIGHTENING / excess[node]));
  }
}
