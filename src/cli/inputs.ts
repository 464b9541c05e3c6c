import type { Command } from 'commander';
import { reportInputs } from '../inspect/inputs.js';
import { addOptions, addReportOptions, INPUTS_HELP, toBakeOptions, type CommandFlags } from './options.js';
import { printDiagnostics } from './report.js';
import { printJson } from './terminal.js';
import { inputLines } from './text/inputs.js';

const EXAMPLES = `
Examples:
  bonebake inputs my_pack --base bedrock-samples
  bonebake inputs my_pack --entity fox --json`;

export function define(command: Command): void {
  command
    .description('Lists what each entity reads, the values that matter, and what each input changes.')
    .usage('<input...> [options]')
    .argument('[input...]', INPUTS_HELP)
    .addHelpText('after', EXAMPLES)
    .action(run);
  addReportOptions(addOptions(command, 'Input'));
}

async function run(inputs: string[], flags: CommandFlags): Promise<void> {
  const report = await reportInputs(toBakeOptions(inputs, flags));
  if (flags.json) {
    printJson(report);
  } else {
    process.stdout.write(
      inputLines(report.entities)
        .map((line) => `${line}\n`)
        .join(''),
    );
    printDiagnostics(report.diagnostics, flags);
  }
  if (!report.ok) process.exitCode = 1;
}
