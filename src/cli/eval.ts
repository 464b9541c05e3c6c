import type { Command } from 'commander';
import { warning } from '../diagnostics/diagnostic.js';
import { disassemble, evaluate, type EvaluateOptions } from '../vm/evaluate.js';
import { printDiagnostics } from './report.js';
import { plain, printJson } from './terminal.js';

interface EvalFlags extends EvaluateOptions {
  readonly disassemble?: boolean;
  readonly strict?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  bonebake eval 'math.lerp(4, 12, 0.25)'
  bonebake eval '-math.cos(q.anim_time * 90) * 20' --disassemble`;

export function define(command: Command): void {
  command
    .description('Runs one Molang expression on the VM, with no entity: queries read 0.')
    .argument('<molang>', 'the expression, in quotes')
    .option('--disassemble', 'print its bytecode before its value')
    .option('--engine-version <x.y.z>', 'follow the rules of this min_engine_version (default: the newest)')
    .option('--dialect <game|mod>', "follow the game's rules, or those of Java mods (default: game)")
    .option('--strict', 'let a warning fail the run')
    .option('--json', 'print the result as JSON')
    // To commander, an expression that starts with a minus is an unknown option.
    .allowUnknownOption()
    .allowExcessArguments()
    .addHelpText('after', EXAMPLES)
    .action((source: string, flags: EvalFlags) => {
      const unknown = command.args.find((arg) => /^--[a-z][a-z-]*(=|$)/.test(arg));
      if (unknown) command.error(`error: unknown option '${unknown}'`);
      if (command.args.length > 1) command.error('error: give one expression, in quotes');
      run(source, flags);
    });
}

function run(source: string, flags: EvalFlags): void {
  const { value, diagnostics } = evaluate(source, flags);
  if (flags.json && typeof value === 'number' && !Number.isFinite(value))
    diagnostics.push(
      warning('not-finite', `the value is ${value}, which JSON cannot hold; it is printed as null`),
    );
  const bytecode = flags.disassemble ? disassemble(source, flags) : undefined;
  if (diagnostics.some(({ severity }) => flags.strict || severity === 'error')) process.exitCode = 1;
  if (flags.json) return printJson({ value, diagnostics, bytecode });

  printDiagnostics(diagnostics, { verbose: true });
  console.log([...(bytecode ?? []), String(value)].map(plain).join('\n'));
}
