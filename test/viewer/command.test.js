import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { BakedFolder } from '../../src/viewer/server/baked-folder.js';
import { serve } from '../../src/viewer/server/serve.js';
import { Site } from '../../src/viewer/server/site.js';
import { bakeCli, mobFiles, readTree, runCli, scratch, writeFiles, writePack } from '../support/index.js';
import { startViewer, writeViewer } from './support.js';

const CATALOG = '/bonebake-viewer/catalog.js';
const twoMobs = () => writePack({ ...mobFiles('ant'), ...mobFiles('fox') });
const dataOf = (script) =>
  JSON.parse(JSON.parse(script.slice(script.indexOf('(') + 1, script.lastIndexOf(')'))));
const catalogOf = (out) => dataOf(fs.readFileSync(out + CATALOG, 'utf8'));

/** Unlike `fetch`, it sends the path and the headers as they are. */
function ask(port, target, options = {}) {
  return new Promise((resolve, reject) => {
    const request = http.request({ host: '127.0.0.1', port, path: target, ...options }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, body });
    });
    request.on('error', reject).end();
  });
}

describe('the server', () => {
  let viewer;
  let out;
  beforeAll(async () => {
    out = bakeCli([twoMobs()], path.join(writeFiles({ 'beside.txt': 'private' }), 'out')).out;
    writeFiles({ 'notes.txt': 'private' }, out);
    viewer = await startViewer([out]);
  });
  afterAll(() => viewer.stop());
  const statusOf = async (target, options) => (await ask(viewer.port, target, options)).status;

  test('answers only to the names of this machine', async () => {
    for (const host of [`127.0.0.1:${viewer.port}`, `localhost:${viewer.port}`, 'localhost:9000']) {
      expect(await statusOf('/', { headers: { host } }), host).toBe(200);
    }
    for (const host of [
      'pack.test',
      `localhost.pack.test:${viewer.port}`,
      '127.0.0.1.pack.test',
      'not-localhost',
    ]) {
      expect(await statusOf('/', { headers: { host } }), host).toBe(403);
    }
  });

  test('serves nothing but its own files', async () => {
    expect(await statusOf(`${CATALOG}?again`)).toBe(200);
    const others = [
      '/notes.txt',
      '/index.json',
      '/test-fox.bbcache',
      '/../beside.txt',
      '/%2e%2e/beside.txt',
      '/..\\beside.txt',
      '/bonebake-viewer/../../cli.js',
      '/bonebake-viewer/',
      '/__proto__',
      '/%',
      `/${out}/notes.txt`,
    ];
    for (const target of others) expect(await statusOf(target), target).toBe(404);
  });

  test('only reads, and keeps its data from other sites', async () => {
    expect(await statusOf('/', { method: 'POST' })).toBe(405);
    expect(await statusOf(CATALOG, { headers: { 'sec-fetch-site': 'cross-site' } })).toBe(403);
    expect(await statusOf(CATALOG, { headers: { 'sec-fetch-site': 'same-site' } })).toBe(403);
    expect((await ask(viewer.port, CATALOG)).headers['cross-origin-resource-policy']).toBe('same-origin');
  });

  test('listens on loopback alone', async () => {
    const server = await serve(new Site('out', new BakedFolder(out)), 0);
    server.close();
    expect(new URL(server.url).hostname).toBe('127.0.0.1');
  });

  test('names a port that is taken, and takes the one that it is given', async () => {
    const first = await startViewer([out]);
    const { status, stderr } = runCli(['view', out, '--port', `${first.port}`]);
    await first.stop();
    expect([status, stderr]).toEqual([2, expect.stringContaining(`Port ${first.port} is in use`)]);
    const second = await startViewer([out, '--port', `${first.port}`]);
    await second.stop();
    expect(second.port).toBe(first.port);
  });

  test('shows a later bake of the folder after a reload', async () => {
    const baked = bakeCli([writePack(mobFiles('ant'))]).out;
    const { port, stop } = await startViewer([baked]);
    onTestFinished(() => stop());
    bakeCli([twoMobs()], baked);
    await ask(port, '/');
    expect(dataOf((await ask(port, CATALOG)).body).entities.map(({ id }) => id)).toEqual([
      'test:ant',
      'test:fox',
    ]);
  });

  test('bakes the model of an entity when it is opened, and shows an edit of the pack after a reload', async () => {
    const [pack, temporary] = [twoMobs(), scratch()];
    const { port, stop } = await startViewer([pack], { env: { ...process.env, TMPDIR: temporary } });
    onTestFinished(() => stop());
    const fox = async () => dataOf((await ask(port, '/bonebake-viewer/entity.test-fox.js')).body);
    const before = await fox();
    const models = Object.keys(readTree(temporary)).filter((file) => file.endsWith('.glb'));
    expect(models.map((file) => path.basename(file))).toEqual(['test-fox.glb']);

    writeFiles(
      mobFiles('fox', { animations: { bow: { loop: true, bones: { head: { rotation: [30, 0, 0] } } } } }),
      pack,
    );
    await ask(port, '/');
    expect(dataOf((await ask(port, CATALOG)).body).entities[1].clips).toContain('animation/bow');
    expect((await fox()).glb).not.toBe(before.glb);
  });

  test.for(['SIGINT', 'SIGTERM'])('removes its temporary bake on %s', async (signal) => {
    const temporary = scratch();
    const { stop } = await startViewer([twoMobs()], { env: { ...process.env, TMPDIR: temporary } });
    expect(fs.readdirSync(temporary)).toHaveLength(1);
    await stop(signal);
    expect(fs.readdirSync(temporary)).toEqual([]);
  });
});

