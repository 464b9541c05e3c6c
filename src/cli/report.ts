import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { groupBy } from '../util/lists.js';
import { counted, grouped } from '../util/words.js';
import { paintStderr as paint, plain, printLines, widthOf } from './terminal.js';

const SHOWN_OF_A_KIND = { error: 10, warning: 3 };
/** The indent of an excerpt, and the marks where it is cut. */
const EXCERPT_MARGINS = 10;

/** Prints to the standard error. With `verbose` it shows all, and not just the first few of each kind. */
export function printDiagnostics(diagnostics: readonly Diagnostic[], { verbose = false } = {}): void {
  printLines(
    byKind(diagnostics).flatMap((alike) => [...describeKind(alike, verbose), '']),
    process.stderr,
  );
}

/** One list for each severity and code. Errors come last, where the eye lands. */
export function byKind(diagnostics: readonly Diagnostic[]): Diagnostic[][] {
  const kinds = groupBy(diagnostics, ({ severity, code }) => `${severity === 'error' ? 1 : 0} ${code}`);
  return [...kinds].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, alike]) => alike);
}

function describeKind(alike: readonly Diagnostic[], verbose: boolean): string[] {
  const [{ severity, code }] = alike;
  const times = alike.length > 1 ? paint.dim(` (${counted(alike.length, 'time')})`) : '';
  const shown = verbose ? alike : alike.slice(0, SHOWN_OF_A_KIND[severity]);

  const lines = [kindTitle(alike[0], paint) + times];
  for (const diagnostic of shown) {
    lines.push(messageLine(diagnostic, paint));
    const context = contextOf(diagnostic);
    if (context) lines.push(`    ${paint.dim(plain(context))}`);
    lines.push(...expressionLines(diagnostic).map((line) => `    ${line}`));
  }
  const hidden = alike.length - shown.length;
  if (hidden > 0)
    lines.push(
      paint.dim(
        `  and ${grouped(hidden)} more; show all with --verbose, or hide all with --silence ${plain(code)}`,
      ),
    );
  return lines;
}

/** `warning missing-state` */
export function kindTitle({ severity, code }: Diagnostic, colors: typeof paint): string {
  return `${colors[severity === 'error' ? 'red' : 'yellow'](severity)} ${colors.bold(plain(code))}`;
}

/** The message, after `file:line:column` as far as that is known. */
export function messageLine({ file, line, column, message }: Diagnostic, colors: typeof paint): string {
  const place = file && [file, line, column].filter((part) => part !== undefined).join(':');
  return `  ${place ? `${colors.cyan(plain(place))}: ` : ''}${plain(message)}`;
}

/** The entity, unless the message names it, and the JSON path. */
export function contextOf({ message, entity, path }: Diagnostic): string {
  return [entity && !message.includes(entity) && `in ${entity}`, path && `at ${path}`]
    .filter(Boolean)
    .join(', ');
}

function expressionLines({ expression, expressionColumn }: Diagnostic): string[] {
  return expression === undefined ? [] : excerpt(expression, expressionColumn);
}

/**
 * What lies around a column (from 1), and a caret under it. Unlike `excerptOf` it counts no character as wide,
 * since loading those tables would slow every bake.
 */
function excerpt(text: string, column?: number): string[] {
  const at = (column ?? 1) - 1;
  const reach = (widthOf(process.stderr) - EXCERPT_MARGINS) >> 1;
  const [start, end] = [Math.max(0, at - reach), Math.max(at, reach) + reach];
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
