import { warning, type Diagnostic } from '../diagnostics/diagnostic.js';
import { parseInput } from '../game/inputs.js';
import { diagnoseProblem } from '../molang/diagnose.js';
import { unknownModQuery } from '../molang/mod-dialect.js';
import { bareName } from '../molang/names.js';
import { locateExpression } from '../pack/place.js';
import type { LinkedEntity } from './link.js';

/**
 * Any mod may add a query, so in their dialect one is at fault only once it is known that nothing gives it a value.
 * `read` is all that the entity and its inputs read; a project's other placeholders may hold anything.
 */
export function modInputWarnings(
  { actors, workspace: { sources } }: LinkedEntity,
  read: readonly string[],
  given: ReadonlySet<string>,
): Diagnostic[] {
  const { placeholders } = actors[0].entity;
  const warnings: Diagnostic[] = [];
  for (const name of read) {
    if (given.has(name) || given.has(bareName(name))) continue;
    const placeholder = placeholders?.get(name) ?? placeholders?.get(bareName(name));
    const first = sources.reads.get(name);
    if (placeholder) {
      for (const problem of parseInput(placeholder.text).problems) {
        if (problem.code === 'molang-syntax' || problem.code === 'molang-too-deep')
          warnings.push(diagnoseProblem(problem, sources.limits, locateExpression(placeholder, 0)));
      }
    } else if (first?.expression.place.file.dialect === 'mod') {
      const message = unknownModQuery(name);
      if (message)
        warnings.push(warning('unknown-query', message, locateExpression(first.expression, first.offset)));
    }
  }
  return warnings;
}
