import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished } from 'vitest';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { runCli, scratch, startCli } from '../support/index.js';

/** Starts `bonebake view` on a free port. `stop()` resolves to how it ended. */
export async function startViewer(args, options) {
  const { child, ended, until } = startCli(['view', ...args], options);
  const [url] = await until(/http:\/\/127\.0\.0\.1:\d+\//);
  const stop = (signal = 'SIGINT') => {
    child.kill(signal);
    return ended;
  };
  return { url, port: Number(new URL(url).port), stop };
}

/** Runs `bonebake view -o`, and adds the folder and the page's `file:` address. */
export function writeViewer(args, out = scratch()) {
  const run = runCli(['view', ...args, '-o', out]);
  return { ...run, out, url: pathToFileURL(path.join(out, 'index.html')).href };
}

/**
 * Shares one browser among a file's tests, or skips them. The function that it returns opens a page and
 * waits for its first entity. The test fails if the page throws or asks for anything outside its own folder.
 */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    if (chromiumPath) browser = await launchChromium();
  });
  beforeEach((context) => context.skip(!chromiumPath, NO_CHROMIUM));
  afterAll(() => browser?.close());

  return async (url, { prepare, ...options } = {}) => {
    // Reduced motion starts the page paused, which keeps pictures still and the software renderer idle.
    const context = await browser.newContext({
      viewport: { width: 1000, height: 620 },
      reducedMotion: 'reduce',
      ...options,
    });
    const page = await context.newPage();
    const home = new URL('.', url).href;
    const faults = [];
    const requests = [];
    page.on('pageerror', (fault) => faults.push(fault.message));
    page.on('request', (request) => requests.push(request.url()));
    await context.route(/^https?:/, (route) =>
      route.request().url().startsWith(home) ? route.continue() : route.abort(),
    );
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
      expect(requests.filter((asked) => !asked.startsWith(home) && !/^(blob|data):/.test(asked))).toEqual([]);
    });

    await prepare?.(page);
    await page.goto(url);
    await page.waitForSelector('body:not([aria-busy]) #entity-name:not(:empty)');
    return { page, requests };
  };
}

/** What the canvas shows, without the text that lies over it. */
export function pictureOf(page) {
  return page.evaluate(
    () =>
      new Promise((resolve) => {
        // WebGL can be read only in the frame that drew it, so draw one: two presses change nothing.
        document.getElementById('show-floor').click();
        document.getElementById('show-floor').click();
        requestAnimationFrame(() => resolve(document.getElementById('canvas').toDataURL()));
      }),
  );
}

export const choice = (page, list, key) => page.locator(`#${list}`).getByTitle(key, { exact: true });

export const keysOf = (page, list) =>
  page.locator(`#${list} [role=option]`).evaluateAll((rows) => rows.map((row) => row.title));

export const textOf = (page, selector) => expect.poll(() => page.textContent(selector), { timeout: 30_000 });

export const hashOf = (page) => expect.poll(() => page.evaluate(() => location.hash), { timeout: 30_000 });
