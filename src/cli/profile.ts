import { InvalidArgumentError, type Command } from 'commander';
import { idMatcher } from '../config/globs.js';
import { resolveSettings } from '../config/settings.js';
import { UsageError, type Diagnostic } from '../diagnostics/diagnostic.js';
import { compare, readEarlier } from '../profile/compare.js';
import { judge, passes } from '../profile/gates.js';
import { toJson } from '../profile/json.js';
import { profile } from '../profile/profile.js';
import { CAVEAT } from '../profile/report.js';
import { writeFiles } from '../profile/write-files.js';
import {
  addClipOptions,
  addInputOptions,
  addReportOptions,
  addRunningOptions,
  INPUTS_HELP,
  parseNumber,
  toBakeOptions,
  type CommandFlags,
} from './options.js';
import { progressBar } from './progress.js';
import { printDiagnostics } from './report.js';
import { plain, printLines } from './terminal.js';
import { comparisonLines, verdictLines } from './text/profile-gates.js';
import { mentionOf, profileLines } from './text/profile.js';

interface ProfileFlags extends CommandFlags {
  readonly top: number;
  readonly details?: number;
  readonly html?: string;
  readonly speedscope?: string;
  readonly budget?: number;
  readonly compare?: string;
  readonly maxGrowth?: number;
}

/** The warnings that mean that something else was counted than the user had in mind. */
const ABOUT_THE_CALL = ['missing-base', 'no-match', 'unread-input'];

const EXAMPLES = `
Examples:
  bonebake profile my_pack --base bedrock-samples --html profile.html
  bonebake profile my_pack --entity demo:fox --verbose
  bonebake profile my_pack --budget 2000 --compare earlier.json`;

function parseAmount(text: string): number {
  if (parseNumber(text) < 0) throw new InvalidArgumentError('It must be 0 or more.');
  return Number(text);
}

function parseCount(text: string): number {
  if (!Number.isInteger(parseAmount(text))) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function define(command: Command): void {
  command
    .description('Ranks entities by the work of one frame, and shows which lines to change.')
    .usage('<input...> [options]')
    .argument('[input...]', INPUTS_HELP)
    .addHelpText('after', EXAMPLES)
    .action(run)
    .optionsGroup('Output:')
    .option('--top <n>', 'entities in the table', parseCount, 20)
    .option('--details <n>', 'entities that are broken down (default: 3; 0 with --compare)', parseCount)
    .option('--html <file>', 'write one offline page, with a sortable table and flame graphs')
    .option('--speedscope <file>', 'write a file for speedscope')
    .optionsGroup('For CI:')
    .option('--budget <ops>', "fail if an entity's worst state takes more operations a frame", parseAmount)
    .option('--compare <earlier.json>', 'show what grew since an earlier --json report')
    .option('--max-growth <percent>', 'with --compare, fail if an entity grew by more', parseAmount);
  for (const add of [addInputOptions, addClipOptions]) add(command);
  addReportOptions(addRunningOptions(command));
}

async function run(inputs: string[], flags: ProfileFlags): Promise<void> {
  if (flags.maxGrowth !== undefined && flags.compare === undefined)
    throw new UsageError('--max-growth needs --compare <earlier.json>');
  const settings = await resolveSettings(toBakeOptions(inputs, flags));
  const isChosen = idMatcher(settings.entities);
  const earlier =
    flags.compare === undefined ? undefined : readEarlier(flags.compare).filter(({ id }) => isChosen(id));

  const bar = await progressBar();
  const details = flags.details ?? (earlier ? 0 : 3);
  const needsAll = flags.json || [flags.html, flags.speedscope, earlier].some((each) => each !== undefined);
  const report = await profile(settings, needsAll ? Infinity : details, bar.update).finally(bar.clear);
  const comparison = earlier && compare(earlier, report.entities);
  const verdict = judge(report.ranking, comparison, flags);
  const { written, faults } = writeFiles(report, flags);
  const diagnostics = [...faults, ...report.diagnostics];
  const fails = ({ severity }: Diagnostic): boolean => severity === 'error' || settings.strict;
  const ok = !diagnostics.some(fails) && passes(verdict);
  if (!ok) process.exitCode = 1;

  if (flags.json) {
    process.stdout.write(toJson({ ok, note: CAVEAT, ...verdict, comparison, diagnostics }, report.entities));
    // The report is most likely on its way into a file, and the log should still say why the run failed.
    printDiagnostics(diagnostics.filter(fails), flags);
    if (!ok) print(process.stderr, [verdictLines(verdict)]);
    return;
  }
  const isShown = (each: Diagnostic) => flags.verbose || fails(each) || ABOUT_THE_CALL.includes(each.code);
  printDiagnostics(diagnostics.filter(isShown), flags);
  print(process.stdout, [
    ...profileLines(report, { ...flags, details }),
    comparison ? comparisonLines(comparison, flags) : [],
    [
      ...mentionOf(diagnostics.filter((each) => !isShown(each))),
      ...written.map((file) => `Wrote ${plain(file)}`),
    ],
    verdictLines(verdict),
  ]);
}

function print(stream: NodeJS.WriteStream, paragraphs: readonly (readonly string[])[]): void {
  printLines(paragraphs.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1), stream);
}
