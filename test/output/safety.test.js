import fc from 'fast-check';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { stemOf, stemOfPath } from '../../src/output/names.js';
import { bakeAndTell, digestTree, herd, idsIn, sha256 } from '../batch/support.js';
import { bakeCli, EXAMPLE, mobFiles, readJson, scratch, writeFiles, writePack } from '../support/index.js';

const AWKWARD_IDS = [
  ...[
    'a:b',
    'A:b',
    'a:B',
    'a_b',
    'a.b',
    'a-b',
    'a b',
    'a/b',
    'a\\b',
    'a:b.animation',
    'a:b-attachable',
    'a:b.',
  ],
  ...[
    'con',
    'CON',
    'com1',
    'a',
    'A',
    'nul:x',
    'aux.x',
    'index',
    '__proto__',
    'constructor',
    '.bonebake',
    '..',
    '../../escape',
    '/tmp/x',
  ],
  ...['é:x', 'e\u0301:x', '狐', '狸', `a:${'x'.repeat(400)}`, `a:${'x'.repeat(401)}`],
];

describe('file names', () => {
  it('are plain for plain ids', () => {
    expect(stemOf({ id: 'minecraft:cow', kind: 'entity' })).toBe('minecraft-cow');
    expect(stemOf({ id: 'ak_47', kind: 'entity' })).toBe('ak_47');
    expect(stemOf({ id: 'minecraft:bow', kind: 'attachable' })).toBe('minecraft-bow-attachable');
  });

  it('are safe and distinct on every file system, for any ids', () => {
    const id = fc.oneof(
      fc.string({ unit: fc.constantFrom(...'aA:-._/ '), maxLength: 6 }),
      fc.string({ unit: 'binary' }),
      fc.constantFrom(...AWKWARD_IDS),
    );
    fc.assert(
      fc.property(fc.uniqueArray(id, { maxLength: 60, size: 'max' }), (ids) => {
        const stems = ids.flatMap((each) =>
          ['entity', 'attachable'].map((kind) => stemOf({ id: each, kind })),
        );
        expect(new Set(stems).size).toBe(stems.length);
        for (const stem of stems) {
          expect(stem).toMatch(/^[a-z0-9_-]+$/);
          expect(stem).not.toMatch(/^(con|prn|aux|nul|com\d|lpt\d|index)$/);
          expect(stem.length).toBeLessThan(120);
          expect(stemOfPath(`${stem}.textures/skin.png`)).toBe(stem);
        }
      }),
      { seed: 6, numRuns: 100 },
    );
  });

  it.each([
    '../a-b.json',
    '/a-b.json',
    'a-b.x/../../y',
    'a-b.x/..',
    'a-b.x\\..\\y',
    'C:a-b',
    'index.json',
    '.bonebake/ledger',
    'a-b.x//y',
  ])('never include %s', (file) => expect(stemOfPath(file)).toBeUndefined());

  it('give each awkward id its own files inside the output folder, whatever is selected', () => {
    const pack = writePack(Object.assign({}, ...AWKWARD_IDS.map((id, n) => mobFiles(`m${n}`, { id }))));
    const parent = scratch();
    const run = bakeCli([pack, '--format', 'json,bedrock'], path.join(parent, 'out'));
    expect(run.status, run.stderr).toBe(0);
    expect(fs.readdirSync(parent)).toEqual(['out']);
    expect(idsIn(run.out)).toEqual(AWKWARD_IDS.toSorted());
    for (const id of AWKWARD_IDS) expect(run.json(id).id).toBe(id);

    const [alone] = bakeCli([pack, '--format', 'json,bedrock', '--entity', '__proto__']).index.entities;
    expect(run.index.entities).toContainEqual(alone);
    expect(bakeAndTell([pack, '--format', 'json,bedrock'], run.out).result.reused).toBe(AWKWARD_IDS.length);
  });
});

