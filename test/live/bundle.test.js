import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { splitParts } from '../../src/live/format.js';
import { loadRig } from '../bake/rig.js';
import { bundleRuntime } from '../runtime/bundle.js';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { writeFiles } from '../support/files.js';
import { NOTHING, STEADY_FLAGS } from '../support/heap-growth.js';
import { compile } from './support.js';
import { playToads, TOAD, TOADS_SEEN } from './toad.js';

const { code, sources } = await bundleRuntime('live');
const toad = () => compile(loadRig(TOAD));

test('bonebake/live has no compiler and no dependency, and fits in 40 kB with its VM', async () => {
  expect(sources.filter((file) => !/^src\/(live|runtime)\//.test(file))).toEqual([]);
  expect(code).not.toMatch(/\b(process|Buffer|require)\b/);
  expect(Object.keys(await import('../../src/live/index.js')).sort()).toEqual([
    'ProgramError',
    'openProgram',
  ]);
  const [vm] = splitParts(toad());
  expect(gzipSync(code).length + gzipSync(vm).length).toBeLessThan(40_000);
});

test.each([
  ['as V8 likes', []],
  ['even where V8 inlines nothing', ['--max-inlined-bytecode-size=0', '--max-inlined-bytecode-size-small=0']],
])('a warm game loop allocates nothing, %s', (_, flags) => {
  const folder = writeFiles({ 'live.mjs': code });
  const [live, program] = ['live.mjs', 'toad.bbprogram'].map((name) => path.join(folder, name));
  fs.writeFileSync(program, toad());
  const loop = fileURLToPath(new URL('game-loop.js', import.meta.url));
  const output = execFileSync(process.execPath, [...STEADY_FLAGS, ...flags, loop, live, program]);
  const { playing, allocating, seen } = JSON.parse(output);
  expect(seen).toBeGreaterThan(0);
  expect(allocating).toBeGreaterThan(NOTHING);
  expect(playing).toBeGreaterThanOrEqual(0);
  expect(playing).toBeLessThan(NOTHING);
});

test('Chromium plays a program in a page and in a worker, and opens hundreds', async (context) => {
  context.skip(!chromiumPath, NO_CHROMIUM);
  const browser = await launchChromium();
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const urlOf = (script) => `data:text/javascript;base64,${Buffer.from(script).toString('base64')}`;
  const play = `import('${urlOf(code)}').then(async ({ openProgram }) => {
    const bytes = Uint8Array.from(atob('${Buffer.from(toad()).toString('base64')}'), (text) => text.charCodeAt(0));
    globalThis.kept = await Promise.all(Array.from({ length: 300 }, () => openProgram(bytes)));
    return (${playToads})(openProgram, bytes);
  })`;
  expect(await page.evaluate(play)).toEqual(TOADS_SEEN);

  const inWorker = (url) =>
    new Promise((resolve) => (new Worker(url, { type: 'module' }).onmessage = ({ data }) => resolve(data)));
  expect(await page.evaluate(inWorker, urlOf(`${play}.catch(String).then(postMessage)`))).toEqual(TOADS_SEEN);
});
