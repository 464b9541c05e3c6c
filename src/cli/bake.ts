import type { Command } from 'commander';
import { bake } from '../batch/bake.js';
import type { BakeResult } from '../batch/result.js';
import { counted, grouped } from '../util/words.js';
import { printFault } from './faults.js';
import { addOptions, addReportOptions, INPUTS_HELP, toBakeOptions, type CommandFlags } from './options.js';
import { announceWait, progressBar } from './progress.js';
import { countDiagnostics, printDiagnostics } from './report.js';
import { paint, plain, printJson, printLines } from './terminal.js';

const EXAMPLES = `
Examples:
  bonebake bake my_pack -o out
  bonebake bake my_addon.mcaddon --base bedrock-samples -o out --format cache,glb
  bonebake bake my_pack -o out --entity 'demo:fox' --set query.is_baby=1 --watch`;

export function define(command: Command): void {
  command
    .description('Bakes every controller state, animation and scenario of each entity into per-bone tables.')
    .usage('<input...> -o <dir> [options]')
    .argument('[input...]', INPUTS_HELP)
    .addHelpText('after', EXAMPLES)
    .action(run);
  addOptions(command, 'Output', 'Input', 'Clips', 'Running', 'Batch').option(
    '--watch',
    'bake again whenever an input or the config file is saved',
  );
  addReportOptions(command);
}

async function run(inputs: string[], flags: CommandFlags & { watch?: boolean }): Promise<void> {
  const bar = await progressBar();
  const options = { ...toBakeOptions(inputs, flags), onProgress: bar.update, onWait: announceWait };
  if (!flags.watch) {
    const result = await bake(options).finally(bar.clear);
    if (flags.json) printJson(result);
    else printResult(result, flags, ` in ${process.uptime().toFixed(2)} s`);
    if (!result.ok) process.exitCode = 1;
    return;
  }

  const { bakeOnChange } = await import('../batch/watch.js');
  await bakeOnChange(options, {
    onResult(result) {
      bar.clear();
      if (flags.json) process.stdout.write(`${JSON.stringify(result)}\n`);
      else printResult(result, flags, ` at ${new Date().toTimeString().slice(0, 8)}`);
    },
    onFailure(thrown) {
      bar.clear();
      printFault(thrown);
    },
    onIdle: () => process.stderr.write('Watching for changes. Ctrl-C stops.\n'),
  });
}

function printResult(result: BakeResult, { verbose }: CommandFlags, when: string): void {
  const { entities, baked, reused, failed, removed, diagnostics } = result;
  printDiagnostics(diagnostics, { verbose });

  const counts = [`${grouped(baked)} baked`, `${grouped(reused)} reused`];
  if (failed > 0) counts.push(paint.red(`${grouped(failed)} failed`));
  if (removed > 0) counts.push(`${grouped(removed)} removed`);
  const clips = entities.reduce((sum, { clipCount }) => sum + clipCount, 0);
  const contents = `${counted(entities.length - failed, 'entity', 'entities')} with ${counted(clips, 'clip')}`;
  const lines = [`${paint.bold(plain(result.out))}: ${contents} (${counts.join(', ')})${when}`];

  const isOnlyStrict =
    !result.ok && failed === 0 && diagnostics.every(({ severity }) => severity === 'warning');
  if (diagnostics.length > 0)
    lines.push(countDiagnostics(diagnostics) + (isOnlyStrict ? ', which --strict does not allow' : ''));
  if (verbose) {
    const stages = Object.entries(result.timings).map(([stage, time]) => `${stage} ${time.toFixed(0)}`);
    lines.push(paint.dim(`milliseconds, over all threads: ${stages.join(', ')}`));
  }
  printLines(lines);
}
