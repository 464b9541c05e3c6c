import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { cacheBytes, crane } from '../export/cache/entities.js';
import { scratch } from '../support/files.js';
import { NOTHING, STEADY_FLAGS } from '../support/heap-growth.js';
import { bundleRuntime } from './bundle.js';

test.each([
  ['as V8 likes', []],
  ['even where V8 inlines nothing', ['--max-inlined-bytecode-size=0', '--max-inlined-bytecode-size-small=0']],
])('a warm game loop allocates nothing, %s', async (_, flags) => {
  const folder = scratch();
  const [runtime, cache] = [join(folder, 'runtime.mjs'), join(folder, 'crane.bbcache')];
  writeFileSync(runtime, (await bundleRuntime()).code);
  writeFileSync(cache, cacheBytes(crane()));

  const loop = fileURLToPath(new URL('game-loop.js', import.meta.url));
  const output = execFileSync(process.execPath, [...STEADY_FLAGS, ...flags, loop, runtime, cache]);
  const { playing, allocating, heard } = JSON.parse(output);
  expect(heard).toBeGreaterThan(0);
  expect(allocating).toBeGreaterThan(NOTHING);
  expect(playing).toBeGreaterThanOrEqual(0);
  expect(playing).toBeLessThan(NOTHING);
});
