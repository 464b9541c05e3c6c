import { decode } from 'fast-png';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { EXAMPLE } from '../support/index.js';
import { choice, hashOf, keysOf, pictureOf, startViewer, textOf, useBrowser } from './support.js';

const open = useBrowser();
let viewer;
beforeAll(async () => {
  viewer = await startViewer([EXAMPLE, '--duration', '2'], { timeout: 600_000 });
});
afterAll(() => viewer.stop());

function countPixels(picture, holds) {
  const { data } = decode(Buffer.from(picture.split(',')[1], 'base64'));
  let count = 0;
  for (let at = 0; at < data.length; at += 4)
    if (data[at + 3] === 255 && holds(...data.subarray(at, at + 3))) count++;
  return count;
}

describe('the served page', () => {
  test('draws the textured model, and another picture for another clip or time', async () => {
    const { page } = await open(`${viewer.url}#entity=menagerie:capling&clip=animation/idle`);
    const idle = await pictureOf(page);
    const isCapRed = (red, green, blue) => red > 120 && red > 2 * green && red > 2 * blue;
    expect(countPixels(idle, isCapRed)).toBeGreaterThan(2000);
    expect(await pictureOf(page)).toBe(idle);

    await choice(page, 'clips', 'animation/dance').click();
    await textOf(page, '#clip-name').toBe('animation/dance');
    const dance = await pictureOf(page);
    expect(dance).not.toBe(idle);

    await page.getByRole('slider').fill('45');
    await textOf(page, '#clock').toBe('1.50 / 2.00 s');
    expect(await pictureOf(page)).not.toBe(dance);
    await page.getByRole('slider').fill('0');
    expect(await pictureOf(page)).toBe(dance);
  });

  test('plays, and orbits by pointer and by keys', async () => {
    const { page } = await open(`${viewer.url}#entity=menagerie:glimmer&clip=animation/drift`);
    const start = await pictureOf(page);
    await page.locator('canvas').press('ArrowLeft');
    expect(await pictureOf(page)).not.toBe(start);
    await page.keyboard.press('f');
    expect(await pictureOf(page)).toBe(start);
    await page.locator('canvas').dragTo(page.locator('canvas'), { targetPosition: { x: 60, y: 200 } });
    expect(await pictureOf(page)).not.toBe(start);

    await page.getByRole('button', { name: 'Play', exact: true }).click();
    await textOf(page, '#clock').not.toMatch(/^0\.00/);
  });

  test('searches entities and clips, and loads only the entities that are opened', async () => {
    const { page, requests } = await open(viewer.url);
    const loaded = () => requests.flatMap((url) => /entity\.menagerie-(\w+)/.exec(url)?.[1] ?? []);
    expect(loaded()).toEqual(['capling']);

    await page.keyboard.press('/');
    await page.keyboard.type('GRAZE anim');
    expect(await keysOf(page, 'entities')).toEqual(['menagerie:mossback']);
    await page.keyboard.press('Enter');
    await textOf(page, '#clip-name').toBe('animation/graze');
    expect(await keysOf(page, 'clips')).toEqual(['animation/graze']);
    expect(loaded()).toEqual(['capling', 'mossback']);
  });

  test('keeps the selection in the hash, and follows the hash', async () => {
    const { page } = await open(`${viewer.url}#entity=menagerie:capling&clip=animation/dance`);
    await page.locator('#bones').press('End');
    await page.keyboard.type('...');
    await hashOf(page).toBe('#entity=menagerie:capling&clip=animation/dance&bone=rightLeg&time=0.1');
    await page.reload();
    await textOf(page, '#clock').toBe('0.10 / 2.00 s');
    // Two fifths of the way to the key of 30 degrees at 0.25 s.
    await textOf(page, '#curves .rotation .readout.z').toBe('12');

    await page.evaluate(() => (location.hash = '#entity=menagerie:emberling&clip=animation/fly'));
    await textOf(page, 'hgroup').toMatch(/menagerie:emberling\s+animation\/fly/);
    await page.evaluate(() => (location.hash = '#entity=menagerie:yeti'));
    await textOf(page, '#notices').toBe('There is no entity named menagerie:yeti.');
  });

  test("shows a clip's inputs, events, bones and locators", async () => {
    const { page } = await open(`${viewer.url}#entity=menagerie:capling&clip=controller/mood/dance`);
    await textOf(page, '#inputs').toContain('query.is_dancing = 1');
    await textOf(page, '#facts').toContain('Statereached');

    await choice(page, 'clips', 'animation/dance').click();
    await page.getByRole('button', { name: 'spores at crown' }).click();
    await textOf(page, '#clock').toBe('1.80 / 2.00 s');

    const bare = await pictureOf(page);
    await page.keyboard.type('bl');
    expect(await pictureOf(page)).not.toBe(bare);
    await textOf(page, '#labels').toBe('crown');
  });

  test('picks the bone under a click', async () => {
    const { page } = await open(`${viewer.url}#entity=menagerie:mossback&clip=animation/breeze`);
    const { width, height } = await page.locator('canvas').boundingBox();
    await page.locator('canvas').click({ position: { x: width * 0.55, y: height * 0.6 } });
    await textOf(page, '#bones [aria-selected] .name').toBe('shell');
  });

  test('still shows the curves without WebGL', async () => {
    const prepare = (page) => page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null));
    const { page } = await open(viewer.url, { prepare });
    await textOf(page, '#notices').toContain('no WebGL');
    expect(await page.locator('#curves polyline').count()).toBe(9);
  });
});
