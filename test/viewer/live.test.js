import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bake } from '#dist/index.js';
import { openProgram } from '#dist/live.js';
import { openCache } from '#dist/runtime.js';
import { layOut, MOST_STATES } from '../../src/viewer/client/live/graph-layout.js';
import { Recorder, SCENARIO_NAME } from '../../src/viewer/client/live/recorder.js';
import { edit } from '../batch/support.js';
import { bakeCli, EXAMPLE, mobFiles, scratch, writePack } from '../support/index.js';
import { choice, hashOf, pictureOf, startViewer, textOf, useBrowser, writeViewer } from './support.js';

async function bakeOne(options) {
  const out = scratch();
  const { entities, diagnostics } = await bake({ ...options, out, config: false });
  expect(diagnostics).toEqual([]);
  return fs.readFileSync(path.join(out, Object.values(entities[0].files)[0]));
}

describe('a recording', () => {
  const moody = writePack(
    mobFiles('a', {
      animations: {
        shake: {
          loop: true,
          bones: {
            head: { rotation: ['math.random(0, 30)', "q.property('a:mood') == 'glad' ? 20 : 0", 'q.health'] },
          },
        },
      },
    }),
  );
  const emberling = { inputs: [EXAMPLE], entities: ['emberling'] };
  const trotAndSit = {
    4: (choices) => (choices.walkSpeed = 2),
    17: (choices) => choices.values.set('query.target_y_rotation', 35),
    22: (choices) => (choices.walkSpeed = 0.7),
    40: (choices) => (choices.walkSpeed = 0),
    41: (choices) => choices.values.set('query.is_sitting', 1),
    61: (choices) => choices.values.clear(),
  };
  const moods = {
    0: (choices) => choices.values.set('query.health', -3),
    10: (choices) => choices.values.set("query.property('a:mood')", 'glad'),
    50: (choices) => choices.values.clear(),
  };

  test.each([
    ['a walk, a look and a sit', emberling, trotAndSit, { fps: 30, seed: 0 }],
    ['the same at another rate', emberling, trotAndSit, { fps: 24, seed: 0 }],
    [
      'strings and random draws',
      { inputs: [moody], silence: ['missing-behavior'] },
      moods,
      { fps: 30, seed: 5 },
    ],
  ])('bakes to the same motion: %s', async (_, pack, script, settings) => {
    const choices = { values: new Map(), walkSpeed: 0 };
    const recorder = new Recorder(
      await openProgram(await bakeOne({ ...pack, formats: ['program'] })),
      choices,
      settings,
    );
    const played = Array.from({ length: 80 }, (_, frame) => {
      script[frame]?.(choices);
      recorder.step();
      return [...recorder.entity.pose().computeMatrices()];
    });
    expect(played[30]).not.toEqual(played[70]);

    const scenarios = { [SCENARIO_NAME]: JSON.parse(JSON.stringify(recorder.toScenario())) };
    const cache = openCache(
      await bakeOne({ ...pack, ...settings, scenarios, clips: [`scenario/${SCENARIO_NAME}`] }),
    );
    const [clip] = cache.clips;
    expect(clip.frameCount).toBe(played.length);
    played.forEach((matrices, frame) => {
      const baked = cache.sample(clip, Math.min(frame / settings.fps, clip.duration)).computeMatrices();
      expect(
        Math.max(...matrices.map((value, at) => Math.abs(value - baked[at]))),
        `frame ${frame}`,
      ).toBeLessThan(1e-3);
    });
  });
});

test("a graph's states stand in columns and never overlap, and a huge one is cut to a state's surroundings", () => {
  const chain = (count) => ({
    states: Array.from({ length: count }, (_, index) => ({
      name: `s${index}`,
      transitions: index + 2 < count ? [{ target: index + 1 }, { target: 0 }] : [],
    })),
  });
  const boxes = [...layOut(chain(5), 0).boxes.values()];
  expect(boxes.slice(1).every(({ x }, at) => x > boxes[at].x + boxes[at].width)).toBe(true);
  const huge = layOut(chain(2000), 1500).boxes;
  expect([huge.size, huge.has(1500), huge.has(1501)]).toEqual([MOST_STATES, true, true]);
});

