import { warning } from '../diagnostics.js';
import { groupBy } from '../lists.js';
import type { Entity } from '../pack/model.js';
import { restingValue } from '../plan/resting.js';
import type { Findings } from './findings.js';
import { locateUse } from './molang-review.js';
import type { Review } from './reviewer.js';
import { packNameHint } from './suggestion.js';

/** Setting a struct sets its members, and the other way round. */
function isAmong(name: string, assigned: ReadonlySet<string>): boolean {
  const isKin = (each: string) => each.startsWith(`${name}.`) || name.startsWith(`${each}.`);
  return assigned.has(name) || [...assigned].some(isKin);
}

export interface Surroundings {
  /** What the user, or an attachable, may set on the entity. */
  readonly setElsewhere: ReadonlySet<string>;
  /** The variables that the bake has met, and so has judged. */
  readonly compiled: readonly string[];
}

/** Variables that the entity's definitions read and that nothing sets, also where a bake does not look. */
export function checkVariables(
  entity: Entity,
  used: readonly Review[],
  { setElsewhere, compiled }: Surroundings,
  findings: Findings,
): void {
  const assigned = new Set([...setElsewhere, ...used.flatMap((review) => [...review.assigned])]);
  const allReads = used.flatMap(({ reads }) => reads);

  for (const [name, reads] of groupBy(allReads, (read) => read.name)) {
    if (isAmong(name, assigned) || restingValue(name, entity, {}) !== undefined) continue;
    const hint = packNameHint(name, assigned);
    if (hint) for (const read of reads) findings.hint(locateUse(read), hint, entity.id);
    if (compiled.includes(name)) continue;
    const finding = warning(
      'unset-variable',
      `nothing sets ${name}, so it reads 0${hint}`,
      locateUse(reads[0]),
    );
    findings.add([{ ...finding, entity: entity.id }]);
  }
}
