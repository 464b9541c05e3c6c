// Bakes the example in every format under this Node and under another, and fails unless all bytes are equal.
// `node scripts/compare-node.js 24` installs that version from npm's `node` package, outside the checkout.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { DIST, filesUnder, hashFiles, ROOT } from './build/dist.js';
import { loadSource } from './build/source.js';

const [major = '24'] = process.argv.slice(2);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'bonebake-node-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8' }).trim();

/** The `node` package only installs this one, from a script. */
function install() {
  const name = `node-${process.platform}-${process.arch}`;
  fs.writeFileSync(path.join(scratch, 'package.json'), '{ "private": true }');
  run(scratch, 'npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts', `${name}@${major}`);
  return path.join(scratch, 'node_modules', name, 'bin', 'node');
}

function digestsUnder(node, args) {
  const out = fs.mkdtempSync(path.join(scratch, 'out-'));
  run(ROOT, node, path.join(DIST, 'bonebake.cjs'), 'bake', ...args, '-o', out);
  return Object.fromEntries(filesUnder(out).map((file) => [path.relative(out, file), hashFiles([file])]));
}

const other = install();
const version = run(ROOT, other, '--version');
assert(
  version.startsWith(`v${major}.`) && version !== process.version,
  `${version} is not another Node ${major}`,
);

const { FORMATS } = await loadSource('export/index');
const lossless = ['--config', 'examples/bonebake.config.json', '--format', FORMATS.join(), '--jobs', '2'];
for (const args of [lossless, [...lossless, '--tolerance', '0.05']])
  assert.deepEqual(digestsUnder(other, args), digestsUnder(process.execPath, args));
console.log(`Node ${version} and ${process.version} bake the same bytes in ${FORMATS.length} formats.`);
