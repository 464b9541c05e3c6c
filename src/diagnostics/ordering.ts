import { compare } from '../util/lists.js';
import type { Diagnostic } from './diagnostic.js';

function byPlace(a: Diagnostic, b: Diagnostic): number {
  return (
    compare(a.severity, b.severity) ||
    compare(a.file ?? '', b.file ?? '') ||
    compare(a.line ?? 0, b.line ?? 0) ||
    compare(a.column ?? 0, b.column ?? 0) ||
    compare(a.code, b.code) ||
    compare(a.message, b.message) ||
    compare(a.path ?? '', b.path ?? '') ||
    compare(a.entity ?? '', b.entity ?? '') ||
    compare(a.expression ?? '', b.expression ?? '') ||
    compare(a.expressionColumn ?? 0, b.expressionColumn ?? 0)
  );
}

/** Errors first, then by file and line, without repeats or silenced codes, whatever order they came in. */
export function tidyDiagnostics(
  diagnostics: readonly Diagnostic[],
  silence: readonly string[] = [],
): Diagnostic[] {
  return diagnostics
    .filter(({ code }) => !silence.includes(code))
    .sort(byPlace)
    .filter((diagnostic, index, sorted) => index === 0 || byPlace(sorted[index - 1], diagnostic) !== 0)
    .map(withFieldsInOrder);
}

function withFieldsInOrder({ severity, code, message, ...rest }: Diagnostic): Diagnostic {
  const diagnostic: Diagnostic = { severity, code, message };
  for (const field of [
    'file',
    'line',
    'column',
    'path',
    'expression',
    'expressionColumn',
    'entity',
  ] as const) {
    if (rest[field] !== undefined) (diagnostic[field] as string | number) = rest[field];
  }
  return diagnostic;
}
