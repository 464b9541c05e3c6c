import { OptionError } from '../config/settings.js';
import { Refusal, UsageError } from '../diagnostics/diagnostic.js';
import { flagOf } from './options.js';
import { printDiagnostics } from './report.js';
import { paintStderr, plain, printLines } from './terminal.js';

/** Prints what ended a command, and returns the exit status. */
export function printFault(fault: unknown): number {
  if (fault instanceof Refusal) {
    printDiagnostics([fault.diagnostic]);
    return 1;
  }
  const line = `${paintStderr.red('error')}: ${plain(describe(fault))}`;
  // A script that shows why the command failed takes the last line.
  if (process.stderr.isTTY) printLines([line], process.stderr);
  else process.stderr.write(`${line}\n`);
  if (process.env.BONEBAKE_DEBUG && fault instanceof Error) process.stderr.write(`${fault.stack}\n`);
  return fault instanceof UsageError ? 2 : 1;
}

function describe(fault: unknown): string {
  if (fault instanceof OptionError) return `${flagOf(fault.fault.path)} ${fault.fault.problem}`;
  if (fault instanceof UsageError || (fault instanceof Error && 'syscall' in fault)) return fault.message;
  return `bonebake failed (${String(fault)}). Please report this; BONEBAKE_DEBUG=1 shows where it happened.`;
}
