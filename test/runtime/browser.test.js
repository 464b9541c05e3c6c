import { expect, test } from 'vitest';
import { openCache } from '../../src/runtime/index.js';
import { cacheBytes, crane, CRANE_SHAPES } from '../export/cache/entities.js';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { bundleRuntime } from './bundle.js';

/** Runs in Node and, as text, in the page. */
function play(open, bytes) {
  const cache = open(bytes);
  const pose = cache.blend(
    cache.sample('animation/spin', 5.95),
    cache.sample('controller/work/fold', 0.05),
    0.3,
  );
  const events = [];
  cache.forEachEvent('animation/spin', 3, 4.5, (event) => events.push(event.name));
  const numbers = [...pose.computeMatrices(), ...pose.locatorMatrix('tip')];
  try {
    open(bytes.subarray(0, 100));
  } catch ({ code }) {
    return { numbers, events, code };
  }
}

test('the runtime is made of its own folder alone, and exports little', async () => {
  const { code, sources } = await bundleRuntime();
  expect(sources.filter((path) => !path.startsWith('src/runtime/'))).toEqual([]);
  expect(code).not.toMatch(/\b(process|Buffer|require)\b/);
  expect(Object.keys(await import('../../src/runtime/index.js')).sort()).toEqual(['CacheError', 'openCache']);
});

test('Chromium plays lossless and quantised caches as Node does', async (context) => {
  context.skip(!chromiumPath, NO_CHROMIUM);
  const { code } = await bundleRuntime();
  const browser = await launchChromium();
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const url = `data:text/javascript;base64,${Buffer.from(code).toString('base64')}`;

  for (const tolerance of [undefined, 0.01]) {
    const bytes = cacheBytes(crane(), tolerance, CRANE_SHAPES);
    const seen = await page.evaluate(
      `import('${url}').then(({ openCache }) => (${play})(openCache, Uint8Array.of(${bytes})))`,
    );
    expect(seen).toEqual({
      numbers: play(openCache, bytes).numbers.map((value) => expect.closeTo(value, 5)),
      events: ['dust', 'creak'],
      code: 'truncated',
    });
  }
});
