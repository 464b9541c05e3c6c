import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '../support/files.js';
import { ROOT } from '../support/places.js';

/** A copy of the built package that has never run. */
function install() {
  const root = writeFiles({ 'package.json': fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8') });
  const dist = path.join(root, 'dist');
  const filter = (file) => !/^(\.code-cache|types|viewer)$/.test(path.basename(file));
  fs.cpSync(path.join(ROOT, 'dist'), dist, { recursive: true, filter });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  const folder = path.join(dist, '.code-cache');
  const env = { ...process.env, NODE_OPTIONS: '' };
  return {
    dist,
    folder,
    cache: () =>
      path.join(
        folder,
        fs.readdirSync(folder).find((name) => name.startsWith('core-')),
      ),
    run: (...args) =>
      spawnSync(process.execPath, [path.join(dist, 'bonebake.cjs'), ...args], { env, encoding: 'utf8' }),
  };
}

describe('the code cache', () => {
  it('is written once, and again after damage', () => {
    const { run, cache } = install();
    expect(run('eval', '2 + 3').stdout).toBe('5\n');
    const { ino, size } = fs.statSync(cache());
    expect(run('eval', '2 + 3').stdout).toBe('5\n');
    expect(fs.statSync(cache()).ino).toBe(ino);

    const damaged = fs.readFileSync(cache()).fill(0xff, size >> 1);
    fs.writeFileSync(cache(), damaged);
    expect(run('eval', '2 + 3').stdout).toBe('5\n');
    expect(fs.readFileSync(cache()).equals(damaged)).toBe(false);
  });

  it('never outlives an edit of the code, even one that keeps its length', () => {
    const { run, dist } = install();
    expect(run('eval', '1 ? (').stderr).toContain('expected a value');
    const bundle = path.join(dist, 'bundle/core.cjs');
    fs.writeFileSync(
      bundle,
      fs.readFileSync(bundle, 'utf8').replaceAll('expected a value', 'EXPECTED a value'),
    );
    expect(run('eval', '1 ? (').stderr).toContain('EXPECTED a value');
  });

  it('is done without where it cannot be written', () => {
    const { run, folder } = install();
    fs.writeFileSync(folder, '');
    expect(run('eval', '2 + 3')).toMatchObject({ status: 0, stdout: '5\n', stderr: '' });
  });
});
