import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { MANIFEST, mobFiles, writeFiles } from '../support/index.js';
import { entityFile, open, plain } from './helpers.js';
import { brarchive, inBrarchives, recordOf, zip, zip64 } from './zip.js';

const PACK = { 'manifest.json': MANIFEST, ...mobFiles('mob') };
const ENTITIES = '__brarchive/entity.brarchive';
const openFile = (bytes, name = 'a.mcpack') => open(path.join(writeFiles({ [name]: bytes }), name));
const textureOf = ({ loader }, texture) => loader.readTexture(texture, 0)?.bytes.toString();

describe('.brarchive files', () => {
  const packed = inBrarchives(PACK);

  test('give what plain files do, in a folder and in a zip, and when read again', () => {
    const expected = plain(open(writeFiles(PACK)).entities);
    for (const opened of [
      open(writeFiles(packed)),
      openFile(zip(packed)),
      open(writeFiles(packed), { keptBytes: 0 }),
    ])
      expect([plain(opened.entities), opened.codes]).toEqual([expected, []]);
  });

  test('give way to a plain file', () => {
    const files = {
      ...packed,
      '__brarchive/textures.brarchive': brarchive({ 'a.png': '' }),
      'textures/a.png': 'fur',
    };
    const opened = open(writeFiles({ ...files, 'entity/mob.entity.json': entityFile('test:new') }));
    expect([opened.ids, textureOf(opened, 'textures/a')]).toEqual([['test:new'], 'fur']);
  });

  test('may be an input', () => {
    expect(openFile(brarchive({ 'a.json': entityFile('test:a') }), 'entity.brarchive').ids).toEqual([
      'test:a',
    ]);
  });

  test.each([
    [/no \.brarchive/, (bytes) => bytes.fill(0, 0, 8)],
    [/version 2/, (bytes) => bytes.fill(2, 12, 13)],
    [/it is cut short/, (bytes) => bytes.fill(0xff, 8, 12)],
    [/cut short here/, (bytes) => bytes.subarray(0, -1)],
  ])('are refused with %s', (cause, damage) => {
    const { diagnostics } = open(
      writeFiles({ ...packed, [ENTITIES]: damage(Buffer.from(packed[ENTITIES])) }),
    );
    expect(diagnostics).toMatchObject([
      {
        code: 'unreadable-file',
        file: expect.stringContaining(ENTITIES),
        message: expect.stringMatching(cause),
      },
    ]);
  });

  test('cannot lead outside the pack', () => {
    const opened = open(
      writeFiles({ ...packed, [ENTITIES]: brarchive({ '../../a.json': entityFile('test:a') }) }),
    );
    expect([opened.ids, opened.codes]).toEqual([[], ['outside-input']]);
  });

  test('count each entry against the limit, although entries may share their bytes', () => {
    const bytes = brarchive({ 'a.json': ' '.repeat(5000), 'b.json': '' });
    bytes.copy(bytes, 16 + 256 + 248, 16 + 248, 16 + 256);
    const codesUnder = (archiveBytes) =>
      open(writeFiles({ 'manifest.json': MANIFEST, [ENTITIES]: bytes }), { limits: { archiveBytes } }).codes;
    expect([codesUnder(10_000), codesUnder(9_999)]).toEqual([
      ['empty-file', 'empty-file'],
      ['limit-exceeded'],
    ]);
  });
});

describe('a zip', () => {
  const STUB = Buffer.from('#!/bin/sh\nPK\x03\x04 unpacks itself\n');

  test('may have bytes before it', () => {
    expect(openFile(Buffer.concat([STUB, zip(PACK)]))).toMatchObject({ ids: ['test:mob'], codes: [] });
    const wide = zip64('entity/a.json', JSON.stringify(entityFile('test:a')));
    expect(openFile(Buffer.concat([STUB, wide]))).toMatchObject({ ids: ['test:a'], codes: [] });
  });

  test('may have names in code page 437', () => {
    const bytes = zip({ ...PACK, 'textures/b_r.png': 'fur' });
    bytes[bytes.lastIndexOf('b_r.png') + 1] = 0x84;
    expect(textureOf(openFile(bytes), 'textures/bär')).toBe('fur');
  });

  test('may have names in another code page, with the Unicode one beside them', () => {
    const unicode = Buffer.concat([Buffer.from([1, 0, 0, 0, 0]), Buffer.from('textures/狐.png')]);
    const bytes = zip({ ...PACK, 'textures/__.png': 'fur' }, { extra: { 0x7075: Buffer.from(unicode) } });
    bytes.write('bafc', recordOf(bytes, 'textures/__.png') + 46 + 'textures/'.length, 'hex');
    expect(textureOf(openFile(bytes), 'textures/狐')).toBe('fur');
  });
});

describe('names as other systems spell them', () => {
  test.each([
    ['with an accent apart', { 'textures/ba\u0308r.png': 'fur' }, 'textures/B\u00c4R'],
    ['with an accent joined', { 'textures/b\u00e4r.png': 'fur' }, 'textures/ba\u0308r'],
    ['in two folders that differ in case', { 'Textures/a.png': 'fur', 'textures/b.png': '' }, 'textures/a'],
  ])('%s', (_, files, texture) => {
    expect(textureOf(openFile(zip({ ...PACK, ...files })), texture)).toBe('fur');
  });

  test.skipIf(path.sep === '\\')('with the backslashes of a zip from Windows, unpacked elsewhere', () => {
    const files = Object.entries({ ...PACK, 'textures/a.png': 'fur' });
    const flat = files.map(([name, contents]) => [`pack\\${name.replaceAll('/', '\\')}`, contents]);
    const opened = open(writeFiles(Object.fromEntries(flat)));
    expect([opened.ids, opened.codes, textureOf(opened, 'textures/a')]).toEqual([['test:mob'], [], 'fur']);
  });
});
