import { warning } from '../diagnostics/diagnostic.js';
import { restingValue } from '../game/resting.js';
import type { Entity } from '../pack/model.js';
import { packNameHint } from '../util/did-you-mean.js';
import { groupBy } from '../util/lists.js';
import type { Findings } from './findings.js';
import { locateUse } from './molang-review.js';
import type { Review } from './reviewer.js';

/** Setting a struct sets its members, and the other way round. */
function isAmong(name: string, assigned: ReadonlySet<string>): boolean {
  const isKin = (each: string) => each.startsWith(`${name}.`) || name.startsWith(`${each}.`);
  return assigned.has(name) || [...assigned].some(isKin);
}

export interface VariableContext {
  /** What the user, or an attachable, may set on the entity. It is asked only if the entity leaves a doubt. */
  setElsewhere(): Iterable<string>;
  /** The variables that the bake has met, and so has judged. */
  readonly compiled: readonly string[];
}

/** Variables that the entity's definitions read and that nothing sets, also where a bake does not look. */
export function checkVariables(
  entity: Entity,
  used: readonly Review[],
  { setElsewhere, compiled }: VariableContext,
  findings: Findings,
): void {
  const assigned = new Set(used.flatMap((review) => [...review.assigned]));
  const doubtful = [
    ...groupBy(
      used.flatMap(({ reads }) => reads),
      (read) => read.name,
    ),
  ].filter(([name]) => !assigned.has(name) && restingValue(name, entity, {}) === undefined);
  if (doubtful.length > 0) for (const name of setElsewhere()) assigned.add(name);

  for (const [name, reads] of doubtful) {
    if (isAmong(name, assigned)) continue;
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
