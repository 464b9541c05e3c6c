import { spawn, spawnSync } from 'node:child_process';
import path from 'node:path';
import { readJson, scratch } from './files.js';
import { ROOT } from './places.js';

export const CLI = path.join(ROOT, readJson(ROOT, 'package.json').bin.bonebake);

// Reports then break no line, so that a test can look for a whole message.
process.env.COLUMNS = '10000';

/** Runs the built command to its end, and returns `{ status, stdout, stderr }`. A crash or a hang throws. */
export function runCli(args, options = {}) {
  const defaults = { encoding: 'utf8', timeout: 100_000, maxBuffer: 1 << 28 };
  const run = spawnSync(process.execPath, [CLI, ...args], { ...defaults, ...options });
  // Tests of a kill send SIGKILL themselves.
  if (run.signal && run.signal !== 'SIGKILL') {
    throw new Error(`bonebake ${args.join(' ')} ended with ${run.error?.code ?? run.signal}\n${run.stderr}`);
  }
  return run;
}

/** Runs `bake` and adds `out`, `index` and `json(id)`, which reads an entity's output in that format. */
export function bakeCli(args, out = scratch(), options = {}) {
  const { status, stdout, stderr } = runCli(['bake', ...args, '-o', out], options);
  return {
    status,
    stdout,
    stderr,
    out,
    get index() {
      return readJson(out, 'index.json');
    },
    json(id) {
      return readJson(out, this.index.entities.find((entity) => entity.id === id).files.json);
    },
  };
}

/**
 * Starts the built command. `ended` resolves to `{ status, signal, output }`, and `until(pattern)` waits
 * for output that matches and that no earlier call has matched.
 */
export function startCli(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { timeout: 100_000, ...options });
  let output = '';
  let matchedUpTo = 0;
  let isOver = false;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const ended = new Promise((resolve) => {
    child.on('close', (status, signal) => {
      isOver = true;
      resolve({ status, signal, output });
    });
  });

  async function until(pattern) {
    for (;;) {
      const match = pattern.exec(output.slice(matchedUpTo));
      if (match) {
        matchedUpTo += match.index + match[0].length;
        return match;
      }
      if (isOver) throw new Error(`The command ended without printing ${pattern}:\n${output}`);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }
  return { child, ended, until };
}
