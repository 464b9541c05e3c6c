import { growthOf, type Change, type Comparison, type EntityChange } from './compare.js';
import type { EntitySummary } from './report.js';

type Offender = Pick<EntityChange, 'id' | 'kind' | 'clip'>;

/** What `--budget` and `--max-growth` found. */
export interface Verdict {
  readonly budget?: { readonly ops: number; readonly over: readonly (Offender & { opsPerFrame: number })[] };
  readonly maxGrowth?: { readonly percent: number; readonly over: readonly (Offender & Change)[] };
}

export function judge(
  entities: readonly EntitySummary[],
  comparison: Comparison | undefined,
  { budget, maxGrowth }: { budget?: number; maxGrowth?: number },
): Verdict {
  const overBudget = (ops: number) =>
    entities
      .filter(({ opsPerFrame }) => opsPerFrame > ops)
      .map(({ id, kind, worst, opsPerFrame }) => ({ id, kind, clip: worst.clip, opsPerFrame }));
  const overgrown = (percent: number) =>
    (comparison?.grown ?? [])
      .filter((change) => growthOf(change) * 100 > change.before * percent)
      .map(({ id, kind, clip, before, after }) => ({ id, kind, clip, before, after }));
  return {
    budget: budget === undefined ? undefined : { ops: budget, over: overBudget(budget) },
    maxGrowth: maxGrowth === undefined ? undefined : { percent: maxGrowth, over: overgrown(maxGrowth) },
  };
}

export function passes({ budget, maxGrowth }: Verdict): boolean {
  return !budget?.over.length && !maxGrowth?.over.length;
}
