import type { Diagnostic } from '../diagnostics.js';
import { counted, grouped, paintStderr as paint, plain } from './terminal.js';

const SHOWN_OF_A_KIND = { error: 10, warning: 3 };
/** Characters of an expression shown on either side of its fault. */
const EXCERPT_REACH = 45;

export interface ReportOptions {
  /** Shows every diagnostic, and not just the first few of each kind. */
  readonly verbose?: boolean;
  /** More lines to print under a diagnostic. Default: its expression, with a caret. */
  readonly detail?: (diagnostic: Diagnostic) => string[];
}

/** Prints to the standard error, by kind. Errors come last, where the eye lands. */
export function printDiagnostics(diagnostics: readonly Diagnostic[], options: ReportOptions = {}): void {
  const kinds = new Map<string, Diagnostic[]>();
  for (const diagnostic of diagnostics) {
    const key = `${diagnostic.severity === 'error' ? 1 : 0} ${diagnostic.code}`;
    const alike = kinds.get(key);
    if (alike) alike.push(diagnostic);
    else kinds.set(key, [diagnostic]);
  }
  const groups = [...kinds]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, alike]) => describeKind(alike, options));
  if (groups.length > 0) process.stderr.write(groups.map((lines) => `${lines.join('\n')}\n\n`).join(''));
}

function describeKind(
  alike: readonly Diagnostic[],
  { verbose, detail = expressionLines }: ReportOptions,
): string[] {
  const [{ severity, code }] = alike;
  const label = severity === 'error' ? paint.red(severity) : paint.yellow(severity);
  const times = alike.length > 1 ? paint.dim(` (${counted(alike.length, 'time')})`) : '';
  const shown = verbose ? alike : alike.slice(0, SHOWN_OF_A_KIND[severity]);

  const lines = [`${label} ${paint.bold(plain(code))}${times}`];
  for (const diagnostic of shown) {
    const { message, path, entity } = diagnostic;
    const place = placeOf(diagnostic);
    lines.push(`  ${place && `${paint.cyan(plain(place))}: `}${plain(message)}`);
    const context = [entity && !message.includes(entity) && `in ${entity}`, path && `at ${path}`].filter(
      Boolean,
    );
    if (context.length > 0) lines.push(`    ${paint.dim(plain(context.join(', ')))}`);
    lines.push(...detail(diagnostic).map((line) => `    ${line}`));
  }
  const hidden = alike.length - shown.length;
  if (hidden > 0)
    lines.push(
      paint.dim(`  and ${grouped(hidden)} more; --verbose shows all, --silence ${plain(code)} none`),
    );
  return lines;
}

/** `file:line:column`, as far as it is known. */
export function placeOf({ file, line, column }: Diagnostic): string {
  return file === undefined ? '' : [file, line, column].filter((part) => part !== undefined).join(':');
}

function expressionLines({ expression, expressionColumn }: Diagnostic): string[] {
  return expression === undefined ? [] : excerpt(expression, expressionColumn);
}

/** A line of source, cut down to what lies around a column (from 1), and a caret under that column. */
export function excerpt(text: string, column?: number): string[] {
  const at = (column ?? 1) - 1;
  const [start, end] = [Math.max(0, at - EXCERPT_REACH), Math.max(at, EXCERPT_REACH) + EXCERPT_REACH];
  const before = (start > 0 ? '...' : '') + plain(text.slice(start, at));
  const line = before + plain(text.slice(at, end)) + (end < text.length ? '...' : '');
  return column === undefined ? [line] : [line, ' '.repeat(before.length) + paint.red('^')];
}

/** `2 errors, 31 warnings`, or nothing. */
export function countDiagnostics(diagnostics: readonly Diagnostic[]): string {
  return (['error', 'warning'] as const)
    .map((severity) => [diagnostics.filter((each) => each.severity === severity).length, severity] as const)
    .flatMap(([count, severity]) => (count > 0 ? [counted(count, severity)] : []))
    .join(', ');
}