describe("the user's files in the output folder", () => {
  const pack = herd('a', 'b');

  it('survive bakes, --force and removals', () => {
    const own = {
      'notes.txt': 'mine',
      'test-z.bbcache': 'mine',
      'test-a.bbcache.tmp': 'mine',
      'test-a.textures/x.png': 'mine',
    };
    const out = writeFiles(own);
    for (const args of [[pack], [pack, '--force'], [herd('c')]]) expect(bakeCli(args, out).status).toBe(0);
    for (const name of Object.keys(own)) expect(fs.readFileSync(path.join(out, name), 'utf8')).toBe('mine');
  });

  it('are not overwritten when they have the name of an output', () => {
    const out = writeFiles({ 'test-a.json': 'mine' });
    const run = bakeAndTell([pack, '--format', 'cache,json', '--force'], out);
    expect(run).toMatchObject({
      status: 1,
      codes: ['output-in-the-way'],
      statuses: { 'test:a': 'failed', 'test:b': 'baked' },
    });
    expect(Object.keys(digestTree(out))).toEqual([
      '.bonebake/ledger',
      'index.json',
      'test-a.json',
      'test-b.bbcache',
      'test-b.json',
    ]);
    expect(digestTree(out)['test-a.json']).toBe(sha256('mine'));
  });

  it("include someone else's index.json", () => {
    const out = writeFiles({ 'index.json': { entities: [], diagnostics: [] } });
    const before = digestTree(out);
    expect(bakeCli([pack], out)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('was not written by bonebake'),
    });
    expect(digestTree(out)).toEqual(before);
  });

  it('include one that replaced the output of an entity that is gone', () => {
    const { out } = bakeCli([pack]);
    writeFiles({ 'test-b.bbcache': 'mine' }, out);
    bakeCli([herd('a')], out);
    expect(digestTree(out)['test-b.bbcache']).toBe(sha256('mine'));
  });
});

describe('nothing outside the output folder is reached', () => {
  const pack = herd('a', 'b');

  it.each([
    ['test-a.bbcache', 'file', 1],
    ['test-a.bbcache', 'nothing', 1],
    ['index.json', 'file', 2],
    ['.bonebake', '.', 2],
    ['.bonebake/ledger', 'file', 0],
    ['.bonebake/journal', 'file', 1],
  ])('through a link from %s to an outside "%s"', (name, target, status) => {
    const outside = writeFiles({ file: 'mine' });
    const { out } = bakeCli([pack]);
    fs.rmSync(path.join(out, name), { recursive: true, force: true });
    fs.symlinkSync(path.join(outside, target), path.join(out, name));
    expect(bakeCli([pack, '--fps', '10'], out).status).toBe(status);
    expect(digestTree(outside)).toEqual({ file: sha256('mine') });
  });

  it('through a linked folder of textures, in writing or in removing', () => {
    const args = [EXAMPLE, '--format', 'godot', '--clip', 'scenario/idle'];
    const { out } = bakeCli(args);
    const textures = path.join(
      out,
      fs.readdirSync(out).find((name) => name.endsWith('.textures')),
    );
    const outside = path.join(scratch(), 'moved');
    fs.renameSync(textures, outside);
    fs.symlinkSync(outside, textures);
    const before = digestTree(outside);

    expect(bakeAndTell(args, out).codes).toEqual(['output-in-the-way']);
    expect(bakeCli([pack], out).status).toBe(0);
    expect(digestTree(outside)).toEqual(before);
  });

  it('through paths in an altered index, ledger or journal', () => {
    const parent = writeFiles({ victim: 'mine', 'out/notes.txt': 'mine' });
    const { out } = bakeCli([pack], path.join(parent, 'out'));
    const digests = { '../victim': sha256('mine'), 'notes.txt': sha256('mine') };
    const entry = { id: 'test:gone', kind: 'entity', files: {}, digests };
    const ledger = JSON.stringify({ records: [entry] });
    writeFiles(
      {
        'index.json': { ...readJson(out, 'index.json'), entities: [entry] },
        '.bonebake/ledger': `1 ${sha256(ledger)}\n${ledger}`,
        '.bonebake/journal': `\n${sha256('mine')} ../victim\n${sha256('once ours')} notes.txt`,
      },
      out,
    );
    expect(bakeCli([pack], out).status).toBe(0);
    expect(digestTree(parent)).toMatchObject({ victim: sha256('mine'), 'out/notes.txt': sha256('mine') });
  });
});

it('does not read an earlier output folder inside an input, unless it is named', () => {
  const { 'models/entity/a.geo.json': model, 'animations/a.animation.json': animations } = mobFiles('a');
  const folder = writeFiles({ 'fox.geo.json': model, 'fox.animation.json': animations });
  const earlier = bakeCli([folder, '--format', 'bedrock'], path.join(folder, 'out')).out;
  const clipsOf = (...inputs) =>
    bakeCli([...inputs, '--format', 'json'])
      .json('fox')
      .clips.map(({ name }) => name);
  expect(clipsOf(folder)).toEqual(['scenario/idle', 'scenario/walk', 'animation/nod']);
  expect(clipsOf(path.join(folder, 'fox.geo.json'), earlier)).toContain('animation/animation.nod');

  writeFiles({ 'mine.geo.json': model }, earlier);
  expect(bakeCli([folder]).index.entities.map(({ id }) => id)).toEqual(['fox', 'mine']);
});
