import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { mobFiles, writeFiles, writePack } from '../support/index.js';
import { entityFile, manifest, open, openMob, prefixed } from './helpers.js';
import { recordOf, zip } from './zip.js';

const PACK = { 'manifest.json': manifest(), ...mobFiles('mob') };
const EXTRA = 'entity/extra.json';
const extra = (size) => JSON.stringify(entityFile('test:extra')).padEnd(size);
const openArchive = (bytes, options) => open(path.join(writeFiles({ 'a.zip': bytes }), 'a.zip'), options);

function expectRefusal({ diagnostics }, limit) {
  expect(diagnostics).toMatchObject([{ severity: 'error', code: 'limit-exceeded' }]);
  expect(diagnostics[0].message).toContain(`--limit ${limit}=`);
}

describe('limits hold at the edge and refuse beyond it', () => {
  test.each([
    ['a folder', (files, options) => open(writeFiles(files), options)],
    ['an archive', (files, options) => openArchive(zip(files), options)],
  ])('for a file in %s', (_, read) => {
    const sized = (size) => read({ ...PACK, [EXTRA]: extra(size) }, { limits: { fileBytes: 5000 } });
    expect(sized(5000).ids).toEqual(['test:extra', 'test:mob']);
    expect(sized(5001).ids).toEqual(['test:mob']);
    expectRefusal(sized(5001), 'fileBytes');
  });

  test('for an unpacked archive, with those inside it', () => {
    const inner = zip({ [EXTRA]: extra(5000) });
    const outer = zip({ 'a.mcpack': inner }, { level: 0 });
    const within = (archiveBytes) => openArchive(outer, { limits: { archiveBytes } });
    expect(within(inner.length + 5000).ids).toEqual(['test:extra']);
    expectRefusal(within(inner.length + 4999), 'archiveBytes');
  });

  test('for JSON depth', () => {
    const nested = (depth) => `${'{"a":'.repeat(depth)}0${'}'.repeat(depth)}`;
    const deep = (depth, limits) => open(writePack({ ...PACK, [EXTRA]: nested(depth) }), { limits });
    expect(deep(128).codes).toEqual(['empty-file']);
    expectRefusal(deep(129), 'jsonDepth');
    expect(deep(200_000, { jsonDepth: 1e9 })).toMatchObject({ ids: ['test:mob'], codes: ['invalid-json'] });
  });

  test('for a texture', () => {
    const { loader } = open(writePack({ ...PACK, 'textures/a.png': 'x'.repeat(5001) }), {
      limits: { fileBytes: 5000 },
    });
    expect(() => loader.readTexture('textures/a')).toThrow('fileBytes');
  });
});

describe('a damaged archive', () => {
  test.each([
    ['understates a size', (bytes, record) => bytes.writeUInt32LE(200, record + 24)],
    ['has a wrong checksum', (bytes, record) => bytes.writeUInt32LE(1, record + 16)],
    ['is encrypted', (bytes, record) => bytes.writeUInt16LE(1, record + 8)],
    ['uses another compression', (bytes, record) => bytes.writeUInt16LE(14, record + 10)],
    ['points past its end', (bytes, record) => bytes.writeUInt32LE(1e9, record + 42)],
  ])('loses only the entry that %s', (_, damage) => {
    const bytes = zip({ ...PACK, [EXTRA]: extra(100_000) });
    damage(bytes, recordOf(bytes, EXTRA));
    const { ids, diagnostics } = openArchive(bytes);
    expect(ids).toEqual(['test:mob']);
    expect(diagnostics).toMatchObject([
      { severity: 'error', code: 'unreadable-file', file: expect.stringContaining(`a.zip/${EXTRA}`) },
    ]);
  });

  test('that is cut short, or nested without end, is one error', () => {
    expect(openArchive(zip(PACK).subarray(0, 300)).codes).toEqual(['unreadable-file']);
    let nested = zip(PACK);
    for (let depth = 0; depth < 12; depth++) nested = zip({ 'a.zip': nested });
    expect(openArchive(nested).codes).toEqual(['unreadable-file']);
  });
});

describe('nothing outside the input is read', () => {
  test.each([
    '../entity/a.json',
    'entity/../../a.json',
    '/entity/a.json',
    'C:\\entity\\a.json',
    '..\\a.json',
  ])('through the entry %s', (name) => {
    expect(openArchive(zip({ ...PACK, [name]: extra(0) }))).toMatchObject({
      ids: ['test:mob'],
      codes: ['outside-input'],
    });
  });

  test('through a texture path', () => {
    const folder = writeFiles({
      ...prefixed('pack/', PACK),
      'beyond.png': 'no',
      'pack/textures/a.png': 'yes',
    });
    const { loader } = open(path.join(folder, 'pack'));
    for (const texture of [
      '../beyond',
      'textures/../../beyond.png',
      '..\\beyond',
      path.join(folder, 'beyond.png'),
      'a\0b',
      '',
    ]) {
      expect(loader.readTexture(texture, 0)).toBeUndefined();
    }
    expect(loader.readTexture('Textures\\x\\..\\A').bytes.toString()).toBe('yes');
    const { entity, codes } = openMob({ description: { textures: { default: '../beyond' } } });
    expect([entity.textures.size, codes]).toEqual([0, ['texture-outside-pack']]);
  });
});

describe.skipIf(process.platform === 'win32')('symbolic links', () => {
  function linked(links) {
    const folder = writeFiles({
      ...prefixed('pack/', PACK),
      'pack/spare/a.json': extra(0),
      'pack/textures/a.png': '',
      'beyond/a.json': extra(0),
      'beyond/b.png': 'no',
    });
    for (const [link, target] of Object.entries(links))
      fs.symlinkSync(target, path.join(folder, 'pack', link));
    fs.symlinkSync('pack', path.join(folder, 'alias'));
    return open(path.join(folder, 'alias'));
  }

  test('are followed inside the input', () => {
    expect(linked({ 'entity/more': '../spare' })).toMatchObject({
      ids: ['test:extra', 'test:mob'],
      codes: [],
    });
  });

  test.each([
    [{ 'entity/more': '../../beyond' }, 'outside-input'],
    [{ 'entity/a.json': '../../beyond/a.json' }, 'outside-input'],
    [{ 'entity/up': '..' }, 'link-cycle'],
    [{ 'entity/self.json': 'self.json' }, 'link-cycle'],
    [{ 'entity/gone.json': 'nowhere' }, 'unreadable-file'],
  ])('%j ends in %s', (links, code) => {
    expect(linked(links)).toMatchObject({ ids: ['test:mob'], codes: [code] });
  });

  test('that point at each other end too', () => {
    const { codes } = linked({ 'entity/a': '../spare', 'spare/b': '../textures', 'textures/c': '../spare' });
    expect(codes).toEqual(['link-cycle']);
  });

  test('give no texture from outside', () => {
    expect(
      linked({ 'textures/b.png': '../../beyond/b.png' }).loader.readTexture('textures/b'),
    ).toBeUndefined();
  });
});
