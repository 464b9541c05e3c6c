import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { folded } from '../../src/cli/terminal.js';
import { bakeCli, EXAMPLE, mobFiles, runCli, scratch, writeFiles, writePack } from '../support/index.js';

const pack = writePack(mobFiles('a', { controllers: { mood: { states: { default: {}, sitting: {} } } } }));

it.each([
  ['--set=is_saddled', 'Did you mean query.is_saddled=1?'],
  ['--set=q.is_saddled', 'Did you mean q.is_saddled=1?'],
  ['--set=is_sadled=1', 'did you mean "query.is_saddled"?'],
  ['--set=baby=1', 'did you mean "query.is_baby"?'],
  ['--set=tail_angle_x=1', 'did you mean "variable.tail_angle_x"?'],
  ['--clip=walk', 'Did you mean "scenario/walk"?'],
  ['--clip=siting', 'Did you mean "controller/mood/sitting"?'],
  ['--clip=animations/nod', 'Did you mean "animation/nod"?'],
  ['--clip=somersault', 'Clips are named controller/<name>/<state>'],
  ['--format=gltf', 'Did you mean "glb"?'],
  ['--format=tscn', 'Did you mean "godot4"?'],
  ['--format=bedrok', 'Did you mean "bedrock"?'],
])('sets %s right', (flag, hint) => {
  expect(bakeCli([pack, flag])).toMatchObject({ status: 2, stderr: expect.stringContaining(hint) });
});

it('names the empty file where that leaves nothing to bake', () => {
  const file = path.join(writeFiles({ 'fox.bbmodel': '' }), 'fox.bbmodel');
  expect(bakeCli([file]).stderr).toContain('fox.bbmodel: the file is empty');
});

it('says that -o names a folder, also when nothing has changed', () => {
  const out = path.join(scratch(), 'cow.glb');
  expect(bakeCli([pack], out).stderr).toContain('use -o out --format glb');
  expect(bakeCli([pack], out).stderr).toContain('output-is-a-folder');
  expect(bakeCli([pack, '--format', 'glb'], out).stderr).toContain('look for test-a.glb in it');
  expect(bakeCli([pack], `${out}/`).stderr).not.toContain('output-is-a-folder');
});

it.skipIf(!fs.existsSync('/dev/full'))('says once that the standard output is full', () => {
  const full = fs.openSync('/dev/full', 'w');
  const { status, stderr } = runCli(['eval', '1'], { stdio: ['ignore', full, 'pipe'] });
  fs.closeSync(full);
  expect([status, stderr]).toEqual([
    1,
    'error: the standard output could not be written: the disk is full (ENOSPC)\n',
  ]);
});

describe('in 80 columns', () => {
  const faulty = writePack(
    mobFiles('a', { animations: { nod: { bones: { head: { rotation: `${'1 + '.repeat(60)}* 2` } } } } }),
  );
  const wordsOf = (text) => text.split(/\s+/);

  it.each([
    ['bake', () => [faulty, '-o', scratch()]],
    ['check', () => [faulty]],
    ['profile', () => [EXAMPLE]],
    ['inspect', () => [bakeCli([EXAMPLE]).out]],
    ['inputs', () => [EXAMPLE]],
  ])('%s fits, but for single words that cannot', (command, argsOf) => {
    const { stdout, stderr } = runCli([command, ...argsOf()], { env: { ...process.env, COLUMNS: '' } });
    const lines = (stdout + stderr).split('\n');
    expect(lines.some((line) => line.length > 60)).toBe(true);
    expect(lines.filter((line) => line.length > 80 && wordsOf(line.trim()).length > 1)).toEqual([]);
  });

  it('a line breaks between words, and colours take no room', () => {
    expect(folded('  one two three four', 16)).toEqual(['  one two three', '    four']);
    expect(folded('\x1b[31mone\x1b[39m two', 7)).toHaveLength(1);
  });
});
