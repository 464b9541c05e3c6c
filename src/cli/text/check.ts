import type { Checked } from '../../check/check.js';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { counted, grouped } from '../../util/words.js';
import { byKind, contextOf, countDiagnostics, kindTitle, messageLine } from '../report.js';
import { paint, plain } from '../terminal.js';
import { causeOf, causesOf, repeatsOf } from './check-repeats.js';
import { excerptOf } from './excerpt.js';
import { lineWidth } from './layout.js';

/** A report with no more causes than this shows them all. */
const CAUSES_IN_A_SHORT_REPORT = 40;
const CAUSES_OF_A_CODE = { warning: 5, error: 10 };

/** The diagnostics of one code. */
interface Kind {
  readonly all: readonly Diagnostic[];
  /** The same, by what they say. The commonest cause comes first. */
  readonly causes: readonly (readonly Diagnostic[])[];
}

/** The report by code, and then the totals. */
export function reportLines(checked: Checked, verbose: boolean): string[] {
  const { diagnostics } = checked.result;
  const isLong = !verbose && new Set(diagnostics.map(causeOf)).size > CAUSES_IN_A_SHORT_REPORT;
  const kinds = byKind(diagnostics).map((all): Kind => {
    const isGathered = isLong && all[0].severity === 'warning' && all.length > CAUSES_OF_A_CODE.warning;
    return { all, causes: verbose ? all.map((each) => [each]) : causesOf(all, isGathered) };
  });
  return [...kinds.flatMap((kind) => kindLines(kind, !isLong, checked)), ...totalLines(kinds, checked)];
}

function kindLines({ all, causes }: Kind, showsAll: boolean, checked: Checked): string[] {
  const [{ severity }] = all;
  const shown = showsAll ? causes : causes.slice(0, CAUSES_OF_A_CODE[severity]);
  const hidden = causes.slice(shown.length).flat();
  return [
    kindTitle(all[0], paint) + (all.length > 1 ? paint.dim(` (${extentOf(all)})`) : ''),
    ...shown.flatMap((alike) => causeLines(alike, checked)),
    ...(hidden.length > 0 ? [paint.dim(`  and ${grouped(hidden.length)} more; --verbose shows all`)] : []),
    '',
  ];
}

function extentOf(diagnostics: readonly Diagnostic[]): string {
  const files = new Set(diagnostics.flatMap(({ file }) => file ?? [])).size;
  return counted(diagnostics.length, 'time') + (files > 0 ? ` in ${counted(files, 'file')}` : '');
}

function causeLines([first, ...others]: readonly Diagnostic[], checked: Checked): string[] {
  return [
    messageLine(first, paint),
    ...sourceLines(first, checked),
    ...[contextOf(first), others.length > 0 ? repeatsOf(first, others) : '']
      .filter(Boolean)
      .map((note) => `    ${paint.dim(plain(note))}`),
  ];
}

function sourceLines(diagnostic: Diagnostic, checked: Checked): string[] {
  const source = checked.sourceLine(diagnostic);
  if (source === undefined) return [];
  const gutter = `    ${diagnostic.line} | `;
  const cells = lineWidth() - gutter.length;
  const { text, caret } = excerptOf(source, diagnostic.column ?? 1, cells);
  return [
    paint.dim(gutter) + text,
    paint.dim('| '.padStart(gutter.length)) + ' '.repeat(caret) + paint.red('^'),
  ];
}

function totalLines(kinds: readonly Kind[], { result }: Checked): string[] {
  const { ok, files, entities, diagnostics } = result;
  const width = grouped(diagnostics.length).length;
  const tally = kinds
    .toSorted((a, b) => b.all.length - a.all.length)
    .map(({ all }) => `  ${grouped(all.length).padStart(width)}  ${all[0].code}`);
  const isOnlyStrict = !ok && diagnostics.every(({ severity }) => severity === 'warning');
  const verdict =
    diagnostics.length > 0
      ? countDiagnostics(diagnostics) + (isOnlyStrict ? ', which fail the run' : '')
      : ok
        ? paint.green('nothing to report')
        : paint.red('an entity could not be baked, and the cause is silenced');
  return [
    ...(kinds.length > 1
      ? [...tally, paint.dim('  --silence <code> leaves a code out, and --verbose shows every place'), '']
      : []),
    `Checked ${counted(files, 'file')} and ${counted(entities, 'entity', 'entities')}: ${verdict}`,
  ];
}
