import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { bakeCli, EXAMPLE, mobFiles, writePack } from '../support/index.js';
import { choice, hashOf, keysOf, pictureOf, textOf, useBrowser, writeViewer } from './support.js';

const open = useBrowser();
const NOD = '#entity=test:fox&clip=animation/nod';

describe('the written page', () => {
  test('works from file: with no network', async () => {
    const { url, status } = writeViewer([EXAMPLE]);
    expect(status).toBe(0);
    const { page } = await open(url, { offline: true });
    const capling = await pictureOf(page);
    await choice(page, 'entities', 'menagerie:glimmer').click();
    await textOf(page, '#entity-name').toBe('menagerie:glimmer');
    expect(await pictureOf(page)).not.toBe(capling);
    expect(await page.textContent('#notices')).toBe('');
  });

  test.for(['cache', 'json'])('plays the skeleton of a folder that has only %s', async (format) => {
    const { out } = bakeCli([writePack(mobFiles('fox')), '--format', format]);
    const { page } = await open(writeViewer([out]).url + NOD);
    await textOf(page, '#notices').toMatch(/only the skeleton.*--format cache,glb/);
    expect(await keysOf(page, 'bones')).toEqual(['body', 'head']);

    await choice(page, 'bones', 'head').click();
    const level = await pictureOf(page);
    await page.evaluate((hash) => (location.hash = hash), `${NOD}&bone=head&time=0.1`);
    await textOf(page, '#curves .rotation .readout.x').toBe('11.76'); // sin(36) * 20
    expect(await pictureOf(page)).not.toBe(level);
  });

  test('follows a new address even if the page overwrites it before the event comes', async () => {
    const { page } = await open(writeViewer([writePack(mobFiles('fox'))]).url + NOD);
    await page.evaluate((hash) => {
      location.hash = `${hash}&bone=head&time=0.1`;
      history.replaceState(null, '', hash);
    }, NOD);
    await textOf(page, '#curves .rotation .readout.x').toBe('11.76');
  });

  test('plays the model of a folder that has only glb', async () => {
    const { out } = bakeCli([writePack(mobFiles('fox')), '--format', 'glb']);
    const { page } = await open(writeViewer([out]).url + NOD);
    await textOf(page, '#notices').toContain('bones and curves are not shown');
    const level = await pictureOf(page);
    await page.getByRole('slider').fill('7');
    expect(await pictureOf(page)).not.toBe(level);
  });

  test('says why a state is not reached, and where a loop jumps', async () => {
    const animations = {
      climb: {
        loop: true,
        animation_length: 1,
        bones: { head: { position: { 0: [0, 0, 0], 1: [0, 3, 0] } } },
      },
    };
    const controllers = { main: { states: { default: { animations: ['climb'] }, island: {} } } };
    const run = bakeCli([writePack(mobFiles('fox', { animations, controllers })), '--format', 'cache,json']);
    const { unreachedBecause } = run
      .json('test:fox')
      .clips.find(({ name }) => name === 'controller/main/island');

    const { page } = await open(`${writeViewer([run.out]).url}#clip=controller/main/island`);
    await textOf(page, '#facts').toContain(`not reached${unreachedBecause}`);
    await choice(page, 'clips', 'animation/climb').click();
    await textOf(page, '#facts').toContain('jumps by 3 unitsposition of head');
  });

  test('names damaged files, and shows the other entities', async () => {
    const pack = writePack({ ...mobFiles('ant'), ...mobFiles('bee'), ...mobFiles('fox') });
    const { out, index } = bakeCli([pack, '--format', 'cache,glb']);
    fs.truncateSync(path.join(out, index.entities[0].files.cache), 100);
    fs.truncateSync(path.join(out, index.entities[1].files.glb), 100);
    const { url, status, stderr } = writeViewer([out]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('unreadable-output')]);

    const { page } = await open(url);
    await textOf(page, '#notices').toContain('test:ant cannot be shown');
    await page.locator('#entities').press('ArrowDown');
    await textOf(page, '#notices').toContain('The glb could not be read');
    expect(await keysOf(page, 'bones')).toEqual(['body', 'head']);
    await page.keyboard.press('ArrowDown');
    await textOf(page, '#notices').toBe('');
  });

  test('keeps names from a pack as text', async () => {
    const markup = (tag) => `</script><img src=x onerror="window.ran=1">"');&#\\${tag}`;
    const [id, clip, bone, locator, sound] = ['id', 'clip', 'bone', 'locator', 'sound'].map(markup);
    const cubes = [{ origin: [0, 0, 0], size: [4, 4, 4], uv: [0, 0] }];
    const bones = [
      { name: '__proto__', pivot: [0, 0, 0] },
      { name: bone, parent: '__proto__', pivot: [0, 0, 0], cubes, locators: { [locator]: [0, 4, 0] } },
    ];
    const animation = {
      loop: true,
      bones: { [bone]: { rotation: { 0: [0, 0, 0], 1: [0, 90, 0] } } },
      sound_effects: { 0.5: { effect: sound } },
    };
    const description = { textures: { default: markup('texture') } };
    const pack = writePack(mobFiles('fox', { id, bones, animations: { [clip]: animation }, description }));
    const { url } = writeViewer([pack, '--set', "query.get_name='<i>Rex</i>'"]);

    const { page } = await open(url);
    await choice(page, 'clips', `animation/${clip}`).click();
    await choice(page, 'bones', bone).click();
    await page.keyboard.press('l');
    await hashOf(page).toContain('bone=');
    await page.reload();
    await textOf(page, '#clip-name').toBe(`animation/${clip}`);
    await page.keyboard.press('l');

    await textOf(page, '#labels').toBe(locator + bone);
    await textOf(page, '#entity-name').toBe(id);
    await textOf(page, '#events').toContain(sound);
    await textOf(page, '#curves').toContain(bone);
    await textOf(page, '#inputs').toContain('<i>Rex</i>');
    await textOf(page, '#notes').toContain('<img src=x');
    expect(await keysOf(page, 'bones')).toEqual(['__proto__', bone]);
    expect(await page.locator('img, #inputs i').count()).toBe(0);
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
  });
});
