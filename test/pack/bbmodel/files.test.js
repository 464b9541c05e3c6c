import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { check } from '../../../src/check/check.js';
import { FORMATS } from '../../../src/export/index.js';
import { png } from '../../export/support/models.js';
import { MANIFEST, mobFiles, runCli, scratch, writeFiles } from '../../support/index.js';
import { geometryFile, open, plain } from '../helpers.js';
import { zip } from '../zip.js';
import {
  animation,
  bakeFiles,
  BLUE,
  compressed,
  EVERYTHING,
  key,
  openProject,
  project,
  RED,
} from './projects.js';

describe('projects are found', () => {
  const files = {
    'fox.geo.bbmodel': project(),
    'a/deep/Owl.BBMODEL': project(),
    'entity/cat.bbmodel': project(),
  };

  test('at any depth of a folder or an archive', () => {
    expect(open(writeFiles(files))).toMatchObject({ ids: ['Owl', 'cat', 'fox'], codes: [] });
    expect(open(path.join(writeFiles({ 'a.zip': zip(files) }), 'a.zip')).ids).toEqual(['Owl', 'cat', 'fox']);
  });

  test('and give way to a model of their name, and to each other', () => {
    const clashing = { 'fox.geo.json': geometryFile('geometry.fox'), 'fox.bbmodel': project() };
    const { ids } = open(
      writeFiles({ ...clashing, 'new/owl.bbmodel': project(), 'old/owl.bbmodel': project() }),
    );
    expect(ids).toEqual(['fox', 'fox.bbmodel', 'new/owl', 'old/owl']);
  });

  test('but not inside a pack', () => {
    const pack = { 'manifest.json': MANIFEST, ...mobFiles('mob'), 'models/mob.bbmodel': project() };
    expect(open(writeFiles(pack)).ids).toEqual(['test:mob']);
  });
});

describe('a compressed project', () => {
  test.each(['fuchs', 'füchse 🦊'])('is the same as a plain one, with the name %s', (name) => {
    const contents = { ...EVERYTHING, model_identifier: name };
    const { entity, codes } = openProject(compressed(JSON.stringify(contents)));
    expect([plain(entity), codes]).toEqual([plain(openProject(contents).entity), []]);
  });

  test('is refused if it is cut short, or unpacks to more than a file may hold', () => {
    const text = JSON.stringify(project()).padEnd(20_000);
    expect(openProject(compressed(text).slice(0, -9)).codes).toEqual(['unreadable-file']);
    expect(openProject(compressed(text), { limits: { fileBytes: 20_000 } }).ids).toEqual(['fox']);
    expect(openProject(compressed(text), { limits: { fileBytes: 19_999 } }).codes).toEqual([
      'limit-exceeded',
    ]);
  });
});

test.each([
  ['has no version', { meta: undefined }, 'invalid-value'],
  ['is newer', { meta: { format_version: '6.0' } }, 'unsupported-feature'],
])('a project that %s is read, with a warning', (_, more, code) => {
  expect(openProject(project(more))).toMatchObject({ codes: [code], bones: { length: expect.any(Number) } });
});

test('groups may be nested as deeply as the limit on JSON allows', () => {
  const nested = (depth) =>
    `{"meta":{"format_version":"4.10"},"outliner":[${'{"name":"link","children":['.repeat(depth)}${']}'.repeat(depth)}]}`;
  expect(openProject(nested(63)).bones).toHaveLength(63);
  expect(openProject(nested(64)).codes).toEqual(['limit-exceeded']);
  expect(openProject(nested(1000), { limits: { jsonDepth: 3000 } }).bones.at(-1).name).toBe('link_1000');
});

test('every format is written', async () => {
  const { entities, codes } = await bakeFiles(
    { 'fox.bbmodel': EVERYTHING },
    { formats: FORMATS.filter((name) => name !== 'godot') },
  );
  expect(codes).toEqual([]);
  expect(Object.keys(entities[0].files)).toHaveLength(FORMATS.length - 1);
});

test('a project is baked again when it or an image beside it changes, and only then', async () => {
  const linked = project({ textures: [{ name: 'owl.png' }] });
  const folder = writeFiles({
    'fox.bbmodel': project(),
    'owl.bbmodel': linked,
    'owl.png': png([[RED]]).bytes,
  });
  const out = scratch();
  const rebaked = async (files) => {
    const inode = (name) => fs.statSync(path.join(out, `${name}.glb`), { throwIfNoEntry: false })?.ctimeMs;
    const before = ['fox', 'owl'].map(inode);
    await bakeFiles({}, { inputs: [writeFiles(files, folder)], out });
    return ['fox', 'owl'].filter((name, index) => inode(name) !== before[index]);
  };
  expect(await rebaked({})).toEqual(['fox', 'owl']);
  expect(await rebaked({})).toEqual([]);
  expect(await rebaked({ 'owl.png': png([[BLUE]]).bytes })).toEqual(['owl']);
  expect(await rebaked({ 'fox.bbmodel': EVERYTHING })).toEqual(['fox']);
  // Half saved, it keeps its earlier output.
  expect(await rebaked({ 'fox.bbmodel': '{"meta":' })).toEqual([]);
});

test('check finds lost bones, locators and states', async () => {
  const contents = structuredClone(EVERYTHING);
  const { animators } = contents.animations[0];
  animators.gone = { name: 'arms', keyframes: [key(0, 1)] };
  animators.effects.keyframes[0].data_points[0].locator = 'hnad';
  contents.animation_controllers[0].states[1].transitions = [];
  const found = async (json) =>
    (await check({ inputs: [writeFiles({ 'fox.bbmodel': json })], config: false, jobs: 1 })).result
      .diagnostics;
  expect(await found(EVERYTHING)).toEqual([]);
  expect((await found(contents)).map(({ code }) => code).sort()).toEqual([
    'missing-bone',
    'missing-locator',
    'unreachable-state',
  ]);
});

test('profile names an expression by its bone and key, and advises only what a project can do', () => {
  const keys = [
    key(0, 'math.sin(q.anim_time)'),
    key(1, 0),
    ...[0, 1].map((time) => key(time, 5, { channel: 'rotation' })),
  ];
  const { stdout } = runCli([
    'profile',
    writeFiles({ 'fox.bbmodel': project({ animations: [animation(keys)] }) }),
  ]);
  expect(stdout).toContain('a > arm > position.x at 0');
  expect(stdout).toContain('delete the rotation key at 1');
});
