import type { Command } from 'commander';
import { joinShards } from '../batch/join.js';
import { counted } from '../util/words.js';
import { announceWait } from './progress.js';
import { countDiagnostics, printDiagnostics } from './report.js';
import { paint, plain, printJson } from './terminal.js';

interface JoinFlags {
  readonly out: string;
  readonly strict?: boolean;
  readonly verbose?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .description('Joins the output of bonebake bake --shard into what one whole run would have written.')
    .argument('<shard...>', 'the output folder of each shard')
    .requiredOption('-o, --out <dir>', 'the folder to join them in')
    .option('--strict', 'let a warning fail the run')
    .option('--verbose', 'show every diagnostic, and not just the first few of each kind')
    .option('--json', 'print the result as JSON')
    .action(run);
}

async function run(folders: string[], { out, strict, verbose, json }: JoinFlags): Promise<void> {
  const result = await joinShards(folders, out, { onWait: announceWait });
  const { entities, shards, diagnostics } = result;
  const ok = result.ok && !(strict && diagnostics.length > 0);
  if (!ok) process.exitCode = 1;
  if (json) return printJson({ ...result, ok });

  printDiagnostics(diagnostics, { verbose });
  console.log(
    `${paint.bold(plain(out))}: ${counted(entities, 'entity', 'entities')} from ${counted(shards, 'shard')}`,
  );
  if (diagnostics.length > 0) console.log(countDiagnostics(diagnostics));
}
