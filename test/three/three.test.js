/* global THREE, loadModel, createStage, bytesOf, renderer, cacheOf, programOf */
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { png } from '../export/support/models.js';
import { near } from '../export/support/near.js';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { bakeCli, mobFiles, scratch, writePack } from '../support/index.js';

const [NONE, RED, GREEN, BLUE] = ['000', '200', '020', '002'];

const box = (name, y, side) => ({
  name,
  pivot: [0, y, 0],
  cubes: [{ origin: [-side / 2, y, -side / 2], size: [side, side, side], uv: [0, 0] }],
});
const plain = (...rgb) => png([[[...rgb, 255]]]).bytes;

/** A red metre cube on the origin. It can turn green, wear a second cube, step 2 m aside, or be a small blue one. */
function blockPack() {
  const looks = ['is_sitting', 'variant', 'is_saddled', 'is_baby'];
  const files = mobFiles('block', {
    bones: [box('body', 0, 16), { ...box('hat', 16, 16), parent: 'body' }],
    animations: { aside: { loop: true, bones: { body: { position: [32, 0, 0] } } } },
    controllers: {
      look: {
        states: {
          default: { transitions: looks.map((name) => ({ [name]: `q.${name} == 1` })) },
          ...Object.fromEntries(looks.map((name) => [name, {}])),
          is_sitting: { animations: ['aside'] },
        },
      },
    },
    description: {
      geometry: { default: 'geometry.block', baby: 'geometry.baby' },
      textures: { default: 'textures/red', green: 'textures/green', baby: 'textures/blue' },
      materials: { default: 'entity_alphatest' },
      render_controllers: ['controller.render.block'],
    },
  });
  files['models/entity/block.geo.json']['minecraft:geometry'].push({
    description: { identifier: 'geometry.baby' },
    bones: [box('body', 0, 4)],
  });
  const controller = {
    geometry: 'q.is_baby ? Geometry.baby : Geometry.default',
    materials: [{ '*': 'Material.default' }],
    textures: ['q.is_baby ? Texture.baby : (q.variant == 1 ? Texture.green : Texture.default)'],
    part_visibility: [{ hat: 'q.is_saddled' }],
    overlay_color: { r: 0, g: 0, b: 1, a: 'q.swell_amount' },
  };
  return writePack({
    ...files,
    ...dyedFiles(),
    'render_controllers/block.json': {
      format_version: '1.8.0',
      render_controllers: { 'controller.render.block': controller },
    },
    'textures/red.png': plain(255, 0, 0),
    'textures/green.png': plain(0, 255, 0),
    'textures/blue.png': plain(0, 0, 255),
  });
}

/** A white cube whose UVs all lie on a texel that takes the dye, or with `is_sheared` on one that does not. */
function dyedFiles() {
  const controller = {
    geometry: 'Geometry.default',
    materials: [{ '*': 'Material.default' }],
    textures: ['Texture.default'],
    color: { r: 'q.variant', g: '1 - q.variant', b: 0, a: 1 },
    uv_anim: { offset: ['q.is_sheared ? 0.75 : 0.25', 0.5], scale: [0, 0] },
  };
  const description = {
    textures: { default: 'textures/wool' },
    materials: { default: 'entity_alphatest_change_color' },
    render_controllers: ['controller.render.other'],
  };
  return {
    ...mobFiles('other', { bones: [box('body', 0, 16)], description }),
    'render_controllers/other.json': {
      format_version: '1.8.0',
      render_controllers: { 'controller.render.other': controller },
    },
    'textures/wool.png': png([[255, 3].map((alpha) => [255, 255, 255, alpha])]).bytes,
  };
}

/** The body low and high, the hat, and the body's place when it has stepped aside. */
const POINTS = [
  [0, 0.1],
  [0, 0.8],
  [0, 1.5],
  [2, 0.5],
];
const LOOKS = {
  default: [RED, RED, NONE, NONE],
  variant: [GREEN, GREEN, NONE, NONE],
  is_saddled: [RED, RED, RED, NONE],
  is_baby: [BLUE, NONE, NONE, NONE],
  is_sitting: [NONE, NONE, NONE, RED],
};

