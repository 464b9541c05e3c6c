import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { gatherPacks } from '../../src/pack/gather.js';
import { PackLoader, readPacks } from '../../src/pack/index.js';
import { watchedPaths } from '../../src/pack/watched.js';
import { writeFiles, writePack } from '../support/index.js';
import { animationFile, entityFile, geometryFile, manifest, open, plain } from './helpers.js';

const SHARED_FILE = 'animations/all.json';
const FILES = {
  'entity/a.json': entityFile('a', {
    animations: { x: 'animation.a' },
    geometry: { default: 'geometry.child' },
  }),
  'entity/b.json': entityFile('b', { animations: { x: 'animation.b', y: 'animation.later' } }),
  [SHARED_FILE]: animationFile({ 'animation.a': 1, 'animation.b': 1, 'animation.spare': 1 }),
  'models/child.json': { 'geometry.child:geometry.parent': {} },
  'models/parent.json': geometryFile('geometry.parent'),
};

describe('a fingerprint changes for the users of what changed', () => {
  test.each([
    [
      'one animation of a shared file',
      { [SHARED_FILE]: animationFile({ 'animation.a': 22, 'animation.b': 1 }) },
      ['a'],
    ],
    ['an inherited geometry', { 'models/parent.json': geometryFile('geometry.parent', []) }, ['a']],
    [
      'a reference that now resolves',
      { 'animations/new.json': animationFile({ 'animation.later': 1 }) },
      ['b'],
    ],
    ['the engine version', { 'manifest.json': manifest({ min_engine_version: [1, 16, 0] }) }, ['a', 'b']],
    [
      'a new behaviour',
      { 'entity/server.json': { 'minecraft:entity': { description: { identifier: 'b' } } } },
      ['b'],
    ],
    ['an unused file', { 'animations/new.json': animationFile({ 'animation.other': 1 }) }, []],
  ])('%s', (_, change, expected) => {
    const [before, after] = [FILES, { ...FILES, ...change }].map((files) => open(writePack(files)).loader);
    expect(['a', 'b'].filter((_, index) => before.fingerprint(index) !== after.fingerprint(index))).toEqual(
      expected,
    );
  });
});

test('placement changes when a file that the entity uses does', () => {
  const folder = writePack(FILES);
  const before = open(folder).loader;
  const after = open(
    writeFiles({ 'models/child.json': `\n${JSON.stringify(FILES['models/child.json'], null, 2)}` }, folder),
  ).loader;
  expect([0, 1].map((index) => before.placement(index) === after.placement(index))).toEqual([false, true]);
  expect(after.fingerprint(0)).toBe(before.fingerprint(0));
});

test.each([undefined, 0])(
  'the digest follows content and names, not times (keeping %s bytes)',
  (keptBytes) => {
    const folder = writePack(FILES);
    const digest = () => gatherPacks({ inputs: [folder], keptBytes }).digest;
    const first = digest();
    writePack(FILES, folder);
    expect(digest()).toBe(first);
    writeFiles(
      { [SHARED_FILE]: animationFile({ 'animation.a': 2, 'animation.b': 1, 'animation.spare': 1 }) },
      folder,
    );
    const edited = digest();
    fs.renameSync(path.join(folder, 'entity/b.json'), path.join(folder, 'entity/c.json'));
    expect(new Set([first, edited, digest()]).size).toBe(3);
  },
);

test('an image that a loose model would take changes the digest, and is watched', () => {
  const folder = writeFiles({ 'fox.geo.json': geometryFile('geometry.fox') });
  const [model, image, base] = [
    path.join(folder, 'fox.geo.json'),
    path.join(folder, 'fox.png'),
    writePack({}),
  ];
  const gather = () => gatherPacks({ inputs: [model], bases: [base] });
  const { digest } = gather();
  fs.writeFileSync(image, '');
  expect(gather().digest).not.toBe(digest);
  expect(watchedPaths(gather())).toEqual({ folders: [base], files: [model, image] });
});

test('files that are not kept in memory load the same, unless they have changed', () => {
  const folder = writePack(FILES);
  expect(plain(open(folder, { keptBytes: 0 }).entities)).toEqual(plain(open(folder).entities));
  const catalog = readPacks({ inputs: [folder], keptBytes: 0 });
  writeFiles({ 'models/parent.json': '{' }, folder);
  expect(() => new PackLoader(catalog).load(0)).toThrow('changed while it was being read');
  expect(new PackLoader(catalog).load(1).id).toBe('b');
});