describe('the page', () => {
  const open = useBrowser();
  const stepOn = (page, frames) =>
    page.evaluate((count) => {
      for (let frame = 0; frame < count; frame++) document.getElementById('step-on').click();
    }, frames);
  const currentState = (page, controller) => textOf(page, `[aria-label=${controller}] .current text`);

  async function served(pack, ...args) {
    const viewer = await startViewer([pack, ...args], { timeout: 600_000 });
    onTestFinished(() => viewer.stop());
    return viewer.url;
  }

  test('drives an entity by its inputs, shows why its states change, and copies what was done', async () => {
    const url = await served(EXAMPLE, '--entity', 'emberling');
    const { page } = await open(url, { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.keyboard.press('v');
    await hashOf(page).toBe('#entity=menagerie:emberling&mode=live');
    await currentState(page, 'ground').toBe('stand');
    const standing = await pictureOf(page);

    await page.getByRole('slider', { name: 'Walk' }).fill('2');
    await stepOn(page, 10);
    await currentState(page, 'ground').toBe('trot');
    await textOf(page, '[aria-label=ground] li.taken').toBe(
      'from stand when query.modified_move_speed > 0.05',
    );
    await textOf(page, '#variables').toMatch(/pace\d/);
    expect(await pictureOf(page)).not.toBe(standing);

    await page.getByRole('switch', { name: 'query.is_on_ground' }).click();
    await page.locator('#look').press('ArrowLeft');
    await stepOn(page, 5);
    await currentState(page, 'flight').toBe('flying');
    await textOf(page, '[aria-label=ground] h3').toContain('not playing');
    await textOf(page, '#live-events').toContain('flight/flying');

    await page.getByRole('button', { name: 'Copy as scenario' }).click();
    await textOf(page, '#copy-scenario').toBe('Copied');
    const { recorded } = JSON.parse(`{${await page.evaluate(() => navigator.clipboard.readText())}}`);
    expect(recorded).toMatchObject({
      duration: 0.5,
      set: {
        'query.is_on_ground': { steps: { '0.0': 1, 0.366667: 0 } },
        'query.target_y_rotation': { steps: { 0.366667: 5 } },
      },
    });

    await choice(page, 'clips', 'animation/sit').click();
    await hashOf(page).toMatch(/emberling&clip=animation\/sit/);
  });

  test('takes in a saved file without a reload, keeps the inputs, and shows a broken one', async () => {
    const states = { default: { transitions: [{ rest: 'q.is_sitting' }] }, rest: {} };
    const pack = writePack(mobFiles('a', { controllers: { mood: { states } } }));
    const { page } = await open(`${await served(pack)}#mode=live`);
    await page.evaluate(() => (window.wasNotReloaded = true));
    await page.getByRole('switch', { name: 'query.is_sitting' }).click();
    await stepOn(page, 1);
    await currentState(page, 'mood').toBe('rest');

    const file = path.join(pack, 'animation_controllers/a.json');
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll('"rest"', '"<b>nap</b>"'));
    await currentState(page, 'mood').toBe('<b>nap</b>');
    await textOf(page, '#clips').toContain('<b>nap</b>');

    edit(pack, 'animations/a.animation.json', '"loop"', 'loop');
    await textOf(page, '#notices').toContain('a.animation.json:');
    edit(pack, 'animations/a.animation.json', 'loop', '"loop"');
    await textOf(page, '#notices').toBe('');
    expect(await page.evaluate(() => window.wasNotReloaded)).toBe(true);
  });

  test('plays live from a written page, and says what a folder without programs lacks', async () => {
    const pack = writePack(mobFiles('a', { controllers: { mood: { states: { default: {} } } } }));
    await currentState((await open(`${writeViewer([pack]).url}#mode=live`)).page, 'mood').toBe('default');
    const { page } = await open(`${writeViewer([bakeCli([pack]).out]).url}#mode=live`);
    await textOf(page, '#notices').toContain('Live mode needs the program');
  });

  test('says why a body is in pieces, unless the clip is in context', async () => {
    const animations = {
      setup: { loop: true, bones: { body: { rotation: [90, 0, 0] } } },
      look: { loop: true, bones: { head: { rotation: [5, 0, 0] } } },
    };
    const pack = writePack(mobFiles('a', { animations }));
    const noticesUnder = async (...args) =>
      (await open(`${writeViewer([pack, ...args]).url}#clip=animation/look`)).page.textContent('#notices');
    expect(await noticesUnder()).toContain('others put body in place. Use --in-context');
    expect(await noticesUnder('--in-context')).toBe('');
  });
});
