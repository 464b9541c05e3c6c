import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  bakeCli,
  EXAMPLE,
  mobFiles,
  readTree,
  realPack,
  scratch,
  SHARED,
  writeFiles,
  writePack,
} from '../support/index.js';
import { digestTree, withPreload } from './support.js';

describe('--jobs', () => {
  /** Holds the calling thread back until a worker has written something. */
  const sharingTheWork = () =>
    withPreload(
      ({ before, fs, isMainThread, sleep }, sign) => {
        before(['renameSync'], () => {
          if (!isMainThread) fs.mkdirSync(sign, { recursive: true });
          while (!fs.existsSync(sign)) sleep(10);
        });
      },
      path.join(scratch(), 'sign'),
    );

  it('changes no byte of any format, while --seed does', () => {
    const jitter = {
      loop: true,
      animation_length: 1,
      bones: { head: { rotation: ['math.random(0, 90)', 'q.oops +', 0] } },
    };
    const random = writePack(
      Object.assign({}, ...[...'abcdef'].map((name) => mobFiles(name, { animations: { jitter } }))),
    );
    const args = [EXAMPLE, random, '--format', 'cache,json,glb,godot,bedrock'];
    const alone = digestTree(bakeCli([...args, '--jobs', '1']).out);
    for (const jobs of ['2', '4']) {
      expect(digestTree(bakeCli([...args, '--jobs', jobs], undefined, sharingTheWork()).out)).toEqual(alone);
    }
    expect(digestTree(bakeCli([random, '--seed', '1']).out)['test-a.bbcache']).not.toEqual(
      alone['test-a.bbcache'],
    );
  });

  it.skipIf(!SHARED)('changes no byte of the vanilla pack (needs the real packs)', () => {
    const indexWith = (jobs) =>
      fs.readFileSync(path.join(bakeCli([realPack('vanilla'), '--jobs', jobs]).out, 'index.json'), 'utf8');
    expect(indexWith('3')).toBe(indexWith('1'));
  });
});

describe("the example's files, saved in another way, give the same tables", () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const ways = {
    'CRLF line ends': (text) => text.replaceAll('\n', '\r\n'),
    'CR line ends, after a comment': (text) => `// saved by hand\n${text}`.replaceAll('\n', '\r'),
    'UTF-8 with a byte order mark': (text) => `\ufeff${text}`,
    'UTF-16 LE with CRLF': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    'UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
    'UTF-16 LE without a mark': utf16,
    'Windows-1252 in a comment': (text) =>
      Buffer.concat([Buffer.from('// caf\xe9\n', 'latin1'), Buffer.from(text)]),
  };
  const tablesOf = (pack) => {
    const run = bakeCli([pack, '--format', 'cache,json']);
    expect(run.status, run.stderr).toBe(0);
    return run.index.entities;
  };
  let expected;
  beforeAll(() => {
    expected = tablesOf(EXAMPLE);
    expect(expected.length).toBeGreaterThan(2);
  });

  it.each(Object.keys(ways))('%s', (way) => {
    const files = Object.entries(readTree(EXAMPLE)).map(([name, bytes]) => [
      name,
      name.endsWith('.json') ? ways[way](bytes.toString()) : bytes,
    ]);
    expect(tablesOf(writeFiles(Object.fromEntries(files)))).toEqual(expected);
  });
});
