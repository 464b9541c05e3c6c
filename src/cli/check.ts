import type { Command } from 'commander';
import { check } from '../check/check.js';
import { addClipOptions, addInputOptions, addReportOptions, addRunningOptions } from './options.js';
import { commaList, INPUTS_HELP, toBakeOptions, type CommandFlags } from './options.js';
import { progressBar } from './progress.js';
import { printJson, printLines } from './terminal.js';
import { reportLines } from './text/check.js';

const EXAMPLES = `
Examples:
  bonebake check my_pack --base bedrock-samples
  bonebake check my_addon.mcaddon --entity 'demo:fox' --verbose
  bonebake check my_pack --strict --silence unreachable-state,undeclared-effect`;

export function define(command: Command): void {
  command
    .description(
      'Reports all that a bake would, and what else the game would refuse or skip. Writes nothing.',
    )
    .usage('<input...> [options]')
    .argument('[input...]', INPUTS_HELP)
    .addHelpText('after', EXAMPLES)
    .action(run);
  for (const add of [addInputOptions, addClipOptions]) add(command);
  addRunningOptions(command).option(
    '--format <list>',
    'try these exports too; those of models need the textures (default: cache)',
    commaList,
  );
  addReportOptions(command);
}

async function run(inputs: string[], flags: CommandFlags): Promise<void> {
  const bar = await progressBar();
  const checked = await check({ ...toBakeOptions(inputs, flags), onProgress: bar.update }).finally(bar.clear);
  if (flags.json) printJson(checked.result);
  else printLines(reportLines(checked, flags.verbose ?? false));
  if (!checked.result.ok) process.exitCode = 1;
}
