import type { Diagnostic } from '../diagnostics.js';
import { compare } from '../lists.js';

export function byIdAndKind(a: { id: string; kind: string }, b: { id: string; kind: string }): number {
  return compare(a.id, b.id) || compare(b.kind, a.kind);
}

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

/** `push(...more)` overflows the stack when a pack has a few hundred thousand faults. */
export function append(diagnostics: Diagnostic[], more: readonly Diagnostic[]): void {
  for (const diagnostic of more) diagnostics.push(diagnostic);
}
