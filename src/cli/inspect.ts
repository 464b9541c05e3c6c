import type { Command } from 'commander';
import { inspect } from '../inspect/inspect.js';
import { each } from './options.js';
import { printDiagnostics } from './report.js';
import { printJson, printLines } from './terminal.js';
import { inspectionLines } from './text/inspect.js';

interface InspectFlags {
  readonly entity?: string[];
  readonly summary?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('Checks caches, and shows their clips, the states that were not reached, and their size.')
    .argument('<path>', 'a cache file, or a folder that "bonebake bake" wrote')
    .option('--entity <glob>', 'only these entities (repeatable)', each)
    .option('--summary', 'only the totals and the states that were not reached')
    .option('--json', 'print everything as JSON')
    .action(run);
}

function run(target: string, flags: InspectFlags): void {
  const inspection = inspect(target, flags.entity);
  if (flags.json) {
    printJson(inspection);
  } else {
    printLines(inspectionLines(inspection, !flags.summary));
    printDiagnostics(inspection.diagnostics, { verbose: true });
  }
  if (inspection.diagnostics.length > 0) process.exitCode = 1;
}
