import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { ROOT, scratch } from '../support/index.js';

test('the meadow draws its crowd in few calls, and its creatures walk and react', async (context) => {
  context.skip(!chromiumPath, NO_CHROMIUM);
  const server = spawn(process.execPath, [path.join(ROOT, 'examples/meadow/start.js'), scratch()]);
  onTestFinished(() => server.kill());
  const [url] = /http:\S+/.exec(await once(server.stdout, 'data'));

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 320, height: 200 } });
  const errors = [];
  page.on('pageerror', ({ message }) => errors.push(message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await page.goto(url);
  await page.mouse.move(160, 100);

  const states = () =>
    page.evaluate(() =>
      window.meadow?.herds.flatMap(({ creatures }) => creatures.flatMap(({ entity }) => Object.values(entity.states()))),
    );
  const seen = new Set();
  const sawAll = async () => {
    for (const state of (await states()) ?? []) seen.add(state);
    // Of the three that react, chance may leave two with none near the pointer.
    return ['walk', 'trot', 'swim', 'sit'].every((state) => seen.has(state)) && ['dance', 'flying', 'hide'].some((state) => seen.has(state));
  };
  await expect.poll(sawAll, { timeout: 90_000, interval: 300 }).toBe(true);

  const [, creatures, calls] = /(\d+) creatures in (\d+) draw/.exec(await page.textContent('#status'));
  expect(Number(creatures)).toBe(300);
  expect(Number(calls)).toBeLessThan(30);
  expect(errors).toEqual([]);
});
