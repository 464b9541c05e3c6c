import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { scratch } from '../support/index.js';
import { looping, packOf, profileOf, turning } from './support.js';

const WAVE = 'math.sin(q.anim_time * 360)';
const MARKUP = '</script><img src=x onerror=alert(1)>';

test('the page sorts, filters and zooms offline, and shows markup as text', async (context) => {
  context.skip(!chromiumPath, NO_CHROMIUM);
  const file = path.join(scratch(), 'profile.html');
  const pack = packOf({
    bee: looping({ head: { rotation: [WAVE, WAVE, `${WAVE} + 1`] }, body: { position: [WAVE, 0, 0] } }),
    ant: turning(WAVE),
    cat: {
      ...looping({ [MARKUP]: { rotation: [`q.is_name_any('${MARKUP}') + ${WAVE}`, 0, 0] } }),
      id: `test:c${MARKUP}`,
    },
  });
  profileOf(pack, '--html', file);

  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const oddities = [];
    page.on('pageerror', (fault) => oddities.push(fault.message));
    page.on('request', (request) => request.isNavigationRequest() || oddities.push(request.url()));
    await page.goto(pathToFileURL(file).href);
    const ids = () => page.locator('#ranking tbody tr:visible td:first-child').allTextContents();
    const box = (name) => page.locator('.frames').getByRole('button', { name, exact: true });
    const widthOf = async (name) => (await box(name).boundingBox()).width;

    expect((await widthOf('bone body')) / (await widthOf('test:bee'))).toBeCloseTo(4 / 15, 2);
    await box('bone body').click();
    expect(await widthOf('bone body')).toBeCloseTo(await widthOf('test:bee'), 0);
    await box(WAVE).hover();
    expect(await page.textContent('.caption')).toMatch(/^3 \(20%\).*bee\.animation\.json:\d+/);

    expect(await ids()).toEqual(['test:bee', `test:c${MARKUP}`, 'test:ant']);
    await page.getByRole('button', { name: 'Entity' }).click();
    expect(await ids()).toEqual(['test:ant', 'test:bee', `test:c${MARKUP}`]);
    await page.fill('#filter', 'IMG');
    expect(await ids()).toEqual([`test:c${MARKUP}`]);

    await page.locator('#ranking tbody tr:visible').click();
    await box(`bone ${MARKUP}`).waitFor();
    await page.click('summary');
    expect(await page.textContent('details')).toContain(`delete "${MARKUP}"`);
    expect([await page.locator('img').count(), oddities]).toEqual([0, []]);
  } finally {
    await browser.close();
  }
});
