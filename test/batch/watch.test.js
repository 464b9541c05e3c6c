import fs from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { FileWatcher } from '../../src/batch/file-watcher.js';
import { bakeCli, mobFiles, readJson, runCli, scratch, startCli, writeFiles } from '../support/index.js';
import { digestTree, edit, herd, idsIn } from './support.js';

function watch(args, options) {
  const run = startCli(['bake', ...args, '--watch'], options);
  onTestFinished(() => run.child.kill('SIGKILL'));
  return run;
}

it('bakes again on each save, and survives half-saved files', async () => {
  const pack = herd('a', 'b');
  const out = path.join(pack, 'out');
  const run = watch([pack, '-o', out]);
  await run.until(/2 baked, 0 reused/);

  edit(pack, 'animations/a.animation.json', '* 20', '* 30');
  await run.until(/1 baked, 1 reused/);

  for (const name of ['entity/b.entity.json', 'animations/b.animation.json']) {
    const text = fs.readFileSync(path.join(pack, name), 'utf8');
    writeFiles({ [name]: text.slice(0, text.length >> 1) }, pack);
    await run.until(/1 error/);
    expect(idsIn(out)).toEqual(['test:a', 'test:b']);
    // Many editors save by renaming a new file over the old one.
    writeFiles({ [`${name}~`]: text }, pack);
    fs.renameSync(path.join(pack, `${name}~`), path.join(pack, name));
    await run.until(/2 entities with .*\n(?!1 error)Watching/);
  }

  const { 'entity/c.entity.json': entity, ...parts } = mobFiles('c');
  writeFiles({ ...parts, 'entity/new/folder/c.json': entity }, pack);
  await run.until(/3 entities with/);

  run.child.kill('SIGINT');
  expect((await run.ended).signal).toBe('SIGINT');
  const watched = digestTree(out);
  fs.rmSync(out, { recursive: true });
  expect(watched).toEqual(digestTree(bakeCli([pack], out).out));
});

it('follows the config file, through a half-saved one and to other inputs', async () => {
  const [first, second] = [herd('a'), herd('b', 'c')];
  const cwd = writeFiles({ 'bonebake.config.json': { inputs: [first], out: 'out' } });
  const run = watch([], { cwd });
  await run.until(/1 baked/);

  writeFiles({ 'bonebake.config.json': '{ "inputs": [' }, cwd);
  await run.until(/bonebake.config.json:1:\d+: the config is not valid JSON/);
  writeFiles({ 'bonebake.config.json': { inputs: [second], out: 'out' } }, cwd);
  await run.until(/2 baked, 0 reused, 1 removed/);
  edit(second, 'animations/c.animation.json', '* 20', '* 30');
  await run.until(/1 baked, 1 reused/);
  expect(readJson(cwd, 'out/index.json').entities).toHaveLength(2);
});

it('outlasts an input that is deleted and made again', async () => {
  const pack = path.join(scratch(), 'pack');
  fs.renameSync(herd('a'), pack);
  const run = watch([pack, '-o', scratch()]);
  await run.until(/1 baked/);
  fs.rmSync(pack, { recursive: true });
  await run.until(/error/);
  fs.renameSync(herd('a', 'b'), pack);
  await run.until(/2 entities with/);
  edit(pack, 'animations/b.animation.json', '* 20', '* 30');
  expect(await run.until(/1 baked, 1 reused/)).toBeTruthy();
});

it.each([
  ['a folder of the input', 'pack/animations'],
  ['the input', 'pack'],
  ['a folder above the input', '.'],
])('hears saves after %s is replaced', async (_, replaced) => {
  const root = scratch();
  const [project, pack] = [path.join(root, 'project'), path.join(root, 'project/pack')];
  fs.cpSync(herd('a', 'b'), pack, { recursive: true });
  const run = watch([pack, '-o', scratch()]);
  await run.until(/2 baked/);

  const folder = path.join(project, replaced);
  fs.cpSync(folder, path.join(root, 'new'), { recursive: true });
  fs.renameSync(folder, path.join(root, 'old'));
  fs.renameSync(path.join(root, 'new'), folder);
  await run.until(/0 baked, 2 reused.*\nWatching/);
  edit(pack, 'animations/b.animation.json', '* 20', '* 30');
  expect(await run.until(/1 baked, 1 reused/)).toBeTruthy();
});

it('watches folders and no files, and leaves out sounds and the output', () => {
  const pack = writeFiles({ 'sounds/mob/a.ogg': '', 'out/index.json': '' }, herd('a', 'b'));
  const spy = vi.spyOn(fs, 'watch');
  const watcher = new FileWatcher();
  watcher.follow({ sources: [pack], out: path.join(pack, 'out') });
  watcher.close();
  const watched = spy.mock.calls.map(([file]) => path.relative(pack, file).replaceAll(path.sep, '/'));
  spy.mockRestore();
  const inside = watched.filter((file) => !file.startsWith('..'));
  expect(inside.sort()).toEqual(['', 'animations', 'entity', 'models', 'models/entity']);
});

it('ends at once on a wrong call', () => {
  expect(runCli(['bake', herd('a'), '-o', scratch(), '--watch', '--fps', '0']).status).toBe(2);
});
