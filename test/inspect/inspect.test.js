import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readCacheContents } from '../../src/runtime/read-cache.js';
import {
  bone,
  cacheBytes,
  channel,
  clip,
  crane,
  CRANE_SHAPES,
  entity,
  floats,
} from '../export/cache/entities.js';
import { runCli, scratch, writeFiles } from '../support/index.js';

const inspect = (...args) => runCli(['inspect', ...args], { env: { ...process.env, NO_COLOR: '1' } });
const fileOf = (bytes) => join(writeFiles({ 'a.bbcache': bytes }), 'a.bbcache');

/** A baked folder, from the bytes of `test:<name>` by name. */
function folderOf(caches, format = 'cache') {
  const files = Object.entries(caches).map(([name, bytes]) => [
    `test-${name}.bbcache`,
    bytes,
    `test:${name}`,
  ]);
  const entities = files.map(([file, , id]) => ({
    id,
    kind: 'entity',
    files: { [format]: file },
    digests: { [file]: '' },
  }));
  return writeFiles({
    'index.json': { generator: 'bonebake', entities, diagnostics: [] },
    ...Object.fromEntries(files),
  });
}

const wave = () => channel(100, (frame) => [30 * Math.sin(frame / 9), 0, 0]);
const twins = entity(
  ['left', 'right', 'still', 'resting'].map((name) => bone(name, -1, [0, 0, 0])),
  [
    clip('animation/wave', 100, [
      { bone: 0, rotation: wave() },
      { bone: 1, rotation: wave() },
      { bone: 2, position: floats(1, 2, 3) },
    ]),
  ],
);

describe('inspect on a file', () => {
  test('lists the clips, and why a state was not reached', () => {
    const { status, stdout } = inspect(fileOf(cacheBytes(crane())));
    expect(status).toBe(0);
    expect(stdout).toMatch(/^test:crane \(entity, 3 clips, 4 bones in 2 geometries/);
    expect(stdout).toMatch(/animation\/spin +4\.00 s +41 +loop +period +clean\n/);
    expect(stdout).toMatch(
      /fold \(not reached\) .* hook position jumps 4 +query\.is_sitting=1 +query\.property/,
    );
    expect(stdout).toContain('test:crane controller/work/fold: no transition leads to it');
    expect(stdout).toContain('1 of 2 states reached (50.0%)');
    expect(stdout).toContain('Lossless');
  });

  test('accounts for every byte', () => {
    const bytes = cacheBytes(twins, 0.01);
    const { sizes } = JSON.parse(inspect(fileOf(bytes), '--json').stdout).totals;
    expect(sizes).toMatchObject({
      raw: 4 * 100 * 40,
      afterConstants: 2424,
      afterRepeats: 1224,
      file: bytes.length,
    });
    expect(sizes.afterQuantising).toBeLessThan(200);
    expect(sizes.afterQuantising + sizes.metadata).toBe(bytes.length);
  });

  test('names the worst error with its clip, bone and time', () => {
    const bytes = cacheBytes(crane(), 0.01, CRANE_SHAPES);
    const { clip, bone, time } = readCacheContents(bytes).loss;
    const { stdout } = inspect(fileOf(bytes));
    expect(stdout).toMatch(/quantising +-[\d.]+ k?B .*:1\n/);
    expect(stdout).toContain(`of 0.01 allowed: clip ${clip}, bone ${bone}, at ${time.toFixed(3)} s`);
  });

  test('keeps names as text', () => {
    const name = 'a\x1b[2J\nb';
    const odd = clip(name, 1, [], {
      timing: name,
      inputs: { [name]: name },
      reached: false,
      unreachedBecause: name,
    });
    const { stdout } = inspect(fileOf(cacheBytes({ ...entity([], [odd]), id: name, kind: name })));
    expect(stdout).toContain('a\\u001b[2J b');
    expect(stdout).not.toContain('\x1b');
  });
});

describe('inspect on a folder', () => {
  const caches = { crane: cacheBytes(crane()), rig: cacheBytes(twins, 0.01) };

  test('adds up its entities, or the chosen ones', () => {
    const folder = folderOf(caches);
    const { totals } = JSON.parse(inspect(folder, '--json').stdout);
    expect(totals).toMatchObject({
      entities: 2,
      clips: 4,
      states: 2,
      reachedStates: 1,
      loops: 2,
      seamlessLoops: 1,
    });
    expect(totals.sizes.file).toBe(caches.crane.length + caches.rig.length);
    expect(totals.loss).toMatchObject({ entity: 'test:rig', clip: 'animation/wave' });
    expect(inspect(folder, '--entity', 'r*').stdout).toContain('1 entity, 1 clip');
  });

  test('leaves the clips out of a summary', () => {
    const { stdout } = inspect(folderOf(caches), '--summary');
    expect(stdout).toContain('no transition leads to it');
    expect(stdout).not.toContain('animation/spin');
  });

  test('gives entities with the same unreached state one line', () => {
    const copies = Object.fromEntries(
      [1, 2, 3, 4, 5].map((n) => [`c${n}`, cacheBytes({ ...crane(), id: `test:c${n}` })]),
    );
    expect(inspect(folderOf(copies), '--summary').stdout).toContain(
      'test:c1, test:c2, test:c3 and 2 more, controller/work/fold: no transition',
    );
  });

  test('reports cut and missing files, and still shows the others', () => {
    const { status, stdout, stderr } = inspect(
      folderOf({ ...caches, cut: caches.rig.subarray(0, 50), gone: undefined }),
    );
    expect(status).toBe(1);
    expect(stdout).toContain('2 entities');
    expect(stderr).toMatch(/test-cut\.bbcache: The cache is cut short/);
    expect(stderr).toMatch(/test-gone\.bbcache: Cannot read the cache: ENOENT/);
  });

  test.each([
    ['Cannot open', () => [join(scratch(), 'nothing')]],
    ['has no sound index.json', () => [scratch()]],
    ['holds no caches', () => [folderOf(caches, 'json')]],
    ['matches --entity fox', () => [folderOf(caches), '--entity', 'fox']],
  ])('refuses a wrong call: %s', (message, args) => {
    expect(inspect(...args())).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

test('a loop that never repeats is not said to jump where its ends happen to meet', () => {
  const drift = clip('scenario/idle', 1, [], { loop: true, timing: 'open', seamless: false });
  const { stdout } = inspect(fileOf(cacheBytes(entity([bone('root', -1, [0, 0, 0])], [drift]))));
  expect(stdout).toMatch(/scenario\/idle .* open +never repeats/);
});
