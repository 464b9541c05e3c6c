#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { causeOf } from '../util/files.js';

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

interface CommandEntry {
  readonly name: string;
  readonly summary: string;
  load(): Promise<{ define(command: Command): void }>;
}

/** Only the command that is called gets loaded. */
const COMMANDS: readonly CommandEntry[] = [
  { name: 'bake', summary: 'bake packs into tables and models', load: () => import('./bake.js') },
  { name: 'check', summary: 'find the faults in packs, and write nothing', load: () => import('./check.js') },
  { name: 'inputs', summary: 'list what each entity reads', load: () => import('./inputs.js') },
  { name: 'join', summary: 'join the output of sharded bakes', load: () => import('./join.js') },
  { name: 'inspect', summary: "show a cache's clips, size and error", load: () => import('./inspect.js') },
  { name: 'view', summary: 'play clips in a browser', load: () => import('./view.js') },
  {
    name: 'profile',
    summary: 'find the entities and lines that cost most',
    load: () => import('./profile.js'),
  },
  { name: 'eval', summary: 'run one Molang expression', load: () => import('./eval.js') },
];

async function main(args: readonly string[]): Promise<void> {
  const program = new Command('bonebake')
    .description('Bakes Minecraft Bedrock animation into keyframes, models and live programs.')
    .version(PACKAGE_VERSION)
    .enablePositionalOptions()
    .exitOverride();

  const called = args[0] === 'help' ? args[1] : args[0];
  for (const { name, summary, load } of COMMANDS) {
    const command = program.command(name).summary(summary);
    command.showHelpAfterError(`(see bonebake ${name} --help)`);
    if (name === called) (await load()).define(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

// A reader that has seen enough, such as `head`, closes the pipe. That must not cut a bake short.
let isReportLost = false;
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (thrown: NodeJS.ErrnoException) => {
    if (thrown.code === 'EPIPE' || isReportLost) return;
    isReportLost = true;
    process.exitCode = 1;
    if (stream === process.stdout)
      process.stderr.write(`error: the standard output could not be written: ${causeOf(thrown)}\n`);
  });
}

// Once all is written, this spares Node the taking apart of a large heap.
process.once('beforeExit', () => process.exit());

main(process.argv.slice(2)).catch(async (fault: unknown) => {
  if (fault instanceof CommanderError) process.exitCode = fault.exitCode === 0 ? 0 : 2;
  else process.exitCode = (await import('./faults.js')).printFault(fault);
});
