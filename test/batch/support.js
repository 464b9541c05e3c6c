import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { bakeCli, mobFiles, readJson, readTree, writeFiles, writePack } from '../support/index.js';

export const herd = (...names) => writePack(Object.assign({}, ...names.map((name) => mobFiles(name))));

/** Replaces text in a file, and fails if the text is not there. */
export function edit(folder, name, from, to) {
  const text = fs.readFileSync(path.join(folder, name), 'utf8');
  expect(text).toContain(from);
  fs.writeFileSync(path.join(folder, name), text.replace(from, to));
}

/** Bakes with `--json`, and adds `result` and each entity's status by id. */
export function bakeAndTell(args, out, options) {
  const run = bakeCli([...args, '--json'], out, options);
  expect(run.stdout, run.stderr).not.toBe('');
  const result = JSON.parse(run.stdout);
  const statuses = Object.fromEntries(result.entities.map(({ id, status }) => [id, status]));
  return Object.assign(run, { result, statuses, codes: result.diagnostics.map(({ code }) => code) });
}

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** Every file under a folder, with its digest: quick to compare, and readable when it differs. */
export function digestTree(folder) {
  return Object.fromEntries(Object.entries(readTree(folder)).map(([name, bytes]) => [name, sha256(bytes)]));
}

export const idsIn = (out) => readJson(out, 'index.json').entities.map(({ id }) => id);

/** The files that the index names, if there is an index, with their actual digests. */
export function namedFiles(out) {
  if (!fs.existsSync(path.join(out, 'index.json'))) return [];
  const names = readJson(out, 'index.json').entities.flatMap(({ digests }) => Object.keys(digests));
  return names.map((name) => [name, sha256(fs.readFileSync(path.join(out, name)))]);
}

/**
 * Spawn options under which each thread of the command first runs `setUp({ require, fs, isMainThread, before,
 * sleep }, ...args)`. `before(names, hook)` calls the hook ahead of each call of those `fs` functions.
 */
export function withPreload(setUp, ...args) {
  const tools = `{
    require,
    fs: require('node:fs'),
    isMainThread: require('node:worker_threads').isMainThread,
    sleep: (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
    before(names, hook) {
      const fs = require('node:fs');
      for (const name of names) {
        const real = fs[name];
        fs[name] = (...args) => (hook(name, args, real), real(...args));
      }
    },
  }`;
  const folder = writeFiles({ 'preload.cjs': `(${setUp})(${tools}, ...${JSON.stringify(args)});` });
  return {
    env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(path.join(folder, 'preload.cjs'))}` },
  };
}
