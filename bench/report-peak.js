// Loaded with --import: prints the process's peak memory, its threads included, as it exits.
import fs from 'node:fs';
import { isMainThread } from 'node:worker_threads';

function peakKilobytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  // On Linux maxRSS also counts the parent as it was at the fork.
  return Number(fs.readFileSync('/proc/self/status', 'utf8').match(/VmHWM:\s*(\d+)/)[1]);
}

if (isMainThread) process.on('exit', () => fs.writeSync(2, `\npeak ${peakKilobytes()} kB\n`));