describe('bonebake/three in Chromium', () => {
  let browser, page;
  const complaints = [];

  beforeEach(({ skip }) => skip(!chromiumPath, NO_CHROMIUM));
  afterEach(() => expect(complaints.splice(0)).toEqual([]));
  afterAll(() => browser?.close());
  beforeAll(async () => {
    if (!chromiumPath) return;
    const [pack, site] = [blockPack(), scratch()];
    bakeCli([pack, '--format', 'glb,program'], path.join(site, 'live'));
    bakeCli([pack, '--format', 'glb,cache', '--loop-suffix'], path.join(site, 'baked'));
    const entry = fileURLToPath(new URL('page.js', import.meta.url));
    await build({ entryPoints: [entry], bundle: true, outdir: site });

    browser = await launchChromium();
    page = await browser.newPage();
    page.on('pageerror', (thrown) => complaints.push(thrown.message));
    page.on(
      'console',
      (message) => /THREE|GL_INVALID/.test(message.text()) && complaints.push(message.text()),
    );
    await page.route('http://localhost/**', (route) => {
      const name = new URL(route.request().url()).pathname;
      if (name !== '/') return route.fulfill({ path: path.join(site, name) });
      return route.fulfill({ contentType: 'text/html', body: '<script src="page.js"></script>' });
    });
    await page.goto('http://localhost/');
  });

  test("a cache's poses show each clip's pose, parts, geometry and coat", async () => {
    const seen = await page.evaluate(
      async ([states, points]) => {
        const [cache, stage] = [await cacheOf('baked/test-block.bbcache'), createStage()];
        const poses = [...cache.skeletons.keys()].map((geometry) => cache.createPose(geometry));
        stage.scene.add((await loadModel(await bytesOf('baked/test-block.glb'))).bind(poses));
        return states.map((state) => {
          for (const pose of poses) cache.sample(`controller/look/${state}`, 0, pose);
          return stage.colours(...points);
        });
      },
      [Object.keys(LOOKS), POINTS],
    );
    expect(seen).toEqual(Object.values(LOOKS));
  });

  test('a live entity shows what it draws, also in mixes that no clip has', async () => {
    const steps = [
      {},
      { variant: 1 },
      { is_saddled: 1 },
      { swell_amount: 1 },
      { swell_amount: 0, is_baby: 1 },
    ];
    const seen = await page.evaluate(
      async ([steps, points]) => {
        const [program, stage] = [await programOf('live/test-block.bbprogram'), createStage()];
        const block = program.spawn();
        stage.scene.add((await loadModel('live/test-block.glb')).bind(block));
        const beforeFirstStep = stage.colours(...points);
        const looks = steps.map((inputs) => {
          for (const [name, value] of Object.entries(inputs)) block.set(`query.${name}`, value);
          program.step(0.05);
          return stage.colours(...points);
        });
        block.dispose();
        return [beforeFirstStep, ...looks, stage.colours(...points)];
      },
      [steps, POINTS],
    );
    expect(seen).toEqual([
      [NONE, NONE, NONE, NONE],
      LOOKS.default,
      LOOKS.variant,
      [GREEN, GREEN, GREEN, NONE],
      [BLUE, BLUE, BLUE, NONE],
      LOOKS.is_baby,
      [NONE, NONE, NONE, NONE],
    ]);
  });

  test('members of one draw call have their own colours and UVs', async () => {
    const seen = await page.evaluate(async () => {
      const [program, stage] = [await programOf('live/test-other.bbprogram'), createStage()];
      const crowd = (await loadModel('live/test-other.glb')).createCrowd();
      [[], ['variant'], ['is_sheared']].forEach((inputs, index) => {
        const sheep = program.spawn();
        for (const name of inputs) sheep.set(`query.${name}`, 1);
        crowd.bind(sheep).position.x = 2 * index - 2;
      });
      program.step(0);
      stage.scene.add(crowd);
      return [stage.render(), ...stage.colours([-2, 0.5], [0, 0.5], [2, 0.5])];
    });
    expect(seen).toEqual([1, GREEN, RED, '222']);
  });

  test("a crowd's draw calls do not grow with it, and each member keeps its own look", async () => {
    const seen = await page.evaluate(async () => {
      const [program, stage] = [await programOf('live/test-block.bbprogram'), createStage()];
      const crowd = (await loadModel('live/test-block.glb')).createCrowd();
      stage.scene.add(crowd);
      const join = (x, inputs) => {
        const block = program.spawn();
        for (const name of inputs) block.set(`query.${name}`, 1);
        const member = crowd.bind(block);
        member.position.x = x;
        return member;
      };
      const [first, second] = [join(-3, []), join(-1, ['variant', 'is_saddled'])];
      program.step(0);
      const few = stage.render();
      for (let count = 0; count < 1000; count++) join(100, count % 2 ? ['variant'] : []);
      join(1, ['is_sitting']);
      for (const seconds of [0.05, 0.05]) program.step(seconds);
      crowd.position.y = -2;
      const look = () => stage.colours([-3, -1.5], [-3, -0.5], [-1, -1.5], [-1, -0.5], [3, -1.5]);
      const [many, all] = [stage.render(), look()];
      first.removeFromParent();
      second.visible = false;
      return { few, many, all, rest: look() };
    });
    expect(seen).toEqual({
      few: 2,
      many: 2,
      all: [RED, NONE, GREEN, GREEN, RED],
      rest: [NONE, NONE, NONE, NONE, RED],
    });
  });

  test('a posed figure is lit from the side that faces the light, and casts its shadow', async () => {
    const seen = await page.evaluate(async () => {
      const sun = new THREE.DirectionalLight('white', Math.PI * Math.SQRT2);
      sun.position.set(0, 5, 5);
      const [cache, stage] = [await cacheOf('baked/test-block.bbcache'), createStage(sun)];
      const figure = (await loadModel('baked/test-block.glb')).bind(
        cache.sample('controller/look/is_sitting', 0),
      );
      const wall = new THREE.Mesh(new THREE.PlaneGeometry(8, 8), new THREE.MeshLambertMaterial());
      wall.position.z = -2;
      figure.rotation.y = Math.PI;
      sun.castShadow = figure.castShadow = wall.receiveShadow = true;
      stage.scene.add(figure, wall);
      return stage.colours([-2, 0.5], [-2, -1.5], [0, -1.5]);
    });
    expect(seen).toEqual([RED, NONE, '222']);
  });

  test('bounds and rays follow the pose, and name the member and the bone', async () => {
    const seen = await page.evaluate(async () => {
      const cache = await cacheOf('baked/test-block.bbcache');
      const crowd = (await loadModel('baked/test-block.glb')).createCrowd();
      const members = ['is_saddled', 'is_sitting'].map((state) =>
        crowd.bind(cache.sample(`controller/look/${state}`, 0)),
      );
      crowd.position.z = 1;
      const hitsAt = (x, y) =>
        new THREE.Raycaster(new THREE.Vector3(x, y, 10), new THREE.Vector3(0, 0, -1))
          .intersectObject(crowd)
          .map(({ object, geometry, bone, distance }) => [members.indexOf(object), geometry, bone, distance]);
      const hits = [hitsAt(0.1, 1.5), hitsAt(2.1, 0.5), hitsAt(2.1, 1.5)];
      const { min, max } = new THREE.Box3().setFromObject(crowd);
      return { hits, bounds: [min.toArray(), max.toArray()] };
    });
    expect(seen.hits).toEqual([
      [[0, 'geometry.block', 1, near(8.5)]],
      [[1, 'geometry.block', 0, near(8.5)]],
      [],
    ]);
    expect(seen.bounds).toEqual(
      near([
        [-0.5, 0, 0.5],
        [2.5, 2, 1.5],
      ]),
    );
  });

  test('disposing gives back all that the GPU held', async () => {
    const [before, during, after] = await page.evaluate(async () => {
      const [program, stage] = [await programOf('live/test-block.bbprogram'), createStage()];
      const model = await loadModel('live/test-block.glb');
      const held = () => (stage.render(), { ...renderer.info.memory });
      const before = held();
      const figure = model.bind(program.spawn());
      program.step(0);
      stage.scene.add(figure);
      const during = held();
      figure.dispose();
      model.dispose();
      return [before, during, held()];
    });
    expect(during.geometries).toBeGreaterThan(before.geometries);
    expect(after).toEqual(before);
  });

  test('a model that does not suit its driver says so', async () => {
    const messages = await page.evaluate(async () => {
      const block = (await programOf('live/test-block.bbprogram')).spawn();
      const pose = (await cacheOf('baked/test-block.bbcache')).createPose();
      const refusal = (file, driver) =>
        loadModel(file)
          .then((model) => model.bind(driver))
          .catch(String);
      return Promise.all([
        refusal('live/test-other.glb', block),
        refusal('baked/test-block.glb', block),
        refusal('baked/test-other.glb', pose),
      ]);
    });
    expect(messages).toEqual([
      expect.stringContaining('the model of test:other, not of test:block'),
      expect.stringContaining('--format glb,program'),
      expect.stringContaining('no geometry geometry.block'),
    ]);
  });
});
