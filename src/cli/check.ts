import type { Command } from 'commander';
import { check } from '../check/check.js';
import { addClipOptions, addInputOptions, addReportOptions } from './options.js';
import { parseNumber, toBakeOptions, type Flags } from './options.js';
import { progressBar } from './progress.js';
import { printJson } from './terminal.js';
import { reportLines } from './text/check.js';

const EXAMPLES = `
Examples:
  bonebake check my_pack --base bedrock-samples/resource_pack
  bonebake check my_addon.mcaddon --entity 'demo:fox' --verbose
  bonebake check my_pack --strict --silence unreachable-state,undeclared-effect`;

export function define(command: Command): void {
  command
    .description(
      'Reports all that a bake would, and what else the game would refuse or skip. Writes nothing.',
    )
    .usage('<input...> [options]')
    .argument('[input...]', 'pack folders, archives, folders that hold packs, loose files; later ones win')
    .addHelpText('after', EXAMPLES)
    .action(run);
  for (const add of [addInputOptions, addClipOptions]) add(command);
  command
    .optionsGroup('Running:')
    .option(
      '--format <list>',
      'try these exports too; glb and godot need the textures (default: cache)',
      (list) => list.split(',').map((format) => format.trim()),
    )
    .option('--jobs <n>', 'threads that bake (default: by the cores and the size of the job)', parseNumber);
  addReportOptions(command);
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const bar = await progressBar();
  const checked = await check({ ...toBakeOptions(inputs, flags), onProgress: bar.update }).finally(bar.clear);
  if (flags.json) printJson(checked.result);
  else process.stdout.write(`${reportLines(checked, flags.verbose ?? false).join('\n')}\n`);
  if (!checked.result.ok) process.exitCode = 1;
}