describe('view -o', () => {
  test('selects entities and clips alike from a pack and from its bake', () => {
    const pack = twoMobs();
    for (const input of [pack, bakeCli([pack]).out]) {
      const { out, stdout } = writeViewer([input, '--entity', 'f*', '--clip', 'animation/*', '--json']);
      expect(catalogOf(out).entities).toMatchObject([{ id: 'test:fox', clips: ['animation/nod'] }]);
      expect(JSON.parse(stdout)).toMatchObject({
        ok: true,
        page: path.join(out, 'index.html'),
        entities: 1,
        clips: 1,
      });
    }
  });

  test('replaces its own earlier page, touches nothing else, and credits three.js', () => {
    const out = writeFiles({ 'notes.txt': 'mine', 'bonebake-viewer/mine.js': 'mine' });
    writeViewer([twoMobs()], out);
    expect(writeViewer([writePack(mobFiles('fox'))], out).status).toBe(0);
    const files = readTree(out);
    expect(Object.keys(files).map((file) => path.basename(file))).toEqual([
      'catalog.js',
      'entity.test-fox.js',
      'mine.js',
      'viewer.css',
      'viewer.js',
      'index.html',
      'notes.txt',
    ]);
    expect(files['bonebake-viewer/viewer.js'].toString('utf8', 0, 400)).toMatch(
      /MIT License.*three\.js authors/s,
    );
  });

  test("leaves someone else's page alone", () => {
    const { out, status, stderr } = writeViewer([twoMobs()], writeFiles({ 'index.html': 'mine' }));
    expect([status, stderr]).toEqual([2, expect.stringContaining('was not written by bonebake view')]);
    expect(readTree(out)).toEqual({ 'index.html': Buffer.from('mine') });
  });

  test('does not follow a link out of a baked folder', () => {
    const { out, index } = bakeCli([writePack(mobFiles('fox')), '--format', 'cache,glb']);
    const glb = path.join(out, index.entities[0].files.glb);
    fs.rmSync(glb);
    fs.symlinkSync(path.join(writeFiles({ 'private.txt': 'private' }), 'private.txt'), glb);
    const page = writeViewer([out]).out;
    const data = dataOf(fs.readFileSync(path.join(page, 'bonebake-viewer/entity.test-fox.js'), 'utf8'));
    expect(Object.keys(data)).toEqual(['cache', 'lacks', 'notes']);
  });

  test('explains a wrong call', () => {
    const pack = twoMobs();
    const { out } = bakeCli([pack]);
    const calls = [
      [[out, '--set', 'q.is_baby=1'], /--set cannot change .* baked already/],
      [[path.join(out, 'test-fox.bbcache')], /give its folder/],
      [[out, pack], /must be the only input/],
      [[out, '--entity', 'yeti'], /no entity to show that matches --entity/],
      [[bakeCli([pack, '--format', 'bedrock']).out], /no format that the viewer reads.*--format cache,glb/],
      [[pack, '--port', 'http'], /whole number/],
      [[pack, '--port', '80'], /cannot be used with/],
    ];
    for (const [args, message] of calls) {
      const { status, stderr } = writeViewer(args);
      expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    }
    expect(writeViewer([pack], path.join(scratch(), 'page.html')).stderr).toContain('-o takes a folder');
  });
});
