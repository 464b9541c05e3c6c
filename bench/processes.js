// Runs the built command as users do, and checks what it wrote.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { openCache } from '#dist/runtime.js';
import { timed } from './timing.js';

export const fileOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
export const CLI = fileOf('../dist/bonebake.cjs');

// Loading extra certificates more than doubles an empty Node's start, which would flatter every ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function node(args) {
  let result;
  const ms = timed(
    () => (result = spawnSync(process.execPath, args, { env, encoding: 'utf8', maxBuffer: 1 << 28 })),
  );
  assert(result.status === 0, `node ${args.join(' ')} failed: ${result.error ?? result.stderr.slice(-400)}`);
  return { ms, stdout: result.stdout, stderr: result.stderr };
}

const readIndex = (out) => JSON.parse(fs.readFileSync(path.join(out, 'index.json'), 'utf8'));

export const argumentsOf = ({ inputs, bases = [] }) => [
  ...inputs,
  ...bases.flatMap((base) => ['--base', base]),
  '--no-config',
];

/** The least that any tool must do with a pack, in milliseconds. */
export const floorOf = ({ inputs, bases }) => node([fileOf('floor.js'), ...inputs, ...bases]).ms;

/** Bakes a pack into `out`, which is emptied first unless `again`. */
export function bake(pack, out, args = [], { again = false, nodeArgs = [] } = {}) {
  if (!again) fs.rmSync(out, { recursive: true, force: true });
  const run = node([...nodeArgs, CLI, 'bake', ...argumentsOf(pack), '-o', out, ...args]);
  const { entities } = readIndex(out);
  assert(entities.length > 0, `${pack.inputs} gave no entity`);
  return { ...run, entities };
}

/** Opening a cache verifies its checksum and its layout. */
export const cacheOf = (out, { files }) => openCache(fs.readFileSync(path.join(out, files.cache)));

/** A function to call after each bake of one job. The first has to be readable, and the others the same bytes. */
export function outputChecker() {
  let expected;
  return (out) => {
    const { entities } = readIndex(out);
    if (!expected)
      for (const entity of entities.filter(({ files }) => files.cache))
        assert(cacheOf(out, entity).clips.length > 0, `${entity.id} has no clip`);
    const hash = createHash('sha1');
    for (const file of entities.flatMap(({ files }) => Object.values(files)))
      hash.update(fs.readFileSync(path.join(out, file)));
    const digest = hash.digest('hex');
    assert(digest === (expected ??= digest), 'two bakes of the same input differ');
  };
}
