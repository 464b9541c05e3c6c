import fs from 'node:fs';
import path from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { bake } from '#dist/index.js';
import { makeFolder, renameFile } from '../../src/util/files.js';
import { mobFiles, scratch, writeFiles, writePack } from '../support/index.js';

const refusal = (code) => () => {
  throw Object.assign(new Error(`${code}: refused`), { code, syscall: 'any' });
};

afterEach(() => vi.restoreAllMocks());

function renameOn(platform, ...refusals) {
  const folder = writeFiles({ from: 'text' });
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  const rename = vi.spyOn(fs, 'renameSync');
  for (const code of refusals) rename.mockImplementationOnce(refusal(code));
  renameFile(path.join(folder, 'from'), path.join(folder, 'to'));
  return fs.readdirSync(folder);
}

it('renames again where Windows refuses for a moment', () => {
  expect(renameOn('win32', 'EPERM', 'EBUSY', 'EACCES')).toEqual(['to']);
});

it.each([
  ['win32', 'ENOSPC'],
  ['linux', 'EPERM'],
])('gives up at once on %s after %s', (platform, code) => {
  expect(() => renameOn(platform, code)).toThrow(code);
});

it('makes a folder with its parents, also twice, but not over a file', () => {
  const root = writeFiles({ file: '' });
  for (let time = 0; time < 2; time++) makeFolder(path.join(root, 'a/b/c'));
  expect(fs.statSync(path.join(root, 'a/b/c')).isDirectory()).toBe(true);
  expect(() => makeFolder(path.join(root, 'file'))).toThrow('EEXIST');
});

it('says that a disk is read-only', async () => {
  const options = { inputs: [writePack(mobFiles('a'))], out: path.join(scratch(), 'out'), config: false };
  vi.spyOn(fs, 'mkdirSync').mockImplementation(refusal('EROFS'));
  await expect(bake(options)).rejects.toThrow('could not be written: the disk is read-only');
});
